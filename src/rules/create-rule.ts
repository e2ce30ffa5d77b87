import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Rule as ESLintRule } from 'eslint';
import { messageOfReliance } from '../analysis/reliance/file-analysis.js';
import { editsOf } from '../rewrites/apply.js';
import type { Rewrite } from '../rewrites/rewrite.js';
import { offersFor } from './offers.js';
import { analysisOf } from './eslint-analysis.js';
import type { Rule } from './rule.js';

const STRICT_OPTION = {
  type: 'object',
  properties: { strict: { type: 'boolean' } },
  additionalProperties: false,
} as const;

/** The ESLint face of a rule. */
export function createRule(rule: Rule): ESLintRule.RuleModule {
  return {
    meta: {
      type: 'problem',
      // The pages ship in the package, so the link works offline and always fits the installed version.
      docs: {
        description: rule.description,
        recommended: true,
        url: pathToFileURL(join(__dirname, `../../docs/rules/${rule.name}.md`)).href,
      },
      ...(rule.fixesTests && { fixable: 'code' }),
      hasSuggestions: true,
      schema: rule.strictAdds ? [STRICT_OPTION] : [],
      messages: { reliance: '{{message}}', suggestion: '{{title}}' },
    },
    create: (context) => ({
      'Program:exit'() {
        const file = analysisOf(context);
        const [{ strict = false } = {}] = context.options as [{ strict?: boolean }?];
        const fixing =
          (rewrite: Rewrite): ESLintRule.ReportFixer =>
          () =>
            editsOf(file.module, [rewrite]).map(({ range, text }) => ({ range: [range[0], range[1]], text }));
        for (const reliance of file.run(rule, strict)) {
          const { automatic, suggestions } = offersFor(file, rule, reliance);
          context.report({
            node: reliance.node as unknown as ESLintRule.Node,
            messageId: 'reliance',
            data: { message: messageOfReliance(reliance) },
            fix: automatic ? fixing(automatic) : null,
            suggest: suggestions.map((rewrite) => ({
              messageId: 'suggestion',
              data: { title: rewrite.title },
              fix: fixing(rewrite),
            })),
          });
        }
      },
    }),
  };
}
