import type { Rule } from 'eslint';
import type { Check } from '../analysis/checks/check.js';
import { analysisOf } from './eslint-analysis.js';
import { messageOfReliance } from './linter.js';

/** The ESLint face of a check. All rules share one analysis of each file. */
export function createRule(check: Check): Rule.RuleModule {
  return {
    meta: {
      type: 'problem',
      docs: { description: check.description, recommended: true },
      schema: [],
      messages: { reliance: '{{message}}' },
    },
    create: (context) => ({
      'Program:exit'() {
        for (const reliance of analysisOf(context).run(check, false)) {
          context.report({
            node: reliance.node as unknown as Rule.Node,
            messageId: 'reliance',
            data: { message: messageOfReliance(reliance) },
          });
        }
      },
    }),
  };
}
