import { permutation } from '../hash/seeded-order.js';
import { WHOLE_RUN, type Plan, type TestOrder } from './protocol.js';
import type { Tree } from './test-tree.js';

const isWithin = (name: string, outer: string): boolean => name === outer || name.startsWith(`${outer} > `);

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
      const nameOf = (item: Item): string => [...above, tree.titleOf(item)].join(' > ');
      const turnOf = (item: Item): number => {
        const name = nameOf(item);
        return order.names.findIndex((wanted) => isWithin(name, wanted) || isWithin(wanted, name));
      };
      const unwanted = list.filter((item) => turnOf(item) < 0);
      const wanted = list.filter((item) => turnOf(item) >= 0).sort((a, b) => turnOf(a) - turnOf(b));
      for (const item of unwanted) tree.skip?.(item);
      for (const item of wanted) if (!tree.membersOf(item) && order.hollow?.includes(nameOf(item))) tree.hollow?.(item);
      list.splice(0, Infinity, ...wanted, ...(tree.skip ? unwanted : []));
    }
  }
}

/** Puts a file's tests in the order that the plan has for it. */
export function arrangeTests<Item>(
  { testOrder }: Plan,
  file: string,
  lists: Item[][],
  tree: Tree<Item>,
  above?: readonly string[],
): void {
  const order = testOrder?.[file] ?? testOrder?.[WHOLE_RUN];
  if (order) arrange(lists, order, tree, above);
}

/** `items` in the order that the plan has for their files. */
export function inFileOrder<Item>({ fileOrder }: Plan, items: readonly Item[], fileOf: (item: Item) => string): Item[] {
  const turns = new Map(fileOrder?.files.map((file, turn) => [file, turn]));
  const turnOf = (item: Item): number => turns.get(fileOf(item)) ?? turns.size;
  return items.toSorted((a, b) => turnOf(a) - turnOf(b));
}
