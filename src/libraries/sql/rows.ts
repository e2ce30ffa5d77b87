// How many rows a query returns, and whether anything fixes their order.
import {
  argumentsOf,
  insertedBy,
  type Body,
  callsIn,
  nameOfCall,
  partsOf,
  writeOf,
  type Alias,
  type Call,
  type Expression,
  type From,
  type Query,
  type Select,
} from './tree.js';

/** A query with the common table expressions that it can see, by their names in lower case. */
export interface Scoped {
  query: Query;
  visible: ReadonlyMap<string, Source>;
}

/** Something in a FROM. */
export interface Source {
  /** In lower case. */
  name?: string;
  isTable: boolean;
  inner?: Scoped;
  /** Names that its alias gives to its columns. */
  renamed?: string[];
}

/** A query without the parentheses around it. */
export interface Opened extends Scoped {
  /** How many pairs enclose its ORDER BY. */
  orderDepth: number;
}

const aliased = (alias: Alias | null | undefined): Partial<Source> => ({
  ...(alias && { name: alias.name.value.toLowerCase() }),
  ...(alias?.columns.length && { renamed: alias.columns.map(({ name }) => name.value) }),
});

export function open({ query, visible }: Scoped): Opened {
  for (const { alias, query: inner } of query.with?.cte_tables ?? []) {
    const source = { isTable: false, inner: { query: inner, visible }, ...aliased(alias) };
    visible = new Map(visible).set(source.name!, source);
  }
  if (!query.body.Query) return { query: { ...query, with: null }, visible, orderDepth: 0 };
  const inner = open({ query: query.body.Query, visible });
  return {
    visible: inner.visible,
    orderDepth: query.order_by ? 0 : inner.orderDepth + 1,
    query: {
      body: inner.query.body,
      order_by: query.order_by ?? inner.query.order_by,
      limit_clause: query.limit_clause ?? inner.query.limit_clause,
      fetch: query.fetch ?? inner.query.fetch,
    },
  };
}

export function sourcesOf(from: readonly From[], visible: Scoped['visible']): Source[] {
  return from
    .flatMap((first) => [first, ...first.joins])
    .flatMap(({ relation: { Table, Derived, NestedJoin } }): Source | Source[] => {
      if (NestedJoin) return sourcesOf([NestedJoin.table_with_joins], visible);
      if (Derived) return { isTable: false, inner: { query: Derived.subquery, visible }, ...aliased(Derived.alias) };
      if (!Table) return { isTable: false };
      const name = partsOf(Table.name).at(-1)!.toLowerCase();
      const common = Table.name.length === 1 ? visible.get(name) : undefined;
      return { name, isTable: !Table.args && name !== 'dual', ...common, ...aliased(Table.alias) };
    });
}

interface Paging {
  limit?: Expression;
  offset?: Expression;
  withTies: boolean;
}

const literal = (number: number): Expression => ({ Value: { value: { Number: [String(number), false] } } });

export function numberOf(expression: Expression | undefined): number | undefined {
  const digits = expression?.Value?.value.Number?.[0];
  return digits === undefined ? expression?.Nested && numberOf(expression.Nested) : Number(digits);
}

export function pagingOf({ limit_clause: clause, fetch, body }: Query): Paging {
  const top = body.Select?.top;
  const limit = (fetch ?? top)?.percent
    ? {}
    : (clause?.LimitOffset?.limit ??
      clause?.OffsetCommaLimit?.limit ??
      (fetch && (fetch.quantity ?? literal(1))) ??
      (top?.quantity && (top.quantity.Expr ?? literal(top.quantity.Constant!))));
  return {
    limit: limit ?? undefined,
    offset: clause?.LimitOffset?.offset?.value ?? clause?.OffsetCommaLimit?.offset,
    withTies: (fetch ?? top)?.with_ties ?? false,
  };
}

const AGGREGATE =
  /^(?:count(?:_big)?|sum|avg|min|max|total|every|any_value|median|corr|group_concat|std|variance|(?:bool|bit)_(?:and|or|xor)|(?:stddev|var|covar)(?:_pop|_samp)?|regr_\w+|jsonb?_group_\w+|\w+_agg(?:_\w+)?|(?:xml|list|json_array|json_object)agg)$/;
const RETURNS_A_SET =
  /^(?:unnest|generate_series|regexp_split_to_table|jsonb?_(?:array_elements|each|object_keys)\w*)$/;

function isAggregate(call: Call): boolean {
  const name = nameOfCall(call);
  // With several arguments, these two are SQLite's LEAST and GREATEST.
  if (call.over || (/^(?:min|max)$/.test(name) && argumentsOf(call).length > 1)) return false;
  return AGGREGATE.test(name) || call.within_group.length > 0;
}

export const isGrouped = (select: Select): boolean => select.group_by.Expressions?.[0].length !== 0;

export const isDistinct = (select: Select): boolean => Boolean(select.distinct) && select.distinct !== 'All';

/** Has at most one row whatever its limit. */
function yieldsOneRow({ query: { body }, visible }: Opened): boolean {
  if (body.Values) return body.Values.rows.length === 1;
  const source = insertedBy(body);
  if (source) return isSingle({ query: source, visible });
  const select = body.Select;
  if (!select) return false;
  const calls = callsIn(select.projection);
  if (calls.some((call) => RETURNS_A_SET.test(nameOfCall(call)))) return false;
  if (!isGrouped(select) && [...calls, ...callsIn(select.having)].some(isAggregate)) return true;
  return sourcesOf(select.from, visible).every(({ inner }) => inner && isSingle(inner));
}

export function isSingle(scoped: Scoped): boolean {
  const opened = open(scoped);
  const { limit, withTies } = pagingOf(opened.query);
  return ((numberOf(limit) ?? Infinity) <= 1 && !withTies) || yieldsOneRow(opened);
}

/** Its rows come from the program's own list, or from a function, which may sort them. */
function isSequence({ isTable, inner }: Source): boolean {
  return !isTable && (!inner || isSingle(inner) || (!open(inner).query.order_by && !isUnordered(inner)));
}

/** VALUES, or the `SELECT … UNION ALL SELECT …` that Knex writes for it on SQLite. */
function isListOfRows({ Values, Select, SetOperation: union }: Body): boolean {
  if (!union) return Values !== undefined || Select?.from.length === 0;
  return (
    union.op === 'Union' && union.set_quantifier === 'All' && isListOfRows(union.right) && isListOfRows(union.left)
  );
}

export function isUnordered(scoped: Scoped): boolean {
  const opened = open(scoped);
  const { query, visible } = opened;
  if (query.order_by || isListOfRows(query.body) || yieldsOneRow(opened)) return false;
  const write = writeOf(query.body);
  // No engine promises an order for RETURNING. Yet all return inserted rows as they were given, and ORMs count on
  // that when they hand out the new ids by position.
  const source = insertedBy(query.body);
  if (query.body.Insert) return source !== undefined && isUnordered({ query: source, visible });
  if (write) return !write.order_by?.length;
  const select = query.body.Select;
  if (!select) return true;
  return isGrouped(select) || isDistinct(select) || !sourcesOf(select.from, visible).every(isSequence);
}

/**
 * Whether the rows reach a select's aggregates in an open order. PostgreSQL's manual offers a sorted subquery as a way
 * to order them. Drizzle and Kysely use it, and on MySQL Drizzle sorts the subquery by numbering its rows.
 */
export function feedsUnordered(select: Select, visible: Scoped['visible']): boolean {
  const sources = sourcesOf(select.from, visible);
  return !sources.some(({ inner }) => inner && !isSingle(inner) && isSorted(inner)) && !sources.every(isSequence);
}

function isSorted(scoped: Scoped): boolean {
  const { query, visible } = open(scoped);
  const select = query.body.Select;
  if (query.order_by || !select) return Boolean(query.order_by);
  if (callsIn(select.projection).some(({ over }) => over?.WindowSpec?.order_by.length)) return true;
  const [first] = sourcesOf(select.from, visible);
  return first?.inner !== undefined && isSorted(first.inner);
}
