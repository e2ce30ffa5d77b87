import type { Source } from '../order.js';

/** Which side of a collection an enumeration yields. */
export type Part = 'keys' | 'values' | 'entries';

const BUILT_IN_ENUMERATORS: Record<string, Part> = {
  'Object.keys': 'keys',
  'Object.values': 'values',
  'Object.entries': 'entries',
  'Object.getOwnPropertyNames': 'keys',
  'Reflect.ownKeys': 'keys',
};

const LODASH_ENUMERATORS: Record<string, Part> = {
  keys: 'keys',
  keysIn: 'keys',
  values: 'values',
  valuesIn: 'values',
  entries: 'entries',
  entriesIn: 'entries',
  toPairs: 'entries',
  toPairsIn: 'entries',
  pairs: 'entries',
};

/** The function's own name, for `lodash:keys`, `lodash/keys:`, `lodash-es:keys`, `_.keys` and their like. */
export function lodashFunction(name: string): string | undefined {
  if (!/^[_lu]/.test(name)) return undefined;
  const match = /^(?:_\.|(?:lodash(?:-es)?|underscore):)(\w+)$|^lodash(?:-es)?[/.](\w+)(?:\.js)?:$/.exec(name);
  return match?.[1] ?? match?.[2];
}

/** A function that lists an object's keys, values or entries. */
export function enumeratorNamed(name: string): (Source & { part: Part }) | undefined {
  if (Object.hasOwn(BUILT_IN_ENUMERATORS, name)) {
    return { kind: 'keys', label: `${name}()`, part: BUILT_IN_ENUMERATORS[name]! };
  }
  const twin = lodashFunction(name);
  return twin && Object.hasOwn(LODASH_ENUMERATORS, twin)
    ? { kind: 'keys', label: `_.${twin}()`, part: LODASH_ENUMERATORS[twin]! }
    : undefined;
}

const LODASH_VISITORS = new Set('forOwn forIn forEach each map flatMap reduce filter find findKey toArray'.split(' '));

/** A lodash function that walks its first argument, which may be an object. */
export function visitorNamed(name: string): Source | undefined {
  const visitor = lodashFunction(name);
  return visitor && LODASH_VISITORS.has(visitor) ? { kind: 'keys', label: `_.${visitor}()` } : undefined;
}

export const FOR_IN: Source = { kind: 'keys', label: 'for…in' };
export const STRINGIFY: Source = { kind: 'json', label: 'JSON.stringify()' };
export const MAP: Source = { kind: 'collections', label: 'a Map' };
export const SET: Source = { kind: 'collections', label: 'a Set' };
export const PROCESS_ENV: Source = { kind: 'env', label: 'process.env' };
export const NAMESPACE: Source = { kind: 'namespaces', label: "a module's exports" };
export const COMPLETION: Source = { kind: 'completion', label: 'concurrent work' };
export const QUERY: Source = { kind: 'rows', label: 'a query with no ordering' };
export const UNORDERED_VIEW: Source = { kind: 'declared', label: 'unordered()' };
export const UNORDERED_FUNCTION = 'orderproof/hash:unordered';
