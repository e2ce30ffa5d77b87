import type { Rows, WrittenRead } from '../../libraries/databases/database.js';
import { DATABASES } from '../../libraries/databases/index.js';
import { QUERY, RETURNED_ROWS } from '../../libraries/sources.js';
import { readSqlTemplate } from '../../libraries/sql/index.js';
import { calleeName, keyName, stringOf, unwrap, type Node, type TSESTree } from '../../syntax/ast.js';
import type { SourceModule } from '../../syntax/source-module.js';
import { calleeOf, WrittenChain, WrittenStep, type Query } from './call-chains.js';
import type { Frame } from './frame.js';
import { plausible, type Candidate } from './handles.js';
import { UNKNOWN, type Value } from './value.js';
import { isAwaited } from './builders.js';

export const QUERY_ENDS = new Set(DATABASES.flatMap(({ written }) => written?.ends ?? []));

/** The SQL that an expression spells out, as the pieces between its interpolations. */
export function sqlPieces(module: SourceModule, wrapped: Node | undefined, hops = 0): string[] | undefined {
  const node = wrapped && unwrap(wrapped);
  if (!node || hops > 4) return undefined;
  switch (node.type) {
    case 'Identifier':
      return sqlPieces(module, module.bindings.constantValue(node), hops + 1);
    case 'TaggedTemplateExpression':
      return module.textOf(node.tag) === 'String.raw'
        ? node.quasi.quasis.map(({ value }) => value.raw)
        : sqlPieces(module, node.quasi, hops);
    case 'TemplateLiteral':
      return node.quasis.map(({ value }) => value.cooked ?? value.raw);
    case 'BinaryExpression': {
      const [left, right] = [node.left, node.right].map((side) => sqlPieces(module, side, hops + 1));
      return left && right && [...left.slice(0, -1), left.at(-1)! + right[0]!, ...right.slice(1)];
    }
    case 'ObjectExpression': {
      const text = node.properties.find(
        (property) => property.type === 'Property' && /^(?:text|sql)$/.test(keyName(property) ?? ''),
      );
      return sqlPieces(module, (text as TSESTree.Property | undefined)?.value, hops + 1);
    }
    default: {
      const text = stringOf(node);
      return text === undefined ? undefined : [text];
    }
  }
}

const sqlOf = (module: SourceModule, { node }: WrittenStep): string[] | undefined =>
  sqlPieces(module, node.type === 'CallExpression' ? node.arguments[0] : node);

function rowsOf({ flow, module }: Frame, query: Node, { rows }: WrittenRead): Rows | undefined {
  if (!(rows instanceof WrittenStep)) return rows as Rows;
  const pieces = sqlOf(module, rows)!;
  const reading = readSqlTemplate(pieces);
  // Where a template spells its ordering out, its holes hide nothing that the rules need.
  const isSorted = pieces.length > 1 && pieces.some((piece) => /\border\s+by\b/i.test(piece));
  if (reading.status === 'unread' && !isSorted) flow.unreadQueries.set(query, module);
  return reading.status === 'read' ? reading : undefined;
}

function placed(rows: Value, places: readonly (string | number)[]): Value {
  if (places.every((place) => place === '')) return rows;
  const at = (place: string | number): Value => (places.includes(place) ? rows : UNKNOWN);
  return { ...(places.includes('') ? rows : UNKNOWN), items: [() => at(0), () => at(1)], member: at };
}

/** The result of a database read that asks for no order. */
export function queryResult(frame: Frame, node: Query, use: Node = node): Value | undefined {
  const { module } = frame;
  if (node.type === 'CallExpression' && calleeOf(node).type !== 'MemberExpression' && use === node) return undefined;
  if (!(node.type === 'CallExpression' && QUERY_ENDS.has(calleeName(node) ?? '')) && !isAwaited(frame, use))
    return undefined;
  const chain = new WrittenChain(frame, node, use);
  const candidates: Candidate[] = [];
  for (const library of DATABASES) {
    const read = library.written?.read(chain);
    if (read && (!(read.rows instanceof WrittenStep) || sqlOf(module, read.rows))) candidates.push({ library, read });
  }
  if (candidates.length === 0) return undefined;
  const reads = plausible(frame, chain, candidates).map(({ read }) => read);
  const shapes = reads.map((read) => rowsOf(frame, node, read));
  // Where it could be one of several libraries, all must leave the order open.
  if (!reads[0] || !shapes.every((rows) => rows?.unordered && !rows.single)) return undefined;
  const { asFields, source = shapes[0]?.writes ? RETURNED_ROWS : QUERY } = reads[0];
  const narrowed = shapes.some((rows) => rows?.narrowed);
  const isPage = shapes.some((rows) => rows?.limit !== undefined || rows?.offset !== undefined);
  const rows: Value = { kind: asFields ? 'object' : 'list', order: { source, module, node, isPage }, narrowed };
  return placed(
    rows,
    reads.flatMap(({ at = [''] }) => at),
  );
}
