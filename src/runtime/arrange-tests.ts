import { permutation } from '../hash/seeded-order.js';
import type { TestOrder } from './protocol.js';

/** How a runner keeps its suites and tests. */
export interface Tree<Item> {
  titleOf(item: Item): string;
  /** The lists that hold a suite's members, to be changed in place. None for a test. */
  membersOf(item: Item): Item[][] | undefined;
  /** Keeps a test or a suite from running. Without this, it is removed from its list. */
  skip?(item: Item): void;
}

/** Puts the members of a suite, and of each suite in it, in the given order. Suites stay whole, since they share hooks. */
export function arrange<Item>(
  lists: Item[][],
  order: TestOrder,
  tree: Tree<Item>,
  above: readonly string[] = [],
): void {
  for (const list of lists) {
    for (const item of list) arrange(tree.membersOf(item) ?? [], order, tree, [...above, tree.titleOf(item)]);
    if (order.kind === 'reversed') list.reverse();
    else if (order.kind === 'seeded')
      list.splice(
        0,
        Infinity,
        ...permutation(
          order.seed,
          0,
          list.map((item, index) => `${tree.titleOf(item)}${index}`),
        ).map((position) => list[position]!),
      );
    else {
      const turnOf = (item: Item): number => {
        const name = [...above, tree.titleOf(item)].join(' > ');
        return order.names.findIndex((wanted) =>
          tree.membersOf(item) ? wanted.startsWith(`${name} > `) : wanted === name,
        );
      };
      const unwanted = list.filter((item) => turnOf(item) < 0);
      const wanted = list.filter((item) => turnOf(item) >= 0).sort((a, b) => turnOf(a) - turnOf(b));
      for (const item of unwanted) tree.skip?.(item);
      list.splice(0, Infinity, ...wanted, ...(tree.skip ? unwanted : []));
    }
  }
}
