import { REDIS_READS, shapeOfBuilder, SQL_METHODS, SQL_TAGS, type QueryShape } from '../../libraries/queries.js';
import { QUERY, redisSource } from '../../libraries/sources.js';
import { readSqlTemplate } from '../../libraries/sql/index.js';
import {
  asMethodCall,
  consumerOf,
  keyName,
  memberName,
  stringOf,
  unwrap,
  type Call,
  type Node,
  type TSESTree,
} from '../../syntax/ast.js';
import type { SourceModule } from '../../syntax/source-module.js';
import type { Frame } from './frame.js';
import { UNKNOWN, type Value } from './value.js';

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

function shapeOfSql({ flow, module }: Frame, query: Node, text: Node | undefined): QueryShape | undefined {
  const pieces = sqlPieces(module, text);
  if (!pieces) return undefined;
  const reading = readSqlTemplate(pieces);
  // Where a template spells its ordering out, its holes hide nothing that the rules need.
  const isSorted = pieces.length > 1 && pieces.some((piece) => /\border\s+by\b/i.test(piece));
  if (reading.status === 'unread' && !isSorted) flow.unreadQueries.set(query, module);
  return reading.status === 'read' ? reading : undefined;
}

function rowsOf(frame: Frame, node: Node, shape: QueryShape | undefined): Value | undefined {
  if (!shape?.unordered || shape.single) return undefined;
  return { kind: 'list', order: { source: QUERY, module: frame.module, node }, narrowed: shape.narrowed };
}

/** Drivers return the rows themselves, `{ rows }` or `[rows, fields]`, and the source seldom shows which. */
function anyDriversResult(rows: Value | undefined): Value | undefined {
  return rows && { ...rows, items: [() => rows, () => UNKNOWN], member: (name) => (name === 'rows' ? rows : UNKNOWN) };
}

/** The result of a database read that asks for no order. */
export function queryResult(frame: Frame, node: Call | TSESTree.TaggedTemplateExpression): Value | undefined {
  const { module } = frame;
  if (node.type === 'TaggedTemplateExpression') {
    const tag = unwrap(node.tag);
    const name = tag.type === 'MemberExpression' ? memberName(tag) : module.textOf(tag);
    return SQL_TAGS.has(name ?? '') && isRun(node)
      ? anyDriversResult(rowsOf(frame, node, shapeOfSql(frame, node, node)))
      : undefined;
  }
  const method = asMethodCall(node);
  if (!method) return undefined;
  const reply = REDIS_READS.get(method.name.toLowerCase());
  if (reply)
    return {
      kind: reply,
      order: { source: redisSource(method.name), module, node },
    };
  if (method.name === 'all' || method.name === 'iterate') {
    const receiver = unwrap(method.receiver);
    const prepared = asMethodCall(unwrap(module.bindings.constantValue(receiver) ?? receiver));
    if (prepared?.name === 'prepare') return rowsOf(frame, node, shapeOfSql(frame, node, prepared.call.arguments[0]));
  }
  const written = SQL_METHODS.has(method.name) ? shapeOfSql(frame, node, node.arguments[0]) : undefined;
  if (written)
    return method.name === 'all' ? rowsOf(frame, node, written) : anyDriversResult(rowsOf(frame, node, written));
  const runs = isRun(node) || /^(?:findMany|toArray|all|execute)$/.test(method.name);
  return runs ? rowsOf(frame, node, shapeOfBuilder(node)) : undefined;
}

/** A builder that is stored or passed on may still get an ordering. */
function isRun(node: Node): boolean {
  const parent = consumerOf(node);
  if (parent.type === 'AwaitExpression') return true;
  const fn = parent.type === 'ReturnStatement' ? parent.parent.parent : parent;
  return fn !== undefined && 'async' in fn && fn.async;
}
