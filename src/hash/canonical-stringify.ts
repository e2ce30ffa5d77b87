import { configure } from 'safe-stable-stringify';
import { tagOf } from './tag.js';

const stringify = configure({ circularValue: TypeError, deterministic: true });

/**
 * `JSON.stringify` with the keys of every object sorted, so that equal data gives equal text. A Map becomes
 * `{"$map": […]}` and a Set `{"$set": […]}`, both sorted, where `JSON.stringify` would make every one `{}`.
 * @throws {TypeError} on a cycle or a bigint, as `JSON.stringify` does.
 */
export function canonicalStringify(value: unknown, space?: string | number): string {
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
