import type { Scope } from './protocol.js';

/** How a runner keeps its suites and tests. */
export interface Tree<Item> {
  titleOf(item: Item): string;
  /** The lists that hold a suite's members, to be changed in place. None for a test. */
  membersOf(item: Item): Item[][] | undefined;
  /** Keeps a test or a suite from running. Without this, it is removed from its list. */
  skip?(item: Item): void;
  /** Keeps a test's own code from running, but not its hooks. */
  hollow?(test: Item): void;
}

/** Gives each test its scope. It must be asked about all tests, in the order in which they are written. */
export function scopeNamer(): (titles: readonly string[], file?: string) => Scope {
  const counts = new Map<string, number>();
  return (titles, file = '') => {
    const name = `${titles.join(' > ')}\0${file}`;
    const count = counts.get(name) ?? 0;
    counts.set(name, count + 1);
    return `${name}#${count}`;
  };
}

/** Every suite and test, each before its members, with the titles down to it. */
export function* itemsIn<Item>(
  lists: readonly (readonly Item[])[],
  tree: Tree<Item>,
  above: readonly string[] = [],
): Generator<[Item, string[]]> {
  for (const item of lists.flatMap((list) => list)) {
    const titles = [...above, tree.titleOf(item)];
    yield [item, titles];
    yield* itemsIn(tree.membersOf(item) ?? [], tree, titles);
  }
}

export function scopesIn<Item>(lists: Item[][], tree: Tree<Item>, fileOf?: (test: Item) => string): Map<Item, Scope> {
  const name = scopeNamer();
  const tests = [...itemsIn(lists, tree)].filter(([item]) => !tree.membersOf(item));
  return new Map(tests.map(([test, titles]) => [test, name(titles, fileOf?.(test))]));
}

export function holds<Item>(item: Item, tree: Tree<Item>, isWanted: (test: Item) => boolean): boolean {
  return tree.membersOf(item)?.some((list) => list.some((member) => holds(member, tree, isWanted))) ?? isWanted(item);
}

/** Takes out all but the wanted tests and the suites around them. Returns a way to put the rest back. */
export function prune<Item>(lists: Item[][], tree: Tree<Item>, isWanted: (test: Item) => boolean): () => void {
  const undos = lists.map((list) => {
    const all = [...list];
    const kept = all.filter((item) => holds(item, tree, isWanted));
    list.splice(0, Infinity, ...kept);
    const inner = kept.map((item) => prune(tree.membersOf(item) ?? [], tree, isWanted));
    return () => {
      list.splice(0, Infinity, ...all);
      for (const undo of inner) undo();
    };
  });
  return () => undos.forEach((undo) => undo());
}

/** Keeps all but the wanted tests, and the hooks around them, from running. */
export function keepOnly<Item>(lists: Item[][], tree: Tree<Item>, isWanted: (test: Item) => boolean): void {
  if (!tree.skip) return void prune(lists, tree, isWanted);
  for (const [item] of itemsIn(lists, tree)) if (!holds(item, tree, isWanted)) tree.skip(item);
}

/** The innermost suite that holds all tests. Repeats happen inside it, so that its hooks run only once. */
export function trunkOf<Item>(root: Item, tree: Tree<Item>): Item {
  const [only, ...others] = tree.membersOf(root)?.flat() ?? [];
  return only && others.length === 0 && tree.membersOf(only) ? trunkOf(only, tree) : root;
}
