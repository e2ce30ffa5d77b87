import fc from 'fast-check';
import { expect, test } from 'vitest';
import { canonicalStringify, compareValues } from '../../dist/hash/index.js';
import { releasedStringify } from '../support/released-stringify.js';

const reverseKeys = (value) =>
  Array.isArray(value)
    ? value.map(reverseKeys)
    : value && typeof value === 'object'
      ? Object.fromEntries(
          Object.entries(value)
            .reverse()
            .map(([key, item]) => [key, reverseKeys(item)]),
        )
      : value;

test('canonical text ignores key order and loses nothing that JSON keeps', () => {
  fc.assert(
    fc.property(fc.jsonValue(), (value) => {
      expect(canonicalStringify(reverseKeys(value))).toBe(canonicalStringify(value));
      expect(JSON.parse(canonicalStringify(value))).toEqual(JSON.parse(JSON.stringify(value)));
    }),
    { seed: 6, numRuns: 500 },
  );
});

test('Maps and Sets keep their contents, and what JSON refuses is refused', () => {
  expect(canonicalStringify({ b: new Set([2, 1]), a: new Map([['k', new Date(0)]]), c: undefined })).toBe(
    '{"a":{"$map":[["k","1970-01-01T00:00:00.000Z"]]},"b":{"$set":[1,2]}}',
  );
  const cycle = new Set();
  cycle.add({ cycle });
  for (const value of [cycle, [1n]]) expect(() => canonicalStringify(value)).toThrow(TypeError);
});

test.each([
  [new Set([1, 2]), { $set: [1, 2] }],
  [new Set(), { $set: [], gone: undefined }],
  [new Map([['k', 1]]), { toJSON: () => ({ $map: [['k', 1]] }) }],
  [new Set([new Set([1])]), new Set([{ $set: [1] }])],
  [new Map([[new Set(), 1]]), new Map([[{ $set: [] }, 1]])],
  [
    new Set([2, 10].map((at) => new Uint8Array(11).fill(1, at, at + 1))),
    { $set: [10, 2].map((at) => ({ ...new Uint8Array(11).fill(1, at, at + 1) })) },
  ],
])('%o is told from %o', (collection, lookalike) => {
  expect(releasedStringify(lookalike)).toBe(releasedStringify(collection));
  expect(canonicalStringify(collection)).toBe(releasedStringify(collection));
  expect(canonicalStringify(lookalike)).not.toBe(canonicalStringify(collection));
  expect(JSON.parse(canonicalStringify(lookalike))).toEqual(JSON.parse(releasedStringify(lookalike)));
  expect(compareValues(lookalike, collection)).not.toBe(0);
});

test('two values have one text only if they are equal, and a text changes only if it was shared', () => {
  // So few keys and scalars that lookalikes meet often.
  const { value } = fc.letrec((tie) => {
    const list = fc.array(tie('value'), { maxLength: 2 });
    const pairs = fc.array(fc.tuple(tie('value'), tie('value')), { maxLength: 2 });
    const key = fc.constantFrom('$set', '$map', '$$set', '\\u0024set');
    return {
      value: fc.oneof(
        { maxDepth: 3, depthSize: 'small' },
        fc.constantFrom(1, '$set'),
        list,
        list.map((items) => new Set(items)),
        pairs.map((entries) => new Map(entries)),
        fc.dictionary(key, fc.oneof(list, pairs), { minKeys: 1, maxKeys: 2, noNullPrototype: true }),
      ),
    };
  });
  /** The value that the released text reads as, if every tag that can be one is taken for a Map or Set. */
  const asCollections = (item) =>
    JSON.parse(releasedStringify(item), (_, part) => {
      // @ordered: the first entry counts only if there is no other
      const [[key, members] = [], other] = part.constructor === Object ? Object.entries(part) : [];
      const isMap = key === '$map' && members.every((pair) => Array.isArray(pair) && pair.length === 2);
      if (other || (key !== '$set' && !isMap)) return part;
      // Unlike a real one, it may hold a scalar twice.
      const collection = Object.assign(new (isMap ? Map : Set)(), { [Symbol.iterator]: () => members.values() });
      return releasedStringify(collection) === releasedStringify(part) ? collection : part;
    });
  const seen = new Map();
  let changed = 0;
  for (const item of fc.sample(value, { seed: 8, numRuns: 5000 })) {
    const text = canonicalStringify(item);
    if (!seen.has(text)) seen.set(text, item);
    expect(compareValues(seen.get(text), item), text).toBe(0);
    const twin = asCollections(item);
    expect(canonicalStringify(twin)).toBe(releasedStringify(item));
    expect(text === releasedStringify(item), text).toBe(compareValues(twin, item) === 0);
    if (text !== releasedStringify(item)) changed++;
  }
  expect(changed).toBeGreaterThan(200);
});

test('every other value keeps the text that it was released with', () => {
  const value = fc.anything({
    maxDepth: 3,
    withBoxedValues: true,
    withDate: true,
    withMap: true,
    withSet: true,
    withNullPrototype: true,
    withSparseArray: true,
    withTypedArray: true,
    stringUnit: 'binary',
  });
  const long = Uint8Array.from('9876543210123');
  const examples = [
    [{ $set: { a: 1 } }, { $set: [2, 1] }, { $set: [1], a: 1 }, { $map: [1] }, { $$set: [1] }],
    [long, new Set([long, long.toReversed(), new Set([long])]), Buffer.from('ab')],
    { a: { toJSON: (key) => key }, b: new Set([{ toJSON: (key) => key }, () => {}]), c: Symbol(), d: '\ud800' },
    new Set([JSON.parse('{"__proto__":1,"10":2,"9":3,"1":4}')]),
  ].map((example) => [example, 2]);
  fc.assert(
    fc.property(value, fc.constantFrom(undefined, 0, 2, 99, -1, '\t', 'x'.repeat(12)), (item, space) => {
      expect(canonicalStringify(item, space)).toBe(releasedStringify(item, space));
    }),
    { seed: 9, numRuns: 1500, examples },
  );
});

test('compareValues is a total order', () => {
  const value = fc.anything({
    maxDepth: 2,
    maxKeys: 2,
    key: fc.constantFrom('a', 'b'),
    values: [fc.constantFrom(0, -0, 1, 1n, NaN, undefined, null, 'a', true)],
    withMap: true,
    withSet: true,
    withNullPrototype: true,
  });
  fc.assert(
    fc.property(value, value, value, (a, b, c) => {
      expect(compareValues(a, structuredClone(a))).toBe(0);
      expect(compareValues(a, b) + compareValues(b, a)).toBe(0);
      if (compareValues(a, b) === 0) expect(structuredClone(a)).toEqual(structuredClone(b));
      if (compareValues(a, b) <= 0 && compareValues(b, c) <= 0) expect(compareValues(a, c)).toBeLessThanOrEqual(0);
    }),
    { seed: 7, numRuns: 3000 },
  );
});

test('compareValues sorts by type, then by value, whatever the locale', () => {
  const ascending = [
    null,
    false,
    true,
    -0,
    0,
    9,
    10n,
    NaN,
    'Z',
    'a',
    'é',
    [1],
    [1, 0],
    new Date(0),
    { a: 1 },
    { a: 2 },
  ];
  expect(ascending.toReversed().sort(compareValues)).toEqual(ascending);
  const [first, second] = [{}, {}].map((node) => Object.assign(node, { node }));
  expect(compareValues(first, second)).toBe(0);
});
