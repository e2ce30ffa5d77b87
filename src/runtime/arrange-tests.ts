import { permutation } from '../hash/seeded-order.js';
import { WHOLE_RUN, type Plan, type TestOrder } from './protocol.js';
import type { Tree } from './test-tree.js';

/** Puts the members of a suite, and of each suite in it, in the given order. Suites stay whole, since they share hooks. */
function arrange<Item>(lists: Item[][], order: TestOrder, tree: Tree<Item>, above: readonly string[] = []): void {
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

/** Puts a file's tests in the order that the plan has for it. */
export function arrangeTests<Item>({ testOrder }: Plan, file: string, lists: Item[][], tree: Tree<Item>): void {
  const order = testOrder?.[file] ?? testOrder?.[WHOLE_RUN];
  if (order) arrange(lists, order, tree);
}
