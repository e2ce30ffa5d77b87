// Vue and Svelte hand out stand-ins for objects, Maps and Sets, which note each read.
import { types } from 'node:util';
import type { Part } from '../libraries/sources.js';

// Captured now, since tests may mock them later.
const { isMap, isProxy } = types;
const { getPrototypeOf } = Object;

type Entry = [unknown, unknown];
type Collection = Map<unknown, unknown> | Set<unknown>;

/** What lies behind one of Vue's proxies. Other proxies would notice the question, so it is put only where Vue has loaded. */
export function rawOf<Value extends object>(realm: object, value: Value): Value {
  if (!('__VUE_INSTANCE_SETTERS__' in realm) || !isProxy(value)) return value;
  try {
    const { __v_raw: raw } = value as { __v_raw?: unknown };
    return typeof raw === 'object' && raw !== null && raw !== value ? rawOf(realm, raw as Value) : value;
  } catch {
    return value;
  }
}

/** Its own iterators only note the read, and choose no order. */
export const isSvelteCollection = (collection: Collection): boolean =>
  /^Svelte(?:Map|Set)$/.test((getPrototypeOf(collection) as object | null)?.constructor?.name ?? '');

/** Reads through the stand-in, so that it notes the read and hands out its own form of each item. */
function* entriesAt(standIn: Collection, raw: Collection, positions: readonly number[]): Generator<Entry> {
  const entries = [...standIn.entries()];
  for (const position of positions) {
    const entry = entries[position];
    if (!entry || !standIn.has(entry[0])) continue;
    if (isMap(raw)) entry[1] = (standIn as Map<unknown, unknown>).get(entry[0]);
    yield entry;
  }
  const met = new Set(entries.map(([key]) => key));
  for (const entry of standIn.entries()) if (!met.has(entry[0])) yield entry;
}

/** What to iterate, or to call a method on, to get a stand-in's items in the order of `positions`. */
export function reactiveView(standIn: Collection, raw: Collection, positions: readonly number[]): object {
  function* items(part: Part): Generator<unknown> {
    for (const entry of entriesAt(standIn, raw, positions))
      yield part === 'entries' ? entry : entry[part === 'keys' ? 0 : 1];
  }
  return {
    keys: () => items('keys'),
    values: () => items('values'),
    entries: () => items('entries'),
    [Symbol.iterator]: () => items(isMap(raw) ? 'entries' : 'values'),
    forEach(callback: (...args: unknown[]) => void, self: unknown) {
      for (const [key, value] of entriesAt(standIn, raw, positions)) callback.call(self, value, key, standIn);
    },
  };
}
