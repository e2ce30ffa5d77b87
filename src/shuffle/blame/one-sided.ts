import type { Refill } from '../../runtime/protocol.js';
import { MAX_REFILL_ROUNDS } from '../../runtime/repeats/refills.js';
import type { RunResult, Test, TestId } from '../run-result.js';

/**
 * The tests that fail only because a site saw a collection shuffled while a dependency, or Node, saw it as written.
 * No program can meet that order. They pass once the collection is really filled in the order that the site saw.
 * None if time ran out.
 */
export async function oneSidedFailures(
  failures: readonly Test[],
  rerun: (refills: Record<string, Refill>) => Promise<RunResult | undefined>,
): Promise<Set<TestId> | undefined> {
  const cleared = new Set<TestId>();
  const refills: Record<string, Refill> = {};
  let open = failures;
  for (let round = 0; round < MAX_REFILL_ROUNDS && open.length > 0; round++) {
    const run = await rerun(refills);
    if (!run) return undefined;
    if (round > 0) for (const { id } of open) if (run.passed(id)) cleared.add(id);
    open = open.filter(({ id }) => run.failed(id));
    const found = open.flatMap((test) => run.handedIn(test)).filter(({ name }) => !(name in refills));
    if (found.length === 0) break;
    for (const { name, refill } of found) refills[name] = refill;
  }
  return cleared;
}
