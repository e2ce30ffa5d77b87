import { ORDERS, type OrderName } from '../hash/seeded-order.js';
import type { LaterPass, Need, Pass } from '../runtime/protocol.js';
import { MAX_SEED } from './defaults.js';

/** The orders in turn, each round with the next seed. Seed 0 is one pass that shuffles nothing. */
export function planPasses(seed: number, runs: number | undefined, only?: OrderName): Pass[] {
  if (seed === 0) return [{ seed, order: 'by-key' }];
  const orders = only ? [only] : ORDERS;
  return Array.from({ length: runs ?? orders.length }, (_, index) => ({
    seed: ((seed - 1 + Math.floor(index / orders.length)) % MAX_SEED) + 1,
    order: orders[index % orders.length]!,
  }));
}

/** The passes after the first. In the first round of orders, each is only for what those before it cannot show. */
export function laterPasses([first, ...later]: readonly Pass[]): LaterPass[] {
  const needs: Record<OrderName, Need> = { 'by-key': 'several', mirrored: 'unswapped', 'per-object': 'twins' };
  // After a plain pass, it is known where there are twins, but not what a shuffle would leave unswapped.
  if (first?.seed === 0)
    return later.map((pass, index) => ({
      ...pass,
      need: index === 2 && pass.order === 'per-object' ? 'twins' : 'several',
    }));
  const follows = ({ seed }: Pass): boolean => first?.order === 'by-key' && seed === first.seed;
  return later.map((pass) => ({ ...pass, need: follows(pass) ? needs[pass.order] : 'several' }));
}
