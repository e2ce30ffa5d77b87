import { matcherFactory } from './factory.js';

export type { ItemsFactory, Matcher, MatcherFactory } from './factory.js';

/** Exactly these items, each as often as given, in any order. */
export const bag = matcherFactory('bag');
