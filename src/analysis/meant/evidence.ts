import type { Place } from '../../order.js';
import type { Node } from '../../syntax/ast.js';
import type { SourceModule } from '../../syntax/source-module.js';

/**
 * Signs that an order is meant, strongest first.
 * - `mark`: an `@ordered` comment.
 * - `arrangement`: the code puts the items in this order.
 * - `type`: a class stands in for Map or Set, and so promises their order.
 * - `pairing`: another list is matched with this one by position.
 * - `missing-sort`: a name promises a sort that the code lacks. The order is meant, and the code is wrong.
 * - `name`: a variable, function or class is named for its order.
 * - `words`: a title, message or comment of a test speaks of order.
 */
export const EVIDENCE_KINDS = ['mark', 'arrangement', 'type', 'pairing', 'missing-sort', 'name', 'words'] as const;

export type EvidenceKind = (typeof EVIDENCE_KINDS)[number];

/** Any evidence lowers a finding's rank and stops the fixer. Only what is `conclusive` may silence a finding. */
export type Strength = 'conclusive' | 'suggestive';

export interface Evidence {
  kind: EvidenceKind;
  strength: Strength;
  /** Its file is absolute. */
  place: Place;
  /** One sentence, without the place. */
  sentence: string;
}

export const evidenceAt = (
  module: SourceModule,
  node: Node,
  kind: EvidenceKind,
  sentence: string,
  strength: Strength = 'suggestive',
): Evidence => ({ kind, strength, place: module.placeOf(node), sentence });

const rankOf = ({ kind, strength }: Evidence): number =>
  EVIDENCE_KINDS.indexOf(kind) + (strength === 'conclusive' ? 0 : EVIDENCE_KINDS.length);

/** Strongest first, and each sentence once. */
export const weighed = (all: readonly Evidence[]): Evidence[] =>
  all
    .toSorted((a, b) => rankOf(a) - rankOf(b))
    .filter(({ sentence }, index, sorted) => sorted.findIndex((other) => other.sentence === sentence) === index);
