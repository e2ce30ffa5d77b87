// What the builders of SELECT statements have in common.
import { Opaque, type Rows, type Step } from './database.js';
import { holds } from './values.js';

export interface SelectSteps {
  /** Steps that leave the order open. A chain with a step that is in none of these sets is not judged. */
  neutral: RegExp;
  /** Steps that add an ordering, or hand the builder to code that may. */
  ordering: RegExp;
  /** Steps that make one row of a query with no groups. */
  aggregating?: RegExp;
  /** The functions that do so in a selected column, and those that take any SQL. Any template may, too. */
  aggregates: RegExp;
}

export function rowsOfSelect(steps: readonly Step[], kinds: SelectSteps): Rows | undefined {
  const { neutral, ordering, aggregating, aggregates } = kinds;
  const named = (pattern: RegExp | undefined): Step[] => steps.filter(({ name }) => pattern?.test(name));
  const isKnown = ({ name }: Step): boolean =>
    [neutral, ordering, aggregating, /^(?:catch|finally)$/].some((pattern) => pattern?.test(name));
  if (!steps.every(isKnown)) return undefined;
  const isAggregate = (column: unknown): boolean =>
    column instanceof Opaque &&
    !column.calls.includes('over') &&
    column.calls.some((name) => name.endsWith('`') || aggregates.test(name));
  const isSummed =
    named(aggregating).length > 0 || named(/^(?:select|column)/).some(({ args }) => holds(args, isAggregate));
  const limit = named(/^(?:limit|top|fetch)$/).at(-1)?.args[0];
  return {
    limit,
    offset: named(/^offset$/).at(-1)?.args[0],
    unordered: named(ordering).length === 0,
    single: limit === 1 || (isSummed && named(/^(?:groupBy|union)/).length === 0),
    narrowed: named(/^(?:and)?where/i).length > 0,
  };
}

export const hasStep = (steps: readonly Step[], pattern: RegExp): boolean =>
  steps.some(({ name }) => pattern.test(name));

/** Steps by which a chain is known for a query that is being built, and not for a handle. */
export const BUILDING_STEP =
  /^(?:select(?:From|Distinct)?|from|table|(?:and)?[wW]here\w*|(?:left|inner)Join\w*|createQueryBuilder)$/;
/** Called with a table, these begin a query too. */
export const TABLE_FUNCTION = /^(?:knex|db|trx)$/;
