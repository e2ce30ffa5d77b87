import type { Library } from '../library.js';

/** Where a call says how much may run at once. */
export interface Limit {
  /** The argument that holds it, as a number or as the option `concurrency`. */
  argument: number;
  /** What holds where it is not given. */
  otherwise: number;
}

/** Functions that run work side by side. An empty name is the default export. */
export interface Runner {
  functions: readonly string[];
  /** The argument that holds the work. */
  work: number;
  /**
   * - `each`: a function that is called for each item.
   * - `tasks`: a list or an object of functions.
   * - `worker`: a function that is called for whatever is handed in later.
   */
  form: 'each' | 'tasks' | 'worker';
  limit?: Limit;
}

/** An object that is made once, and then takes tasks. */
export interface Pool {
  makers: readonly string[];
  limit: Limit;
  /** The methods that take a task, or a list of them. An empty name is a call of the pool itself. */
  submits: readonly string[];
  /** The properties by which one is known at run time. */
  shape: readonly string[];
}

export interface ConcurrencyLibrary extends Library {
  /** Each function is also a module of its own, as `async/each` is. */
  hasModules?: boolean;
  /** It may stand in for this global. */
  global?: string;
  /** Work that is no async function ends by calling back. */
  usesCallbacks?: boolean;
  runners?: readonly Runner[];
  pool?: Pool;
  /** Functions like `Promise.all`. */
  joins?: readonly string[];
  /** The properties by which its own kind of promise is known. That must have `finally`, and not be lazy. */
  promiseShape?: readonly string[];
}
