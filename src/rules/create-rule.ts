import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Rule } from 'eslint';
import { messageOfReliance, type Check } from '../analysis/reliance/file-analysis.js';
import { editsOf } from '../rewrites/apply.js';
import type { Rewrite } from '../rewrites/rewrite.js';
import { offersFor } from './offers.js';
import { analysisOf } from './eslint-analysis.js';

const STRICT_OPTION = {
  type: 'object',
  properties: { strict: { type: 'boolean' } },
  additionalProperties: false,
} as const;

/** The ESLint face of a check. */
export function createRule(check: Check): Rule.RuleModule {
  return {
    meta: {
      type: 'problem',
      // The pages ship in the package, so the link works offline and always fits the installed version.
      docs: {
        description: check.description,
        recommended: true,
        url: pathToFileURL(join(__dirname, `../../docs/rules/${check.name}.md`)).href,
      },
      ...(check.name === 'no-positional-assertion' && { fixable: 'code' }),
      hasSuggestions: true,
      schema: check.strictAdds ? [STRICT_OPTION] : [],
      messages: { reliance: '{{message}}', suggestion: '{{title}}' },
    },
    create: (context) => ({
      'Program:exit'() {
        const file = analysisOf(context);
        const [{ strict = false } = {}] = context.options as [{ strict?: boolean }?];
        const fixing =
          (rewrite: Rewrite): Rule.ReportFixer =>
          () =>
            editsOf(file.module, [rewrite]).map(({ range, text }) => ({ range: [range[0], range[1]], text }));
        for (const reliance of file.run(check, strict)) {
          const { automatic, suggestions } = offersFor(file, check.name, reliance);
          context.report({
            node: reliance.node as unknown as Rule.Node,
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
