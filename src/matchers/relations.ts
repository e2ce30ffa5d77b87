import type { Comparison, Leftovers } from './matching.js';

export interface Relation {
  /** `pair` counts duplicates, and `cover` ignores them. */
  by: 'pair' | 'cover';
  /** Which leftovers make the match fail. */
  faults: readonly (keyof Leftovers)[];
  /** The items that do have an equal are the fault. */
  inverted?: boolean;
}

export const RELATIONS = {
  bag: { by: 'pair', faults: ['missing', 'extra'] },
  superBagOf: { by: 'pair', faults: ['missing'] },
  subBagOf: { by: 'pair', faults: ['extra'] },
  set: { by: 'cover', faults: ['missing', 'extra'] },
  superSetOf: { by: 'cover', faults: ['missing'] },
  subSetOf: { by: 'cover', faults: ['extra'] },
  noneOf: { by: 'cover', faults: ['extra'], inverted: true },
} as const satisfies Record<string, Relation>;

export type RelationName = keyof typeof RELATIONS;

export function leftoversUnder({ by, inverted }: Relation, comparison: Comparison, size: number): Leftovers {
  const leftovers = comparison[by]();
  if (!inverted) return leftovers;
  const innocent = new Set(leftovers.extra);
  return {
    missing: [],
    extra: Array.from({ length: size }, (_, position) => position).filter((position) => !innocent.has(position)),
  };
}
