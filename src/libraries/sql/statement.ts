export type Dialect = 'postgresql' | 'mysql' | 'sqlite';

/** Where a value stands in a result row. At least one of the two is known. */
export interface ResultColumn {
  /** As written. PostgreSQL returns it in lower case unless it was quoted. */
  name?: string;
  /** From 0. Not known after a table's `*`. */
  index?: number;
}

export interface SortKey {
  text: string;
  descending: boolean;
  column?: ResultColumn;
}

/** A number, or else the parameter that holds it, by name or by position from 0. An expression has neither. */
export type Bound = number | { parameter?: number | string };

/** A key of an object, a position in a list, or `null` for every item of a list. */
export type PathStep = string | number | null;

/** A list that the engine builds, in an order that it leaves open. */
export interface OpenAggregate {
  /** In lower case. `array` stands for `ARRAY(SELECT …)`. */
  name: string;
  column: ResultColumn;
  /** The way from the column's value to the list. None if the list only went into computing that value. */
  path?: readonly PathStep[];
  /** Its items come joined into one text. */
  isText: boolean;
}

export interface Statement {
  status: 'read';
  /** The engine may return the rows in any order. Under a limit, that also decides which rows come. */
  unordered: boolean;
  /** Returns at most one row. */
  single: boolean;
  /** Has a condition, which often selects by a unique key. */
  narrowed: boolean;
  sortKeys: readonly SortKey[];
  limit?: Bound;
  offset?: Bound;
  /** `FETCH … WITH TIES`, which may return more rows than the limit. */
  withTies: boolean;
  distinct: boolean;
  grouped: boolean;
  /** `FOR UPDATE` or its like, at any depth. */
  locks: boolean;
  /** Writes, as far as the text shows: a function that it calls may do so unseen. */
  writes: boolean;
  tables: readonly string[];
  aggregates: readonly OpenAggregate[];
}

export type Reading =
  | Statement
  /** Not SQL, or SQL that has no order to leave open: DDL, `BEGIN`, `SELECT 1`, `INSERT … VALUES`. */
  | { status: 'irrelevant' }
  /** It may return rows, and nothing is known of their order. To be left alone, and counted as not checked. */
  | { status: 'unread' };
