import { REDIS_READS, shapeOfBuilder, SQL_METHODS, SQL_TAGS } from '../../libraries/queries.js';
import { QUERY, redisSource } from '../../libraries/sources.js';
import { shapeOfQuery, type QueryShape } from '../../libraries/sql.js';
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

/** After these an interpolation is a value or a table's name. Anywhere else it could be an ORDER BY. */
const BEFORE_A_VALUE = /(?:[=<>(,']|\b(?:from|join|in|like|limit|offset))\s*$/i;

/** The SQL that an expression spells out. None if an ordering could hide in a part that it does not. */
export function sqlText(module: SourceModule, wrapped: Node | undefined, hops = 0): string | undefined {
  const node = wrapped && unwrap(wrapped);
  if (!node || hops > 4) return undefined;
  switch (node.type) {
    case 'Identifier':
      return sqlText(module, module.bindings.constantValue(node), hops + 1);
    case 'TaggedTemplateExpression':
      return sqlText(module, node.quasi, hops);
    case 'TemplateLiteral': {
      const pieces = node.quasis.map((quasi) => quasi.value.raw);
      return pieces.slice(0, -1).every((piece) => BEFORE_A_VALUE.test(piece)) ? pieces.join(' ? ') : undefined;
    }
    case 'BinaryExpression': {
      const [left, right] = [node.left, node.right].map((side) => sqlText(module, side, hops + 1));
      return left === undefined || right === undefined ? undefined : left + right;
    }
    case 'ObjectExpression': {
      const text = node.properties.find(
        (property) => property.type === 'Property' && /^(?:text|sql)$/.test(keyName(property) ?? ''),
      );
      return sqlText(module, (text as TSESTree.Property | undefined)?.value, hops + 1);
    }
    default:
      return stringOf(node);
  }
}

function shapeOfSql(module: SourceModule, text: Node | undefined): QueryShape | undefined {
  const sql = sqlText(module, text);
  return sql === undefined ? undefined : shapeOfQuery(sql);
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
      ? anyDriversResult(rowsOf(frame, node, shapeOfSql(module, node)))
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
    if (prepared?.name === 'prepare') return rowsOf(frame, node, shapeOfSql(module, prepared.call.arguments[0]));
  }
  const written = SQL_METHODS.has(method.name) ? shapeOfSql(module, node.arguments[0]) : undefined;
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
