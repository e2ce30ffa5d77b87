import { tagOf } from '../hash/tag.js';

export interface Asymmetric {
  asymmetricMatch(actual: unknown, context?: unknown): boolean;
}

export type Dictionary = Record<PropertyKey, unknown>;

export const isObject = (value: unknown): value is Dictionary => typeof value === 'object' && value !== null;

export const isAsymmetric = (value: unknown): value is Asymmetric =>
  isObject(value) && 'asymmetricMatch' in value && typeof value['asymmetricMatch'] === 'function';

export const isIterable = (value: unknown): value is Dictionary & Iterable<unknown> =>
  isObject(value) && Symbol.iterator in value && typeof value[Symbol.iterator] === 'function';

export const isError = (value: unknown): value is Error & Dictionary =>
  tagOf(value) === 'Error' || value instanceof Error;

export const hasOwn = (object: object, key: PropertyKey): boolean => Object.prototype.hasOwnProperty.call(object, key);

// @ordered: failures show fields as the user wrote them
export function enumerableKeys(object: object): PropertyKey[] {
  const symbols = Object.getOwnPropertySymbols(object).filter((key) =>
    Object.prototype.propertyIsEnumerable.call(object, key),
  );
  return symbols.length === 0 ? Object.keys(object) : [...Object.keys(object), ...symbols];
}

/** Beyond this an iterator is taken to be endless. */
export const MAX_ITERATED = 5_000_000;

/** An iterator can be read only once, and a runner compares again to print its diff. */
const drained = new WeakMap<object, unknown[] | undefined>();

/** The items of an array, a Set or another finite iterable. None for anything else, strings included. */
export function itemsOf(value: unknown): readonly unknown[] | undefined {
  if (Array.isArray(value)) return value as unknown[];
  if (!isIterable(value)) return undefined;
  if (drained.has(value)) return drained.get(value);
  const iterator = value[Symbol.iterator]();
  let items: unknown[] | undefined = [];
  for (let step = iterator.next(); items && !step.done; step = iterator.next()) {
    if (items.push(step.value) > MAX_ITERATED) items = undefined;
  }
  if ((iterator as unknown) === value) drained.set(value, items);
  return items;
}
