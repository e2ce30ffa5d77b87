import { runningShuffle, type Reorder } from './running-shuffle.js';
import { tagOf } from './tag.js';

type Arrange = <Item>(items: readonly Item[], keys: readonly unknown[], shown?: readonly unknown[]) => Item[];

const views = new WeakSet<object>();

/**
 * A live view of an object, Map, Set or array that enumerates in the running shuffle's order, and in reverse when
 * there is none. Only the top level is reordered.
 */
export function unordered<Collection extends object>(value: Collection): Collection {
  if (typeof value !== 'object' || value === null || !/^(?:Object|Module|Array|Map|Set)$/.test(tagOf(value))) {
    throw new TypeError(`unordered() needs an object, a Map, a Set or an array, but got ${tagOf(value)}`);
  }
  if (views.has(value)) return value;
  const shuffle: { reorder?: Reorder | undefined } = {};
  const arrange: Arrange = (items, keys, shown) => {
    const reversed = items.toReversed();
    return (
      shuffle.reorder?.(keys.toReversed(), shown?.toReversed())?.map((position) => reversed[position]!) ?? reversed
    );
  };
  const isCollection = tagOf(value) === 'Map' || tagOf(value) === 'Set';
  const view = Array.isArray(value)
    ? // A proxy may not show a frozen array in another order. Such an array cannot change, so a copy is as good.
      arrayView(Object.isFrozen(value) ? [...value] : value, arrange)
    : isCollection
      ? collectionView(value as unknown as Map<unknown, unknown>, arrange)
      : objectView(value, arrange);
  views.add(view);
  shuffle.reorder = runningShuffle()?.adopt(view);
  return view as Collection;
}

function objectView(object: object, arrange: Arrange): object {
  return new Proxy(object, {
    ownKeys(target) {
      const names = Object.getOwnPropertyNames(target);
      return [...arrange(names, names), ...Object.getOwnPropertySymbols(target)];
    },
  });
}

function collectionView(collection: Map<unknown, unknown>, arrange: Arrange): object {
  /** Entries that are deleted on the way are skipped, and those added on the way come last. */
  function* entries(): Generator<[unknown, unknown]> {
    const visited = new Set<unknown>();
    for (
      let keys = [...collection.keys()];
      keys.length > 0;
      keys = [...collection.keys()].filter((key) => !visited.has(key))
    ) {
      for (const key of arrange(keys, keys)) {
        visited.add(key);
        if (collection.has(key)) yield [key, tagOf(collection) === 'Map' ? collection.get(key) : key];
      }
    }
  }
  function* side(index: 0 | 1): Generator<unknown> {
    for (const entry of entries()) yield entry[index];
  }
  const methods: Record<PropertyKey, unknown> = {
    __proto__: null,
    entries,
    keys: () => side(0),
    values: () => side(1),
    [Symbol.iterator]: () => (tagOf(collection) === 'Map' ? entries() : side(0)),
    forEach(callback: (...args: unknown[]) => void, self: unknown) {
      for (const [key, item] of entries()) callback.call(self, item, key, view);
    },
  };
  const view: object = new Proxy(collection, {
    get(target, key) {
      const member: unknown = methods[key] ?? Reflect.get(target, key);
      if (key in methods || key === 'constructor' || typeof member !== 'function') return member;
      return (...args: unknown[]): unknown => {
        const result: unknown = member.apply(target, args);
        return result === target ? view : result;
      };
    },
  });
  return view;
}

const RESIZING_METHODS = new Set<PropertyKey>(['push', 'pop', 'shift', 'unshift', 'splice']);

function arrayView(array: unknown[], arrange: Arrange): object {
  let sources: number[] = [];
  // Items have no keys, so they are ranked by position.
  const positions = (): number[] =>
    sources.length === array.length
      ? sources
      : (sources = arrange(
          [...array.keys()],
          Array.from(array, () => null),
          array,
        ));
  const source = (key: string | symbol): PropertyKey =>
    typeof key === 'string' && /^(?:0|[1-9]\d*)$/.test(key) ? (positions()[Number(key)] ?? key) : key;
  const rewrite = <Result>(change: (items: unknown[]) => Result): Result => {
    const items = positions().map((position) => array[position]);
    const result = change(items);
    array.length = items.length;
    positions().forEach((position, index) => (array[position] = items[index]));
    return result;
  };
  return new Proxy(array, {
    get(target, key): unknown {
      if (!RESIZING_METHODS.has(key)) return Reflect.get(target, source(key));
      return (...args: unknown[]) =>
        rewrite((items) => Reflect.apply(Reflect.get(target, key) as (...args: unknown[]) => unknown, items, args));
    },
    set: (target, key, item) =>
      key === 'length' ? rewrite((items) => Reflect.set(items, key, item)) : Reflect.set(target, source(key), item),
    has: (target, key) => Reflect.has(target, source(key)),
    deleteProperty: (target, key) => Reflect.deleteProperty(target, source(key)),
    getOwnPropertyDescriptor: (target, key) => Reflect.getOwnPropertyDescriptor(target, source(key)),
  });
}
