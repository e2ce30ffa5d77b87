// The columns of a result: which of them hold sort keys, and which hold lists in an open order.
import { feedsUnordered, isSingle, isUnordered, numberOf, open, sourcesOf, type Scoped, type Source } from './rows.js';
import type { OpenAggregate, PathStep, ResultColumn } from './statement.js';
import { argumentsOf, isQuery, nameOfCall, partsOf, walk, writeOf, type Call, type Expression } from './tree.js';

type List = Omit<OpenAggregate, 'column'>;

export interface Column {
  name?: string;
  /** None for the `*` of a table, which stands for columns that we do not know. */
  expression?: Expression;
  /** The table of such a `*`. */
  table?: string;
  lists: List[];
}

export const JOINS_TEXT = /^(?:string_agg|group_concat)$/;
const BUILDS_A_LIST = /^(?:(?:jsonb?|array)_agg(?:_strict)?|jsonb?_group_array|json_arrayagg)$/;
const KEEPS_ITS_ARGUMENT =
  /^(?:coalesce|ifnull|jsonb?|to_jsonb?|(?:array|row)_to_json|array_remove|jsonb?_strip_nulls)$/;
const LISTS_ITS_ARGUMENTS = /^jsonb?_(?:build_)?array$/;
const PAIRS_ITS_ARGUMENTS = /^jsonb?_(?:build_)?object$/;

const same = (a: string | undefined, b: string | undefined): boolean => a?.toLowerCase() === b?.toLowerCase();

function referenceOf({ Identifier, CompoundIdentifier }: Expression): { name: string; table?: string } | undefined {
  const parts = CompoundIdentifier ?? (Identifier && [Identifier]);
  return parts && { name: parts.at(-1)!.value, table: parts.at(-2)?.value };
}

function columnsOfSource({ name: table, inner, renamed }: Source): Column[] {
  if (!inner) return [{ table, lists: [] }];
  return columnsOf(inner).map(({ name: own, expression, lists }, index) => {
    if (!expression) return { table, lists };
    const name = renamed?.[index] ?? own;
    return { name, expression: { CompoundIdentifier: [{ value: table ?? '' }, { value: name ?? '' }] }, lists };
  });
}

/** What the expressions of one select can see. */
interface Context {
  visible: Scoped['visible'];
  sources: { name?: string; columns: Column[] }[];
  isFedUnordered: boolean;
}

const columnsFrom = ({ sources }: Context, table: string | undefined): Column[] =>
  sources.filter(({ name }) => table === undefined || same(name, table)).flatMap(({ columns }) => columns);

const buried = (lists: List[]): List[] => lists.map(({ name, isText }) => ({ name, isText }));

const inside = (lists: List[], step: PathStep | undefined): List[] =>
  lists.flatMap((list) => (list.path && step !== undefined ? { ...list, path: [step, ...list.path] } : buried([list])));

function listsOfArray(subquery: Scoped): List[] {
  const own = isUnordered(subquery) && !isSingle(subquery) ? [{ name: 'array', path: [], isText: false }] : [];
  return [...own, ...inside(columnsOf(subquery)[0]?.lists ?? [], null)];
}

function listsOfCall(call: Call, context: Context): List[] {
  const name = nameOfCall(call);
  if (name === 'array' && call.args.Subquery)
    return listsOfArray({ query: call.args.Subquery, visible: context.visible });
  const args = argumentsOf(call);
  const placed = (place: (lists: List[], index: number) => List[]): List[] =>
    args.flatMap((argument, index) => place(listsIn(argument, context), index));
  if (KEEPS_ITS_ARGUMENT.test(name)) return placed((lists, index) => (index === 0 ? lists : buried(lists)));
  if (LISTS_ITS_ARGUMENTS.test(name)) return placed(inside);
  if (PAIRS_ITS_ARGUMENTS.test(name))
    return placed((lists, index) => inside(lists, args[index - 1]?.Value?.value.SingleQuotedString));
  const isText = JOINS_TEXT.test(name);
  if (!isText && !BUILDS_A_LIST.test(name)) return listsBelow(call.args, context);
  const isSorted =
    call.over || call.within_group.length > 0 || call.args.List?.clauses.some((clause) => clause.OrderBy);
  const own = !isSorted && context.isFedUnordered ? [{ name, path: [], isText }] : [];
  return [...own, ...placed((lists) => inside(lists, isText ? undefined : null))];
}

function listsBelow(node: object, context: Context): List[] {
  const lists: List[] = [];
  walk(node, (part) => {
    const { Function: call, Identifier, CompoundIdentifier } = part as Expression;
    if (isQuery(part))
      lists.push(...columnsOf({ query: part, visible: context.visible }).flatMap(({ lists }) => lists));
    else if (call?.args ?? Identifier ?? CompoundIdentifier) lists.push(...listsIn(part, context));
    else return !('Exists' in part);
    return false;
  });
  return buried(lists);
}

function listsIn(expression: Expression, context: Context): List[] {
  if (expression.Nested) return listsIn(expression.Nested, context);
  if (expression.Cast)
    return listsIn(expression.Cast.expr, context).flatMap((list) =>
      list.isText && list.path?.length === 0 ? buried([list]) : list,
    );
  if (expression.Function) return listsOfCall(expression.Function, context);
  if (expression.Subquery) return columnsOf({ query: expression.Subquery, visible: context.visible })[0]?.lists ?? [];
  const reference = referenceOf(expression);
  if (!reference) return listsBelow(expression, context);
  const column = columnsFrom(context, reference.table).find(({ name }) => same(name, reference.name));
  // A source's own name stands for its whole row.
  const row = reference.table ? [] : columnsFrom(context, reference.name);
  return column?.lists ?? row.flatMap(({ name, lists }) => inside(lists, name));
}

export function columnsOf(scoped: Scoped): Column[] {
  const { query, visible } = open(scoped);
  const { Select: select, SetOperation: operation } = query.body;
  if (operation) {
    const left = columnsOf({ query: { body: operation.left }, visible });
    const right = columnsOf({ query: { body: operation.right }, visible });
    // A row does not show which side it came from.
    return left.map((column, index) => ({
      ...column,
      lists: buried([...column.lists, ...(right[index]?.lists ?? [])]),
    }));
  }
  const write = writeOf(query.body);
  const items = select?.projection ?? write?.returning ?? write?.output?.Returning?.select_items;
  const sources = select ? sourcesOf(select.from, visible) : [{ isTable: true }];
  const context: Context = {
    visible,
    sources: sources.map((source) => ({ name: source.name, columns: columnsOfSource(source) })),
    isFedUnordered: select !== undefined && feedsUnordered(select, visible),
  };
  return (items ?? [{}]).flatMap(({ UnnamedExpr, ExprWithAlias, QualifiedWildcard }) => {
    const expression = UnnamedExpr ?? ExprWithAlias?.expr;
    if (!expression) return columnsFrom(context, partsOf(QualifiedWildcard?.[0].ObjectName ?? []).at(-1));
    const name = ExprWithAlias?.alias.value ?? referenceOf(expression)?.name;
    return { name, expression, lists: listsIn(expression, context) };
  });
}

/** Drivers that return objects keep the last column of a name, so a name counts only if no later one is known to share it. */
function placeOf(columns: readonly Column[], index: number): ResultColumn | undefined {
  const { name } = columns[index]!;
  const isNamed =
    name !== undefined && !columns.slice(index + 1).some((later) => !later.expression || same(later.name, name));
  const isCounted = columns.slice(0, index).every(({ expression }) => expression);
  return isNamed || isCounted ? { ...(isNamed && { name }), ...(isCounted && { index }) } : undefined;
}

export function aggregatesIn(columns: readonly Column[]): OpenAggregate[] {
  return columns.flatMap(({ lists }, index) => {
    const column = lists.length > 0 && placeOf(columns, index);
    return column ? lists.map((list) => ({ ...list, column })) : [];
  });
}

const spelled = (expression: Expression): string =>
  JSON.stringify(expression, function (this: object, key, value: unknown) {
    if (key === 'span' || key === 'quote_style') return undefined;
    return key === 'value' && typeof value === 'string' && 'quote_style' in this ? value.toLowerCase() : value;
  });

/** The result column that holds the value of a sort key. */
export function columnOfKey(columns: readonly Column[], key: Expression): ResultColumn | undefined {
  const position = numberOf(key);
  if (position !== undefined)
    return position >= 1 ? { ...namedAt(columns, position - 1), index: position - 1 } : undefined;
  const reference = referenceOf(key);
  const isSameTable = (table: string | undefined): boolean =>
    !table || !reference?.table || same(table, reference.table);
  // A bare name means a result column before it means a table's.
  let index = reference && !reference.table ? columns.findIndex(({ name }) => same(name, reference.name)) : -1;
  if (index < 0)
    index = columns.findIndex(({ expression }) => {
      const other = expression && referenceOf(expression);
      if (reference) return other && same(other.name, reference.name) && isSameTable(other.table);
      return expression && spelled(expression) === spelled(key);
    });
  if (index >= 0) return placeOf(columns, index);
  const [star, ...otherStars] = columns.filter(({ expression }) => !expression);
  if (!reference || !star || otherStars.length > 0 || !isSameTable(star.table)) return undefined;
  return columns.some(({ name }) => same(name, reference.name)) ? undefined : { name: reference.name };
}

function namedAt(columns: readonly Column[], index: number): ResultColumn | undefined {
  const place = index < columns.length ? placeOf(columns, index) : undefined;
  return place?.index === index ? place : undefined;
}
