import { types } from 'node:util';
import { FOR_IN, NAMESPACE, PROCESS_ENV, type Part } from '../libraries/sources.js';
import type { Source } from '../order.js';
import { isIntegerKey } from '../syntax/ast.js';
import type { SiteId } from './protocol.js';
import { isNative } from './native.js';
import type { Shuffler } from './shuffler.js';

// Captured now, since tests may mock them later.
const { keys: ownKeys, entries: ownEntries, getOwnPropertyDescriptor, getPrototypeOf, create, hasOwn } = Object;
const isArray: (value: unknown) => value is unknown[] = Array.isArray;
const { apply, get } = Reflect;
const { isModuleNamespaceObject, isProxy, isTypedArray, isStringObject, isArgumentsObject } = types;
const PlainProxy = Proxy;

export const isObject = (value: unknown): value is object =>
  (typeof value === 'object' && value !== null) || typeof value === 'function';

/** In any realm. */
export function isPlainObject(value: object): boolean {
  const prototype: unknown = getPrototypeOf(value);
  return prototype === null || getPrototypeOf(prototype) === null;
}

export const isSequence = (value: object): boolean =>
  isArray(value) || isTypedArray(value) || isStringObject(value) || isArgumentsObject(value);

function sourceFor({ realm }: Shuffler, subject: object, usual: Source): Source {
  if (subject === realm.process?.env) return PROCESS_ENV;
  if (isProxy(subject)) return usual;
  // Runners that compile modules stand in for a namespace with a plain object.
  const isNamespace =
    isModuleNamespaceObject(subject) ||
    hasOwn(subject, '__esModule') ||
    (hasOwn(subject, Symbol.toStringTag) && getOwnPropertyDescriptor(subject, Symbol.toStringTag)?.value === 'Module');
  return isNamespace ? NAMESPACE : usual;
}

export const staysInPlace = (key: unknown): boolean => typeof key !== 'string' || (key <= ':' && isIntegerKey(key));

/**
 * Reorders `items` in place, where `keys` has the key of each. Integer keys stay first and symbols last: no way of
 * filling an object could move them.
 */
function reorderByKeys<Item>(
  shuffler: Shuffler,
  id: SiteId,
  source: Source,
  subject: object,
  keys: readonly unknown[],
  items: Item[],
): Item[] {
  const slots: number[] = [];
  const movable: unknown[] = [];
  for (let i = 0; i < keys.length; i++) {
    if (staysInPlace(keys[i])) continue;
    slots[slots.length] = i;
    movable[movable.length] = keys[i];
  }
  const positions = shuffler.order(
    id,
    movable.length > 1 ? sourceFor(shuffler, subject, source) : source,
    movable,
    subject,
  );
  if (!positions) return items;
  const original = [...items];
  for (let i = 0; i < slots.length; i++) items[slots[i]!] = original[slots[positions[i]!]!]!;
  return items;
}

type Enumerator = (this: unknown, ...args: unknown[]) => unknown;

/** Stands in for `Object.keys` and its family. The original still does the work, so mocks and errors are its own. */
export function shuffledEnumerator(
  shuffler: Shuffler,
  id: SiteId,
  label: string,
  part: Part,
  original: Enumerator,
): Enumerator {
  const source: Source = { kind: 'keys', label };
  return function (...args) {
    const [subject] = args;
    if (!isObject(subject) || isSequence(subject)) return apply(original, this, args);
    if (part === 'values' && isNative(original)) {
      // One pass over the object gives keys and values that agree, even if a getter changes it.
      const entries: [string, unknown][] = ownEntries(subject);
      const values = original(entries) as unknown[];
      entries.forEach((entry, index) => (values[index] = entry[1]));
      return reorderByKeys(
        shuffler,
        id,
        source,
        subject,
        entries.map((entry) => entry[0]),
        values,
      );
    }
    const items = apply(original, this, args);
    if (!isArray(items) || Object.isFrozen(items)) return items;
    const keys =
      part === 'keys'
        ? [...items]
        : part === 'entries'
          ? items.map((entry) => (entry as unknown[] | undefined)?.[0])
          : ownKeys(subject);
    // A mock may hand out the same array each time.
    return keys.length === items.length
      ? reorderByKeys(shuffler, id, source, subject, keys, isNative(original) ? items : items.slice())
      : items;
  };
}

/** Something for `for…in` to loop over in place of `subject`. Keys that are deleted meanwhile are still skipped. */
export function shuffledForIn(shuffler: Shuffler, id: SiteId, subject: unknown): unknown {
  if (!isObject(subject) || isSequence(subject)) return subject;
  const own: string[] = [];
  const inherited: string[] = [];
  const opaque = isProxy(subject);
  for (const key in subject) {
    const list = opaque || hasOwn(subject, key) ? own : inherited;
    list[list.length] = key;
  }
  const shuffled = reorderByKeys(shuffler, id, FOR_IN, subject, own, [...own]);
  if (!opaque && shuffled.every((key, index) => key === own[index])) return subject;
  // Without prototypes, since tests of prototype pollution would otherwise add traps and descriptor fields.
  const present = { __proto__: null, enumerable: true, configurable: true };
  return new PlainProxy(
    create(null) as object,
    {
      __proto__: null,
      ownKeys: () => [...shuffled, ...inherited],
      getOwnPropertyDescriptor: (_, key) => (opaque || key in subject ? present : undefined),
    } as ProxyHandler<object>,
  );
}

/**
 * A view of an object that lists its keys in shuffled order, or the object itself where that is its own order. The
 * target is an empty object, since a proxy of a frozen one would have to list its other properties too.
 */
export function withShuffledKeys(shuffler: Shuffler, id: SiteId, source: Source, object: object): object {
  const written = ownKeys(object);
  const keys = reorderByKeys(shuffler, id, source, object, written, [...written]);
  if (keys.every((key, index) => key === written[index])) return object;
  const present = { __proto__: null, enumerable: true, configurable: true };
  return new PlainProxy({}, {
    __proto__: null,
    ownKeys: () => keys,
    getOwnPropertyDescriptor: (_, key) => (getOwnPropertyDescriptor(object, key) ? present : undefined),
    get: (_, key): unknown => get(object, key),
  } as ProxyHandler<object>);
}
