import { ORDERS, type OrderName } from '../hash/seeded-order.js';
import { MAX_SEED } from './defaults.js';

export interface Pass {
  seed: number;
  order: OrderName;
}

/** The orders in turn, each round with the next seed. Seed 0 is one pass that shuffles nothing. */
export function planPasses(seed: number, runs: number | undefined, only?: OrderName): Pass[] {
  if (seed === 0) return [{ seed, order: 'by-key' }];
  const orders = only ? [only] : ORDERS;
  return Array.from({ length: runs ?? orders.length }, (_, index) => ({
    seed: ((seed - 1 + Math.floor(index / orders.length)) % MAX_SEED) + 1,
    order: orders[index % orders.length]!,
  }));
}

export const nameOfPass = ({ seed, order }: Pass): string => `${seed} ${order}`;
