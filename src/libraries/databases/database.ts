import type { Source } from '../../order.js';
import type { Library } from '../library.js';
import type { Statement } from '../sql/index.js';
import type { Driver } from './driver.js';

/** A driver, a query builder or an ORM. */
export interface Database extends Library {
  /** For the manual: the reads whose order it leaves open. */
  leavesOpen: string;
  /** For the manual: the real engine that the shuffler is tested on. */
  testedOn?: string;
  /** The advice for sources whose label starts with the library's name, if it is not to add an ORDER BY. */
  cure?: string;
  /** What people call its handles and nothing else. */
  handleName?: RegExp;
  /** For the linter: what a chain of calls would read, if it were this library's. */
  written?: Written;
  /** For the shuffler: where its statements can be seen, whatever built them. */
  driver?: Driver;
  /** It sends its statements through such a driver. */
  isOnDriver?: boolean;
  /** Whether it promises the order of a statement that one of its methods sends, though the SQL does not. */
  promisesOrder?(method: string, sql: string, statement: Statement): boolean;
  /** Whether a method has returned a query whose `then` only a proxy's trap shows. */
  hidesQuery?(method: string, value: object): boolean;
  /** For the shuffler, where no driver is seen: methods that return rows. */
  calls?: Calls;
  /** For the shuffler: objects that collect a query, and run it later. */
  builders?: Builders;
}

/** Stands for an argument, or a part of one, that the source does not spell out. */
export class Opaque {
  constructor(
    /** The names of the functions that it calls. A template's tag counts, with a backtick after it. */
    readonly calls: readonly string[] = [],
    /** The property names that it may hold, at any depth, as far as they are known. */
    readonly keys: readonly string[] = [],
    readonly isText = false,
  ) {}
}

/** The key under which an object has what is spread into it. */
export const SPREAD = '...';

/** One call. Its arguments are plain data, so that one function can judge them in source and at run time. */
export interface Step {
  name: string;
  args: readonly unknown[];
  /** In source: it calls a function of the project, which may do anything. */
  isOwn?: boolean;
}

/** Calls in a row, as in `db.select().from(t)`, or one tagged template. */
export interface Chain {
  /** First to last. In `knex('t').first()` they are `knex` and `first`. */
  steps: readonly Step[];
  last: Step;
  /** The call that made the receiver of the last step, also where a constant holds it. */
  before: Step | undefined;
  /** The text of what the first step is called on. Empty if that is a plain function. */
  handle: string;
  isTag: boolean;
  /** It is awaited. A builder that is stored or passed on may still get an ordering. */
  isRun: boolean;
}

export interface Rows {
  /** Returns rows and asks for no order. */
  unordered: boolean;
  /** Returns at most one row. */
  single?: boolean;
  /** Has a condition, which often selects by a unique key. */
  narrowed?: boolean;
  /** Set, to whatever is written there, if it takes only some of the rows. */
  limit?: unknown;
  offset?: unknown;
  /** The rows are those of `RETURNING`. */
  writes?: boolean;
}

export interface Written {
  /** The methods that return rows. A chain that ends in any other is shown to `read` only if it is awaited. */
  ends: readonly string[];
  read(chain: Chain): WrittenRead | undefined;
}

export interface WrittenRead {
  /** What it returns, or the step whose first argument is the SQL that tells. */
  rows: Rows | Step;
  /**
   * What it takes to believe this of a handle whose origin is not known.
   * - `nothing`: the arguments are proof enough, as SQL is.
   * - `dependency`: the package depends on the library, or the handle has its name.
   * - `name`: the shape is common, so the handle must have the library's name.
   */
  needs: 'nothing' | 'dependency' | 'name';
  /** A dependency proves nothing if the package also depends on one of these, which have the same shape. */
  rivals?: readonly string[];
  /** The places in the result where the rows may be. An empty name is the result itself, and the default. */
  at?: readonly (string | number)[];
  /** The rows are the fields of an object. */
  asFields?: boolean;
  source?: Source;
}

export interface Calls {
  /** Calls of these names are instrumented. Whether they are the library's is decided when they run. */
  methods: readonly string[];
  /** Those of them that are tags of templates. */
  tags?: readonly string[];
  /** Those of them that mean something else when they have no argument. */
  needArgument?: readonly string[];
  /** Where only the result tells the library, this is left out and `rowsIn` tells. */
  owns?(receiver: object): boolean;
  /** None if the call asks for an order. */
  read(receiver: object, step: Step): RunningRead | undefined;
}

export interface RunningRead {
  /** The statement, if that decides whether the order is open. */
  sql?: string;
  /** Whether what the call returned, before it is awaited, is the library's. */
  returns?(result: unknown): boolean;
  /** The rows in a result, if they are not the result itself. */
  rowsIn?(result: unknown): unknown;
  /** The rows come as the steps of an iterator, or as the fields of an object, rather than in a list. */
  as?: 'steps' | 'fields';
  /** Reads with the same name get the same order. */
  collection?: string;
  source?: Source;
}

export interface Builders {
  /** Any query has one of these methods in it, or starts with a call of one of `functions`. */
  methods: readonly string[];
  functions?: readonly string[];
  /** The methods that run it, besides `then`. */
  runs: readonly string[];
  owns(builder: object): boolean;
  /** Starts to watch a builder. The function that it returns gives the SQL once the builder has run. */
  watch(builder: object): () => string | undefined;
}
