import fc from 'fast-check';
import { expect, test } from 'vitest';
import { isRankedByPosition, permutation } from '../../dist/hash/seeded-order.js';
import { planPasses } from '../../dist/shuffle/passes.js';

const order = (seed, variant, keys) => permutation(seed, variant, keys).map((position) => keys[position]);

test('seeded orders stay the same in every release', () => {
  const keys = [...'abcdefgh'];
  expect([0, 1, 2, 3, 4].map((variant) => order(1, variant, keys).join(''))).toMatchInlineSnapshot(`
    [
      "hfcbaegd",
      "dgeabcfh",
      "ghafcbde",
      "edbcfahg",
      "bedgfcah",
    ]
  `);
  expect(order(20_261_220, 0, ['id', 'name', 7, true, {}, 'é😀']).map(String).join(' ')).toMatchInlineSnapshot(
    `"7 é😀 true [object Object] id name"`,
  );
});

test('an order depends on the keys and not on how they were listed, and its mirror shows every pair reversed', () => {
  fc.assert(
    fc.property(fc.integer({ min: 1 }), fc.uniqueArray(fc.stringMatching(/^[g-z]{1,6}$/)), (seed, keys) => {
      const ranked = order(seed, 0, keys);
      expect(ranked.toSorted()).toEqual(keys.toSorted());
      expect(order(seed, 0, keys.toReversed())).toEqual(ranked);
      expect(order(seed, 1, keys)).toEqual(ranked.toReversed());
    }),
    { seed: 1 },
  );
});

test('generated keys are ranked by position, so that a failure repeats', () => {
  const fresh = () => Array.from({ length: 9 }, () => `1${crypto.randomUUID()}`);
  expect(permutation(1, 0, fresh())).toEqual(permutation(1, 0, fresh()));
});

test('further passes take further seeds', () => {
  expect(planPasses(5, 4).map(({ seed, order }) => `${seed} ${order}`)).toEqual([
    '5 by-key',
    '5 mirrored',
    '5 per-object',
    '6 by-key',
  ]);
  expect(planPasses(5, 2, 'mirrored').map(({ seed }) => seed)).toEqual([5, 6]);
});

test('a key counts as generated if eight or more hexadecimal characters in a row hold a digit', () => {
  const keys = ['deadbeef', 'abcdefabcdef1', 'x-0123456', 'x-01234567', 'abcdefab-1', 'a'.repeat(1_000_000)];
  expect(keys.map(isRankedByPosition)).toEqual([false, true, false, true, false, false]);
});
