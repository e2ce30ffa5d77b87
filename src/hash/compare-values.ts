import { ownText, tagOf } from './tag.js';

const TYPES = ['undefined', 'null', 'boolean', 'number', 'string', 'symbol', 'object', 'function'];

const rankOf = (value: unknown): number =>
  TYPES.indexOf(value === null ? 'null' : typeof value === 'bigint' ? 'number' : typeof value);

const plainly = (a: string | number | bigint, b: string | number | bigint): number => (a < b ? -1 : a > b ? 1 : 0);

function compareNumbers(a: number | bigint, b: number | bigint): number {
  const tieBreak = (value: number | bigint): number => (Object.is(value, -0) ? 0 : typeof value === 'number' ? 1 : 2);
  return Number(Number.isNaN(a)) - Number(Number.isNaN(b)) || plainly(a, b) || plainly(tieBreak(a), tieBreak(b));
}

/** What an object holds beside its properties, as a list of values to compare. */
function contentsOf(object: object, compare: (a: unknown, b: unknown) => number): ArrayLike<unknown> {
  const tag = tagOf(object);
  if (Array.isArray(object)) return object as unknown[];
  if (tag === 'Set' || tag === 'Map') return [...(object as Iterable<unknown>)].sort(compare);
  if (tag === 'ArrayBuffer') return new Uint8Array(object as ArrayBuffer);
  if (ArrayBuffer.isView(object))
    return tag === 'DataView'
      ? new Uint8Array(object.buffer, object.byteOffset, object.byteLength)
      : (object as Uint8Array);
  if (/^(?:Date|Number|String|Boolean|BigInt)$/.test(tag)) return [object.valueOf()];
  return /^(?:RegExp|Error|URL|URLSearchParams|Temporal\..*)$/.test(tag) ? [ownText(object)] : [];
}

/** Properties that are `undefined` come last, so that objects which `toEqual` calls equal sort next to each other. */
function fieldsOf(object: object): unknown[] {
  if (Array.isArray(object) || ArrayBuffer.isView(object)) return [];
  const entries: [string, unknown][] = Object.entries(object).sort(([a], [b]) => plainly(a, b));
  return [
    ...entries.filter(([, value]) => value !== undefined).flat(),
    undefined,
    ...entries.flatMap(([key, value]) => (value === undefined ? key : [])),
  ];
}

/**
 * A total order over values of any type, the same in every locale. Types come in the order undefined, null,
 * booleans, numbers, strings, symbols, objects, functions; objects are compared by what they hold.
 */
export function compareValues(first: unknown, second: unknown): number {
  const open: [object, object][] = [];

  const compareLists = (a: ArrayLike<unknown>, b: ArrayLike<unknown>): number => {
    for (let i = 0; i < a.length && i < b.length; i++) {
      const order = compare(a[i], b[i]);
      if (order !== 0) return order;
    }
    return plainly(a.length, b.length);
  };

  const compareObjects = (a: object, b: object): number => {
    // Meeting a pair again means a cycle, along which nothing has differed.
    if (open.some((pair) => pair[0] === a && pair[1] === b)) return 0;
    open.push([a, b]);
    const order =
      plainly(tagOf(a), tagOf(b)) ||
      compareLists(contentsOf(a, compare), contentsOf(b, compare)) ||
      compareLists(fieldsOf(a), fieldsOf(b));
    open.pop();
    return order;
  };

  const compare = (a: unknown, b: unknown): number => {
    if (Object.is(a, b)) return 0;
    if (rankOf(a) !== rankOf(b)) return plainly(rankOf(a), rankOf(b));
    if (typeof a === 'number' || typeof a === 'bigint') return compareNumbers(a, b as number | bigint);
    return typeof a === 'object' ? compareObjects(a!, b as object) : plainly(ownText(a), ownText(b));
  };

  return compare(first, second);
}
