import { INCLUDING_METHODS, unorderedIncludes } from '../../libraries/databases/includes.js';
import { QUERY } from '../../libraries/sources.js';
import { calleeName, type Call } from '../../syntax/ast.js';
import { WrittenChain } from './call-chains.js';
import type { Frame } from './frame.js';
import { plausible } from './handles.js';
import { UNKNOWN, type Order, type Value } from './value.js';

/** What an ORM's read gives, with the lists of related rows that it loads along. `rows` is its result without them. */
export function withAssociations(frame: Frame, call: Call, rows: Value | undefined): Value | undefined {
  const { module } = frame;
  if (!INCLUDING_METHODS.test(calleeName(call) ?? '') || !module.textOf(call).includes('include')) return rows;
  const chain = new WrittenChain(frame, call);
  const found = unorderedIncludes(chain);
  const read = { rows: { unordered: true }, needs: 'dependency' } as const;
  if (!found || plausible(frame, chain, [{ library: found.library, read }]).length === 0) return rows;
  const order: Order = { source: QUERY, module, node: call, ofRelation: true };
  const related = (wanted: string): Value => {
    const { narrowed } = found.relations.find(({ name }) => name === wanted) ?? {};
    return narrowed === undefined ? UNKNOWN : { kind: 'list', order, narrowed };
  };
  const row: Value = { kind: 'unknown', member: related };
  return found.isList ? { ...(rows ?? { kind: 'list' }), item: () => row } : row;
}
