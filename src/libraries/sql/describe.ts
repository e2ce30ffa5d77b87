import { aggregatesIn, columnOfKey, columnsOf } from './columns.js';
import { isDistinct, isGrouped, isSingle, isUnordered, numberOf, open, pagingOf } from './rows.js';
import type { Bound, Statement } from './statement.js';
import { UNKNOWN_NAME, type Spelling } from './tokens.js';
import {
  insertedBy,
  isQuery,
  partsOf,
  walk,
  writeOf,
  type Body,
  type Expression,
  type Name,
  type Relation,
} from './tree.js';

function boundOf(expression: Expression, parameters: Spelling['parameters']): Bound {
  const placeholder = expression.Value?.value.Placeholder;
  return numberOf(expression) ?? (placeholder ? { parameter: parameters[Number(placeholder.slice(1))] } : {});
}

/** What a statement touches, at any depth. */
function effectsOf(tree: Body): Pick<Statement, 'locks' | 'writes' | 'tables'> {
  const names = new Set<string>();
  const common = new Set([UNKNOWN_NAME]);
  let locks = false;
  let writes = false;
  walk(tree, (node) => {
    const { Table, TableName, Select } = node as Relation & Body & { TableName?: Name };
    const name = TableName ?? (Table && !Table.args ? Table.name : undefined);
    if (name) names.add(partsOf(name).join('.'));
    if (isQuery(node)) for (const { alias } of node.with?.cte_tables ?? []) common.add(alias.name.value.toLowerCase());
    locks ||= 'lock_type' in node;
    writes ||= Boolean(writeOf(node) ?? Select?.into);
  });
  return { locks, writes, tables: [...names].filter((name) => !common.has(name.toLowerCase())).sort() };
}

function hasCondition(body: Body): boolean {
  if (body.SetOperation) return hasCondition(body.SetOperation.left) || hasCondition(body.SetOperation.right);
  const inner = body.Query ?? insertedBy(body);
  return inner ? hasCondition(inner.body) : Boolean((body.Select ?? writeOf(body))?.selection);
}

/** None if the statement returns no rows. */
export function describe(
  tree: Body,
  parameters: Spelling['parameters'],
  keyTextsAt: (depth: number) => string[],
): Statement | undefined {
  const opened = open({ query: tree.Query ?? { body: tree }, visible: new Map() });
  const { body, order_by: orderBy } = opened.query;
  const { Select: select, SetOperation: operation } = body;
  const write = writeOf(body);
  if (write ? !(write.returning ?? write.output) : select?.into) return undefined;
  const columns = columnsOf(opened);
  const texts = orderBy ? keyTextsAt(opened.orderDepth) : [];
  const { limit, offset, withTies } = pagingOf(opened.query);
  return {
    status: 'read',
    unordered: isUnordered(opened),
    single: isSingle(opened),
    narrowed: hasCondition(body),
    sortKeys: (orderBy?.kind.Expressions ?? []).map(({ expr, options }, index) => {
      const column = columnOfKey(columns, expr);
      return { text: texts[index]!, descending: options.sort === 'Desc', ...(column && { column }) };
    }),
    ...(limit && { limit: boundOf(limit, parameters) }),
    ...(offset && { offset: boundOf(offset, parameters) }),
    withTies,
    distinct: select ? isDistinct(select) : operation !== undefined && operation.set_quantifier !== 'All',
    grouped: select !== undefined && isGrouped(select),
    ...effectsOf(tree),
    aggregates: aggregatesIn(columns),
  };
}
