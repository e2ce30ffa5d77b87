import type { Mode } from './host.js';
import { UnorderedMatcher } from './matcher.js';
import type { RelationName } from './relations.js';
import { show } from './show.js';
import { itemsOf } from './values.js';

/** `any`, like the runners' own asymmetric matchers, so that it can stand wherever the list it describes can. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any
export type Matcher = any;

export interface ItemsFactory {
  (...items: unknown[]): Matcher;
  /** For a list in a variable, or one too long to spread. */
  from(items: Iterable<unknown>): Matcher;
}

export interface ModesFactory extends ItemsFactory {
  /** Compares items as `toStrictEqual` does. */
  strict: ItemsFactory;
  /** Compares items as `toMatchObject` does. */
  partial: ItemsFactory;
}

export interface MatcherFactory extends ModesFactory {
  /** Matches only an array, and no Set or other iterable. */
  array: ModesFactory;
}

function itemsFactory(name: RelationName, needsArray: boolean, mode?: Mode): ItemsFactory {
  const from = (iterable: Iterable<unknown>): Matcher => {
    const items = itemsOf(iterable);
    if (!items)
      throw new TypeError(
        `${name}.from() needs an array, a Set or another finite iterable, but got ${show(iterable, 1)}`,
      );
    return new UnorderedMatcher(name, [...items], mode, needsArray);
  };
  return Object.assign((...items: unknown[]): Matcher => new UnorderedMatcher(name, items, mode, needsArray), { from });
}

const modesFactory = (name: RelationName, needsArray: boolean): ModesFactory =>
  Object.assign(itemsFactory(name, needsArray), {
    strict: itemsFactory(name, needsArray, 'strict'),
    partial: itemsFactory(name, needsArray, 'partial'),
  });

export const matcherFactory = (name: RelationName): MatcherFactory =>
  Object.assign(modesFactory(name, false), { array: modesFactory(name, true) });
