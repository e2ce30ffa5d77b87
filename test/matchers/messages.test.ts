import { expect, test } from 'vitest';
import { assertMatches, bag, noneOf, subSetOf, superBagOf } from '../../dist/matchers/index.js';

function* endless() {
  for (;;) yield 0;
}

test.each([
  [[1, 1, 1, 2], bag(1, 2, 3), '1 missing, 2 extra\n  missing: 3\n  extra: 1 (2 times)'],
  [[1, 2], noneOf(2, 3), 'noneOf(2, 3): 1 forbidden\n  forbidden: 2'],
  [[1, 5], subSetOf(1, 2), '1 extra\n  extra: 5'],
  [
    [{ id: 1, n: 1 }, { id: 2, n: 9 }, 0],
    superBagOf({ id: 2, n: 2 }),
    '1 missing\n  near miss at [1]: { id: 2, n: 9 }\n    .n is 9, and should be 2',
  ],
  [[{ id: 1, tags: ['a'] }], bag({ id: 1, tags: bag('b') }), '.tags does not match bag("b"): 1 missing, 1 extra'],
  [[{ id: 1, note: undefined }], bag({ id: 1 }), '.note is undefined, and should be absent'],
  [{ 0: 'a', length: 1 }, bag('a'), 'needs an array, a Set or another finite iterable'],
  [{ [Symbol.iterator]: endless }, bag(0), 'but got one with more than 5000000 items'],
])('failure %# says what is wrong', (actual, expected, message) => {
  expect(() => assertMatches(actual, expected)).toThrow(message);
});

test('from() refuses what is no list', () => {
  expect(() => bag.from('ab')).toThrow('bag.from() needs an array, a Set or another finite iterable, but got "ab"');
});
