import { configure } from 'safe-stable-stringify';
import { tagOf } from '../../dist/hash/tag.js';

const stringify = configure({ circularValue: TypeError, deterministic: true });

/** `canonicalStringify` as first released. People have stored its texts and their digests. */
export function releasedStringify(value: unknown, space?: string | number): string {
  const open = new Set<unknown>();
  const textOf = (item: unknown, indent?: string | number): string => stringify(item, replace, indent) as string;

  function replace(_key: string, item: unknown): unknown {
    const tag = tagOf(item);
    if (tag === 'BigInt') throw new TypeError('Do not know how to serialize a BigInt');
    if (tag === 'Number' || tag === 'String' || tag === 'Boolean') return (item as object).valueOf();
    if (tag !== 'Map' && tag !== 'Set') return item;
    if (open.has(item)) throw new TypeError('Converting circular structure to JSON');
    open.add(item);
    const members = Array.from(item as Iterable<unknown>, (member) => textOf(member) ?? 'null').sort();
    open.delete(item);
    return { [`$${tag.toLowerCase()}`]: members.map((member): unknown => JSON.parse(member)) };
  }

  return textOf(value, space);
}
