import { isDeepStrictEqual } from 'node:util';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import * as matchers from '../../dist/matchers/index.js';

const passes = (assertion) => {
  try {
    assertion();
    return true;
  } catch (error) {
    if (error.name !== 'AssertionError') throw error;
    return false;
  }
};
const hostEquals = (a, e) => passes(() => expect(a).toEqual(e));

/** Tries every way to give each of `left` its own partner in `right`. */
const assignable = (left, right, fits) =>
  left.length === 0 ||
  right.some((partner, i) => fits(left[0], partner) && assignable(left.slice(1), right.toSpliced(i, 1), fits));

const ORACLES = {
  bag: (a, e, eq) => a.length === e.length && assignable(a, e, eq),
  superBagOf: (a, e, eq) => assignable(e, a, (x, y) => eq(y, x)),
  subBagOf: (a, e, eq) => assignable(a, e, eq),
  set: (a, e, eq) => ORACLES.superSetOf(a, e, eq) && ORACLES.subSetOf(a, e, eq),
  superSetOf: (a, e, eq) => e.every((y) => a.some((x) => eq(x, y))),
  subSetOf: (a, e, eq) => a.every((x) => e.some((y) => eq(x, y))),
  noneOf: (a, e, eq) => !a.some((x) => e.some((y) => eq(x, y))),
};

const small = fc.integer({ min: 0, max: 2 });
const plain = fc.oneof(
  small,
  fc.record({ id: small, n: small }, { noNullPrototype: true }),
  fc.array(small, { maxLength: 2 }),
);
const broad = fc.oneof(
  fc.constant(expect.any(Number)),
  fc.constant(expect.anything()),
  small.map((id) => expect.objectContaining({ id })),
  small.map((id) => ({ id, n: expect.any(Number) })),
  fc.array(small, { maxLength: 2 }).map((items) => matchers.bag(...items)),
);
const lists = fc
  .array(plain, { maxLength: 5 })
  .chain((actual) =>
    fc.tuple(
      fc.constant(actual),
      fc.shuffledSubarray(actual, { minLength: Math.max(0, actual.length - 2) }),
      fc.array(fc.oneof(plain, broad), { maxLength: 2 }),
    ),
  );

test.each(Object.keys(ORACLES).sort())('%s agrees with brute force', (name) => {
  const verdicts = new Set();
  fc.assert(
    fc.property(lists, ([actual, kept, added]) => {
      const expected = [...added, ...structuredClone(kept)];
      const before = structuredClone(actual);
      const verdict = ORACLES[name](actual, expected, hostEquals);
      verdicts.add(verdict);
      expect(hostEquals(Object.freeze(actual), matchers[name](...expected))).toBe(verdict);
      expect(actual).toEqual(before);
    }),
    { seed: 3, numRuns: 400 },
  );
  expect(verdicts.size).toBe(2);
});

test('finds a full pairing whenever one exists, whatever the pattern of matches', () => {
  fc.assert(
    fc.property(
      fc.array(fc.array(fc.boolean(), { minLength: 6, maxLength: 6 }), { minLength: 6, maxLength: 6 }),
      (rows) => {
        const actual = [0, 1, 2, 3, 4, 5];
        const expected = rows.map((row) => ({ asymmetricMatch: (item) => row[item] }));
        expect(matchers.bag.from(expected).asymmetricMatch(actual)).toBe(
          assignable(actual, rows, (item, row) => row[item]),
        );
      },
    ),
    { seed: 4, numRuns: 2000 },
  );
});

test('assertMatches agrees with deepStrictEqual on plain data', () => {
  const value = fc.anything({
    maxDepth: 2,
    maxKeys: 2,
    key: fc.constantFrom('a', 'b'),
    values: [fc.constantFrom(0, -0, NaN, undefined, null, '0')],
    withMap: true,
    withSet: true,
    withNullPrototype: true,
  });
  fc.assert(
    fc.property(value, value, (a, b) => {
      for (const other of [b, structuredClone(a)]) {
        expect(passes(() => matchers.assertMatches([a], matchers.bag(other)))).toBe(isDeepStrictEqual(a, other));
      }
    }),
    { seed: 5, numRuns: 3000 },
  );
});
