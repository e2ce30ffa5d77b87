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

export interface MatcherFactory extends ItemsFactory {
  /** Compares items as `toStrictEqual` does. */
  strict: ItemsFactory;
  /** Compares items as `toMatchObject` does. */
  partial: ItemsFactory;
}

function itemsFactory(name: RelationName, mode?: Mode): ItemsFactory {
  const from = (iterable: Iterable<unknown>): Matcher => {
    const items = itemsOf(iterable);
    if (!items)
      throw new TypeError(
        `${name}.from() needs an array, a Set or another finite iterable, but got ${show(iterable, 1)}`,
      );
    return new UnorderedMatcher(name, [...items], mode);
  };
  return Object.assign((...items: unknown[]): Matcher => new UnorderedMatcher(name, items, mode), { from });
}

export const matcherFactory = (name: RelationName): MatcherFactory =>
  Object.assign(itemsFactory(name), { strict: itemsFactory(name, 'strict'), partial: itemsFactory(name, 'partial') });
