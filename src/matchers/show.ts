import { ownText, tagOf } from '../hash/tag.js';
import { enumerableKeys, isAsymmetric, isError, isObject, type Dictionary } from './values.js';

const MAX_ENTRIES = 8;
const MAX_STRING = 60;

export const showKey = (key: PropertyKey): string =>
  typeof key === 'string' && /^[A-Za-z_$][\w$]*$/.test(key)
    ? key
    : typeof key === 'string'
      ? JSON.stringify(key)
      : `[${String(key)}]`;

function showAll<Item>(items: readonly Item[], each: (item: Item) => string): string {
  const rest = items.length > MAX_ENTRIES ? [`… ${items.length - MAX_ENTRIES} more`] : [];
  return [...items.slice(0, MAX_ENTRIES).map(each), ...rest].join(', ');
}

function showMatcher(matcher: Dictionary, depth: number): string {
  const { sample } = matcher;
  const name = ownText(matcher);
  if (typeof sample === 'function') return `${name}<${sample.name}>`;
  return sample === undefined ? name : `${name} ${show(sample, depth)}`;
}

/** A value on one line, cut short where it is long or deep. */
export function show(value: unknown, depth = 3): string {
  if (typeof value === 'string')
    return JSON.stringify(value.length > MAX_STRING ? `${value.slice(0, MAX_STRING)}…` : value);
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value === 'function') return `[Function ${value.name || 'anonymous'}]`;
  if (!isObject(value)) return Object.is(value, -0) ? '-0' : String(value);
  if (isAsymmetric(value)) return showMatcher(value, depth);
  const tag = tagOf(value);
  const inner = (item: unknown): string => show(item, depth - 1);
  if (tag === 'Date') return Number.isNaN(+value) ? 'Invalid Date' : new Date(+value).toISOString();
  if (tag === 'RegExp' || tag === 'URL' || isError(value)) return ownText(value);
  if (Array.isArray(value)) return depth === 0 ? '[…]' : `[${showAll(value, inner)}]`;
  if (tag === 'Set' || tag === 'Map' || ArrayBuffer.isView(value)) {
    return `${tag} ${show(Array.from(value as unknown as Iterable<unknown>), depth)}`;
  }
  const name = (Object.getPrototypeOf(value) as object | null)?.constructor?.name;
  const fields = depth === 0 ? '…' : showAll(enumerableKeys(value), (key) => `${showKey(key)}: ${inner(value[key])}`);
  return `${name && name !== 'Object' ? `${name} ` : ''}${fields ? `{ ${fields} }` : '{}'}`;
}
