// SQL that packs rows into one text or list. Nothing in the program can tell afterwards that their order was open.
import { CHILD_ROWS } from '../../libraries/sources.js';
import { OPEN_AGGREGATE } from '../../libraries/sinks.js';
import { findAncestor } from '../../syntax/ast.js';
import type { SourceModule } from '../../syntax/source-module.js';
import type { Output } from './outputs.js';

/** Often this is a fragment for a query builder, which no parser would read, so any ORDER BY in its statement counts. */
export function openAggregatesIn(module: SourceModule): Output[] {
  if (!OPEN_AGGREGATE.test(module.text)) return [];
  return [...module.index.all('Literal'), ...module.index.all('TemplateLiteral')].flatMap((node): Output[] => {
    const own = node.type === 'Literal' ? [node.value] : node.quasis.map(({ value }) => value.raw);
    if (!own.some((piece) => typeof piece === 'string' && OPEN_AGGREGATE.test(piece))) return [];
    const statement = findAncestor(node, ({ type }) => /Statement$|^VariableDeclarator$/.test(type)) ?? node;
    return /\border\s+by\b/i.test(module.textOf(statement))
      ? []
      : [{ node, order: { source: CHILD_ROWS, module, node }, subject: 'This aggregate follows' }];
  });
}
