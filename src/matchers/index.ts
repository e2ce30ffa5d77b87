import { matcherFactory } from './factory.js';

export { aligned } from './aligned.js';
export { assertInAnyOrder } from './any-order.js';
export { assertMatches, bodyMatches } from './assert.js';
export { chaiPlugin } from './chai.js';
export type { ItemsFactory, Matcher, MatcherFactory, ModesFactory } from './factory.js';

/** Exactly these items, each as often as given, in any order. */
export const bag = matcherFactory('bag');

/** At least these items, each at least as often as given. */
export const superBagOf = matcherFactory('superBagOf');

/** Only these items, each at most as often as given. */
export const subBagOf = matcherFactory('subBagOf');

/** Exactly these items, however often each. */
export const set = matcherFactory('set');

/** At least these items, however often each. */
export const superSetOf = matcherFactory('superSetOf');

/** Only these items, however often each. */
export const subSetOf = matcherFactory('subSetOf');

/** None of these items. */
export const noneOf = matcherFactory('noneOf');
