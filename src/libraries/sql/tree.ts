// The parts of the parser's tree that we read. A choice is an object with one key, and what is absent may be null.
type Maybe<Type> = Type | null | undefined;

export interface Identifier {
  value: string;
}
export type Name = { Identifier?: Identifier }[];

export interface Call {
  name: Name;
  args: {
    List?: { args: { Unnamed?: { Expr?: Expression; QualifiedWildcard?: Name } }[]; clauses: { OrderBy?: unknown }[] };
    Subquery?: Query;
  };
  over: Maybe<{ WindowSpec?: { order_by: unknown[] } }>;
  within_group: unknown[];
}

export interface Expression {
  Identifier?: Identifier;
  CompoundIdentifier?: Identifier[];
  Value?: { value: { Number?: [string, boolean]; Placeholder?: string; SingleQuotedString?: string } };
  Function?: Call;
  Nested?: Expression;
  Cast?: { expr: Expression };
  Subquery?: Query;
}

export interface Item {
  UnnamedExpr?: Expression;
  ExprWithAlias?: { expr: Expression; alias: Identifier };
  QualifiedWildcard?: [{ ObjectName?: Name }, unknown];
}

export interface Alias {
  name: Identifier;
  columns: { name: Identifier }[];
}

export interface Relation {
  Table?: { name: Name; alias: Maybe<Alias>; args: unknown };
  Derived?: { subquery: Query; alias: Maybe<Alias> };
  NestedJoin?: { table_with_joins: From };
}

export interface From {
  relation: Relation;
  joins: { relation: Relation }[];
}

export interface Select {
  distinct: Maybe<string | object>;
  top: Maybe<{ quantity: Maybe<{ Constant?: number; Expr?: Expression }>; percent: boolean; with_ties: boolean }>;
  projection: Item[];
  into: unknown;
  from: From[];
  selection: unknown;
  group_by: { Expressions?: [unknown[], unknown[]] };
  having: unknown;
}

export interface Query {
  with?: Maybe<{ cte_tables: { alias: Alias; query: Query }[] }>;
  body: Body;
  order_by?: Maybe<{ kind: { Expressions?: { expr: Expression; options: { sort: unknown } }[] } }>;
  limit_clause?: Maybe<{
    LimitOffset?: { limit: Maybe<Expression>; offset: Maybe<{ value: Expression }> };
    OffsetCommaLimit?: { limit: Expression; offset: Expression };
  }>;
  fetch?: Maybe<{ quantity: Maybe<Expression>; percent: boolean; with_ties: boolean }>;
}

export interface Write {
  /** Of an INSERT. */
  source?: Maybe<Query>;
  selection?: unknown;
  order_by?: unknown[];
  returning?: Maybe<Item[]>;
  /** Of a MERGE. */
  output?: Maybe<{ Returning?: { select_items: Item[] } }>;
}

export const WRITES = ['Insert', 'Update', 'Delete', 'Merge'] as const;

/** A statement, or what a query consists of. */
export interface Body extends Partial<Record<(typeof WRITES)[number], Write & Body>> {
  Query?: Query;
  Select?: Select;
  SetOperation?: { left: Body; right: Body; op: string; set_quantifier: string };
  Values?: { rows: unknown[] };
}

export function writeOf(body: Body): Write | undefined {
  const write = WRITES.map((kind) => body[kind]).find(Boolean);
  // Under a WITH it is wrapped twice.
  return write && (writeOf(write) ?? write);
}

export const insertedBy = (body: Body): Query | undefined => (body.Insert && writeOf(body)?.source) ?? undefined;

export const partsOf = (name: Name): string[] => name.map((part) => part.Identifier?.value ?? '');

export const nameOfCall = (call: Call): string => partsOf(call.name).at(-1)!.toLowerCase();

/** `t.*` counts as `t`, and an argument of any other form as an empty expression. */
export const argumentsOf = (call: Call): Expression[] =>
  call.args.List?.args.map(
    ({ Unnamed }) => Unnamed?.Expr ?? { Identifier: Unnamed?.QualifiedWildcard?.at(-1)?.Identifier },
  ) ?? [];

export const isQuery = (node: object): node is Query => 'body' in node && 'order_by' in node;

/** Calls `enter` on every object in a tree, but not below one for which it returns false. */
export function walk(node: unknown, enter: (node: object) => boolean | void): void {
  if (typeof node !== 'object' || node === null || enter(node) === false) return;
  for (const [key, child] of Object.entries(node)) if (key !== 'span') walk(child, enter);
}

/** The calls in expressions, without those of their subqueries. */
export function callsIn(node: unknown): Call[] {
  const calls: Call[] = [];
  walk(node, (part) => {
    const call = (part as Expression).Function;
    if (call?.args) calls.push(call);
    return !isQuery(part);
  });
  return calls;
}
