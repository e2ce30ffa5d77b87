// These orders are a promise: a seed in someone's notes or CI file must replay the same way in every release.

export const ORDERS = ['by-key', 'mirrored', 'per-object'] as const;
export type OrderName = (typeof ORDERS)[number];

// Captured now, since tests may mock or delete them later.
const { imul } = Math;
const { apply } = Reflect;
const { sort } = Array.prototype;

/** Spreads every bit of the input over the whole result. */
export function avalanche(input: number): number {
  let hash = imul(input ^ (input >>> 16), 0x7feb352d);
  hash = imul(hash ^ (hash >>> 15), 0x846ca68b);
  return (hash ^ (hash >>> 16)) >>> 0;
}

export function hashText(seed: number, text: string): number {
  let hash = avalanche(seed) ^ 0x811c9dc5;
  for (let i = 0; i < text.length; i++) hash = imul(hash ^ text.charCodeAt(i), 0x01000193);
  return avalanche(hash ^ text.length);
}

/** UUIDs, digests and timestamps differ from run to run, and an order that followed them could not be replayed. */
const looksGenerated = (key: string): boolean => key.match(/[0-9a-f]{8,}/gi)?.some((run) => /\d/.test(run)) ?? false;

/** The text that stands for a key in the ranking. Objects and generated keys go by their position. */
export function rankingText(key: unknown, position: number): string {
  if (typeof key === 'string') return key.length >= 8 && looksGenerated(key) ? `\0${position}` : key;
  const isPlain = typeof key === 'boolean' || (typeof key === 'number' && key % 1 === 0 && key < 1e9);
  return isPlain ? `\u0001${key}` : `\0${position}`;
}

export const isRankedByPosition = (key: unknown): boolean => rankingText(key, 0).startsWith('\0');

/**
 * The positions of `keys` in their shuffled order. An even `variant` ranks them by a seeded hash, and the odd
 * variant after it is the mirror image, so that the two show every pair of keys both ways round.
 */
export function permutation(seed: number, variant: number, keys: readonly unknown[]): number[] {
  const salted = variant < 2 ? seed : avalanche(seed) + (variant >> 1);
  const texts: string[] = [];
  const ranks: number[] = [];
  const positions: number[] = [];
  for (let i = 0; i < keys.length; i++) {
    texts[i] = rankingText(keys[i], i);
    ranks[i] = hashText(salted, texts[i]!);
    positions[i] = i;
  }
  const direction = variant % 2 === 0 ? 1 : -1;
  const compare = (a: number, b: number): number =>
    direction * (ranks[a]! - ranks[b]! || (texts[a]! < texts[b]! ? -1 : 1));
  return apply(sort, positions, [compare]) as number[];
}

/** The variant of each order. Under `per-object`, equal collections count up from it. */
export const FIRST_VARIANT: Record<OrderName, number> = { 'by-key': 0, mirrored: 1, 'per-object': 2 };
