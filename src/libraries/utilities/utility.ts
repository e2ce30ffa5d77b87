import type { Library } from '../library.js';

/** Which side of a collection an enumeration yields. */
export type Part = 'keys' | 'values' | 'entries';

/** What a function does with the order of its first argument. */
export type Effect = 'keeps' | 'sorts' | 'maps' | 'filters' | 'builds-object';

/** A library of functions over objects and lists. */
export interface Utility extends Library {
  /** The global that it goes by without an import, and that messages call it by. */
  global: string;
  /** Each function can also be imported by itself, as `lodash/keys` or `lodash.keys`. */
  hasModules: boolean;
  /** Functions that list an object. */
  enumerators: Readonly<Record<Part, readonly string[]>>;
  /** Functions that walk their first argument, which may be an object. */
  visitors: readonly string[];
  effects: Readonly<Record<Effect, readonly string[]>>;
  /** Functions that take items by position. */
  picks: readonly string[];
  /** Functions that merge their later arguments into the first. */
  merges: readonly string[];
  /** Functions whose second argument makes a key of each item or call. */
  keyed: readonly string[];
}
