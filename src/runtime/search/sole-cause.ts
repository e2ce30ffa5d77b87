import type { Search } from './smallest-set.js';

/** For each bit of an index, the items with that bit clear and those with it set. */
export function halvesByBit<Item>(items: readonly Item[]): [clear: Item[], set: Item[]][] {
  const halves: [Item[], Item[]][] = [];
  for (let bit = 1; bit === 1 || bit < items.length; bit *= 2)
    halves.push([items.filter((_, index) => (index & bit) === 0), items.filter((_, index) => (index & bit) !== 0)]);
  return halves;
}

/**
 * The one item for which `holds` is true. None if there are several, or if it takes two. The questions do not depend
 * on the answers, so tests with different causes ask the same ones, and the answers spell each its own index.
 */
export function* soleCause<Item, Question>(
  items: readonly Item[],
  holds: (items: Item[]) => Search<Question, boolean>,
): Search<Question, Item | undefined> {
  let index = 0;
  for (const [place, [clear, set]] of halvesByBit(items).entries()) {
    const isSet = yield* holds(set);
    if (isSet === (yield* holds(clear))) return undefined;
    if (isSet) index += 2 ** place;
  }
  return items[index];
}
