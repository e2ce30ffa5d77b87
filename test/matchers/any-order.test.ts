import { expect, test } from 'vitest';
import { assertInAnyOrder, bag } from '../../dist/matchers/index.js';

test('bag.array refuses the Set that bag accepts', () => {
  expect(new Set([1, 2])).toEqual(bag(2, 1));
  expect([1, 2]).toEqual(bag.array.strict.from([2, 1]));
  expect(() => expect(new Set([1, 2])).toEqual(bag.array(2, 1))).toThrow();
});

test('assertInAnyOrder gives each check an item of its own', () => {
  const checks = [(item) => expect(item).toContain('a'), (item) => expect(item).toContain('ab')];
  assertInAnyOrder(['ab', 'a'], checks);
  expect(() => assertInAnyOrder(['ab', 'x'], checks)).toThrow(
    /no item is left that passes check \d. On item 2: expected 'x'/,
  );
  expect(() => assertInAnyOrder(['ab', 'a', 'a'], checks)).toThrow('expected 2 items, but got 3');
  expect(() => assertInAnyOrder(new Set(['ab', 'a']), checks)).toThrow('expected a list');
  expect(() => assertInAnyOrder([1], [async () => {}])).toThrow('cannot wait');
});
