import fc from 'fast-check';
import { expect, test } from 'vitest';
import { canonicalStringify, compareValues } from '../../dist/hash/index.js';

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
