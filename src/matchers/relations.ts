import type { Comparison, Leftovers } from './matching.js';

/** What stands in the way of a match, given a comparison and the number of actual items. */
export type Relation = (comparison: Comparison, size: number) => Leftovers;

export const RELATIONS = {
  bag: (comparison) => comparison.pair(),
} satisfies Record<string, Relation>;

export type RelationName = keyof typeof RELATIONS;
