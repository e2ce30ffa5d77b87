import { types } from 'node:util';
import { MAP, SET, type Part } from '../libraries/sources.js';
import type { SiteId } from './protocol.js';
import { isNative } from './native.js';
import { isSvelteCollection, rawOf, reactiveView } from './reactive.js';
import type { Shuffler } from './shuffler.js';

type Collection = Map<unknown, unknown> | Set<unknown>;
type Entry = [unknown, unknown];

// Captured now, since tests may mock them later, and subclasses override them.
const { isMap, isSet } = types;
const { apply } = Reflect;
const { isArray } = Array;
const { create, getPrototypeOf, getOwnPropertyDescriptor } = Object;
/* eslint-disable @typescript-eslint/unbound-method -- called through `apply` */
const builtIns = ({ entries, has }: Collection, prototype: object) => ({
  entries,
  has,
  size: getOwnPropertyDescriptor(prototype, 'size')!.get!,
});
const ON_MAP = builtIns(Map.prototype, Map.prototype);
const ON_SET = builtIns(Set.prototype, Set.prototype);
const mapGet = Map.prototype.get;
/* eslint-enable @typescript-eslint/unbound-method */

const isCollection = (value: unknown): value is Collection =>
  typeof value === 'object' && value !== null && !isArray(value) && (isMap(value) || isSet(value));

/** When keys were last removed from a collection that has been walked in shuffled order. */
interface Removals {
  byKey: Map<unknown, number>;
  clearedAt: number;
}
const removals = new WeakMap<Collection, Removals>();
let clock = 0;

/**
 * Walks the present entries in shuffled order, and then whatever is added meanwhile, as a live iterator must.
 * An entry that is deleted and added again belongs to the second group only.
 */
function walk(shuffler: Shuffler, id: SiteId, collection: Collection): () => Entry | undefined {
  const on = isMap(collection) ? ON_MAP : ON_SET;
  // Stopping just short of the end leaves this iterator waiting for later additions.
  const tail = apply(on.entries, collection, []) as Iterator<Entry, undefined>;
  const keys: unknown[] = [];
  for (let left = apply(on.size, collection, []) as number; left > 0; left--) keys[keys.length] = tail.next().value![0];
  const positions = shuffler.order(id, on === ON_MAP ? MAP : SET, keys, collection);
  if (!positions) {
    const plain = apply(on.entries, collection, []) as Iterator<Entry, undefined>;
    return () => plain.next().value;
  }
  const removed = removals.get(collection) ?? { byKey: new Map<unknown, number>(), clearedAt: 0 };
  removals.set(collection, removed);
  const startedAt = ++clock;
  let index = 0;
  return () => {
    while (index < positions.length && removed.clearedAt < startedAt) {
      const key = keys[positions[index++]!];
      if (!apply(on.has, collection, [key]) || (removed.byKey.get(key) ?? 0) > startedAt) continue;
      return [key, on === ON_MAP ? apply(mapGet, collection, [key]) : key];
    }
    return tail.next().value;
  };
}

function iterator(
  shuffler: Shuffler,
  id: SiteId,
  collection: Collection,
  part: Part,
  native: object,
): Iterator<unknown> {
  const prototype = getPrototypeOf(native) as Iterator<unknown>;
  // Pairs must be arrays of the realm that asked for them, or strict equality tells them apart.
  const emptyPair = (): unknown[] => apply(collectionArray(collection), undefined, []) as unknown[];
  let step: ReturnType<typeof walk> | undefined;
  const next = (): IteratorResult<unknown> => {
    // Like a built-in iterator, it sees what is added before its first step.
    const entry = (step ??= walk(shuffler, id, collection))();
    if (!entry) return { value: undefined, done: true };
    if (part !== 'entries') return { value: entry[part === 'keys' ? 0 : 1], done: false };
    const pair = emptyPair();
    [pair[0], pair[1]] = entry;
    return { value: pair, done: false };
  };
  return create(prototype, {
    next: { __proto__: null, value: next, writable: true, configurable: true } as PropertyDescriptor,
  }) as Iterator<unknown>;
}

const arrayConstructors = new WeakMap<object, () => unknown>();

/** The `Array` of the realm that a collection was made in, found through one of its own entries. */
function collectionArray(collection: Collection): () => unknown {
  const prototype = getPrototypeOf(collection) as object;
  let found = arrayConstructors.get(prototype);
  if (!found) {
    // eslint-disable-next-line @typescript-eslint/unbound-method -- only looked at
    const entry = isNative(collection.entries) ? collection.entries().next().value : undefined;
    found = (entry?.constructor ?? Array) as () => unknown;
    if (entry) arrayConstructors.set(prototype, found);
  }
  return found;
}

function shuffledStandIn(shuffler: Shuffler, id: SiteId, standIn: Collection, raw: Collection): unknown {
  if (raw !== standIn && !isNative(raw[Symbol.iterator])) return standIn;
  const on = isMap(raw) ? ON_MAP : ON_SET;
  const keys = [...(apply(on.entries, raw, []) as Iterable<Entry>)].map(([key]) => key);
  const positions = shuffler.order(id, on === ON_MAP ? MAP : SET, keys, raw);
  return positions ? reactiveView(standIn, raw, positions) : standIn;
}

export type ViewMethod = Part | 'forEach';

/** What to call `method` on in place of `value`. Without a method: what to iterate. */
export function shuffledView(shuffler: Shuffler, id: SiteId, value: unknown, method?: ViewMethod): unknown {
  if (typeof value !== 'object' || value === null || isArray(value)) return value;
  const raw = rawOf(shuffler.realm, value);
  if (!isCollection(raw)) return value;
  if (!isCollection(value) || isSvelteCollection(value)) return shuffledStandIn(shuffler, id, value as Collection, raw);
  const name = method ?? Symbol.iterator;
  // eslint-disable-next-line @typescript-eslint/unbound-method -- called through `apply`
  const original = value[name];
  // A class with its own iterator has chosen its order.
  if (!isNative(original) || (!method && Symbol.asyncIterator in value)) return value;
  if (method === 'forEach') {
    const forEach = (callback: (...args: unknown[]) => void, self: unknown): void => {
      if (typeof callback !== 'function') return void apply(original, value, [callback]);
      const step = walk(shuffler, id, value);
      for (let entry = step(); entry; entry = step()) apply(callback, self, [entry[1], entry[0], value]);
    };
    return { forEach };
  }
  const part = method ?? (isMap(value) ? 'entries' : 'values');
  return { [name]: () => iterator(shuffler, id, value, part, apply(original, value, []) as object) };
}

/** What to call `delete` or `clear` on, so that a shuffled walk in progress learns of it. */
export function watchedForRemoval(value: unknown): unknown {
  const removed = typeof value === 'object' && value !== null ? removals.get(value as Collection) : undefined;
  if (!removed) return value;
  const collection = value as Collection;
  return {
    delete(...args: [unknown]): boolean {
      removed.byKey.set(args[0], ++clock);
      return collection.delete(...args);
    },
    clear(...args: []): void {
      removed.clearedAt = ++clock;
      removed.byKey.clear();
      return collection.clear(...args);
    },
  };
}
