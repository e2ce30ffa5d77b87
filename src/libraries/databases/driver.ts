// How the shuffler gets between a driver and whatever sits on top of it.
import type { Dialect } from '../sql/index.js';

/** At least one of `loaded` and `made` is there. Each may be called again for what it has already seen. */
export interface Driver {
  /** CommonJS files of the driver, by their path below `node_modules`. Returns exports to use in place of theirs. */
  loaded?: Record<string, (exports: unknown, tap: Tap) => unknown>;
  /** For what is not loaded by `require`: is shown all that the project makes with these imports. */
  made?: { by: readonly string[]; see(value: unknown, tap: Tap): void };
}

export interface Sent {
  sql: string;
  dialect: Dialect;
  /** Statements with the same one run in turn. */
  connection: object;
  /** The parameters, in any form. The coarser clock looks for times among them. */
  values?: unknown;
  /** It is run apart from where its text was written. */
  isPrepared?: boolean;
}

export interface Result {
  /** Lists or objects. They are changed in place. */
  rows: unknown;
  /** The parameters, by position or by name. */
  values?: unknown;
  /** The caller takes only the first row, and `rows` holds no other. */
  isFirstOnly?: boolean;
  /** The statement, if it was not yet whole when it was sent. */
  sql?: string;
}

/** Runs a second read on the same connection, with rows of the same form. It may fail. */
export type Reread<Rows> = (sql: string, values: unknown) => Rows;

/** A statement on its way, whose rows may be rearranged. */
export interface Pending {
  settle(result: Result, reread?: Reread<unknown>): void;
  /** Calls `done` at once, unless it has to read again. */
  settleThen(result: Result, reread: Reread<PromiseLike<unknown>> | undefined, done: () => void): void;
  settleSteps(iterator: object): void;
  /** Its rows go by one at a time, so their order stays. The summary says so if that order is open. */
  letPass(): void;
}

/** What a search for documents leaves open. */
export interface Found {
  /** Names of the fields that they are sorted by. */
  sortKeys: readonly string[];
  /** Their values in a document, as primitives. `undefined` for one that is not known. */
  keysOf: (document: unknown) => unknown[];
  /** Only where other documents may have been skipped or cut off. `reread` gives the first `limit` of all. */
  page?: { offset: number; reread(limit: number): Promise<unknown[]> } | undefined;
  /** Asked last, since it costs a request: whether the collection itself has an order. */
  isOrdered(): Promise<boolean>;
}

/** A search for documents on its way. */
export interface PendingSearch {
  /** Changes the documents in place. Without `found`, their order is fixed. */
  settle(documents: unknown[], found: Found | undefined): Promise<void>;
  /** Its order is open, and stays as it comes. */
  letPass(): void;
}

export interface Tap {
  /** To be told of every statement as it is sent. None if its rows are to stay as they come. */
  send(statement: Sent): Pending | undefined;
  /** The same for a store that speaks no SQL, which tells of its writes through `change`. */
  search(store: object): PendingSearch | undefined;
  change(store: object): void;
  /** A callback that still knows which line asked, whoever calls it. */
  bind(callback: Method): Method;
}

export type Method = (this: unknown, ...args: unknown[]) => unknown;

export const isMethod = (value: unknown): value is Method => typeof value === 'function';

const standIns = new WeakSet<object>();

/** Puts `call` around a method, once. A proxy keeps the method's name, length and properties. */
export function around(
  owner: unknown,
  name: string,
  call: (original: Method, self: object, args: unknown[]) => unknown,
): void {
  const original = (owner as Record<string, unknown> | undefined)?.[name];
  if (!isMethod(original) || standIns.has(original)) return;
  const value = new Proxy(original, { apply: (_, self: object, args: unknown[]) => call(original, self, args) });
  standIns.add(value);
  Reflect.defineProperty(owner as object, name, { configurable: true, writable: true, value });
}

/** A pool calls back from whichever caller has freed a connection. */
export const bindCallbacksOf = (pool: unknown, name: string, tap: Tap): void =>
  around((pool as { prototype?: unknown }).prototype, name, (original, self, args) =>
    original.apply(
      self,
      args.map((arg) => (isMethod(arg) ? tap.bind(arg) : arg)),
    ),
  );

/** The outcome of a call that takes a callback of Node's kind. */
export const calledBack = (start: (callback: Method) => unknown): Promise<unknown> =>
  new Promise((resolve, reject) =>
    start((error, result) => (error ? reject(new Error('the read failed', { cause: error })) : resolve(result))),
  );

/** Like `promise.then`, for work that calls back. */
export const thenAfter = (promise: unknown, work: (result: unknown, done: () => void) => void): unknown =>
  (promise as Promise<unknown>).then((result) => new Promise((resolve) => work(result, () => resolve(result))));
