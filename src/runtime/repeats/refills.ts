import type { HandOvers } from '../hand-overs.js';
import type { LanePlan, Refill, Scope } from '../protocol.js';
import type { FirstRound, Rounds } from './round.js';

/** A test stops at its first failure, so each round can show the collections of one more assertion. */
export const MAX_REFILL_ROUNDS = 6;

/**
 * Whether a test still fails once the collections that it shuffles are really filled in that order. False also
 * where a repeat cannot tell: a collection that outlives the test may have been read, and the reading kept.
 */
export function* failsRefilled(scope: Scope, plan: LanePlan, first: FirstRound, handOvers: HandOvers): Rounds<boolean> {
  const refills: Record<string, Refill> = {};
  let handed = first.journal.handed.filter((record) => record.scope === scope);
  for (let round = 0; round < MAX_REFILL_ROUNDS && handed.length > 0; round++) {
    for (const { name, refill } of handed) refills[name] = refill;
    handOvers.startOver(refills);
    const { journal, failed } = yield { ...plan, scopes: new Set([scope]) };
    if (!failed.get(scope) || !Object.keys(refills).every((name) => handOvers.refilled.has(name))) return false;
    handed = journal.handed.filter((record) => record.scope === scope);
  }
  return true;
}
