import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { AST, Rule as ESLintRule } from 'eslint';
import { messageOfReliance } from '../analysis/reliance/file-analysis.js';
import type { Rewrite } from '../rewrites/rewrite.js';
import type { Node } from '../syntax/ast.js';
import type { SourceModule } from '../syntax/source-module.js';
import { analysisOf } from './eslint-analysis.js';
import type { Rule } from './rule.js';

function schemaOf({ strictAdds, fixesTests }: Rule): object[] {
  const properties = {
    ...(strictAdds && { strict: { type: 'boolean' } }),
    ...(fixesTests && { fix: { enum: ['safe', 'all'] } }),
  };
  return strictAdds || fixesTests ? [{ type: 'object', properties, additionalProperties: false }] : [];
}

/**
 * The page that ships in the package, which works offline and fits the installed version. ESLint's language server
 * passes the URL on as it is. VS Code opens a `file:` URL in an editor tab, and Neovim hands it to the system's opener.
 * Both need a real file, so `preferUnplugged` in package.json keeps Yarn from leaving the package in an archive.
 */
const pageOf = ({ name }: Rule): string => pathToFileURL(join(__dirname, `../../docs/rules/${name}.md`)).href;

/** The nodes of a component are ours, and ESLint knows nothing of them. */
function placeOf(
  { component, lines }: SourceModule,
  node: Node,
): { node: ESLintRule.Node } | { loc: AST.SourceLocation } {
  if (!component) return { node: node as unknown as ESLintRule.Node };
  const [start, end] = node.range
    .map((offset) => lines.at(offset))
    .map(({ line, column }) => ({ line, column: column - 1 }));
  return { loc: { start: start!, end: end! } };
}

// Most files have no finding, and a run without any need not load the rewrites.
const offers = () => module.require('./offers.js') as typeof import('./offers.js');
const edits = () => module.require('../rewrites/apply.js') as typeof import('../rewrites/apply.js');

/** The ESLint face of a rule. */
export function createRule(rule: Rule): ESLintRule.RuleModule {
  return {
    meta: {
      type: 'problem',
      docs: {
        description: rule.description,
        recommended: true,
        url: pageOf(rule),
      },
      ...(rule.fixesTests && { fixable: 'code' }),
      hasSuggestions: true,
      schema: schemaOf(rule),
      messages: { reliance: '{{message}}', suggestion: '{{title}}' },
    },
    create: (context) => ({
      'Program:exit'() {
        const file = analysisOf(context);
        const [{ strict = false, fix = 'safe' } = {}] = context.options as [{ strict?: boolean; fix?: string }?];
        const fixing =
          (rewrite: Rewrite): ESLintRule.ReportFixer =>
          () =>
            edits()
              .editsOf(file.module, [rewrite])
              .map(({ range, text }) => ({ range: [range[0], range[1]], text }));
        for (const reliance of file.run(rule, strict)) {
          const { automatic, suggestions } = offers().offersFor(file, rule, reliance, fix === 'all');
          context.report({
            ...placeOf(file.module, reliance.node),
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
