import { filesOf } from './controls.js';
import type { Pass } from './passes.js';
import { WHOLE_RUN, type HandedRecord } from '../runtime/protocol.js';
import type { Test, TestId } from './run-result.js';
import type { TestRuns } from './test-runs.js';

/** A test stops at its first failure, so each round can show the collections of one more assertion. */
const MAX_ROUNDS = 6;

/**
 * The tests that fail only because a site saw a collection shuffled while a dependency, or Node, saw it as written.
 * No program can meet that order. They pass once the collection is really filled in the order that the site saw.
 */
export async function oneSidedFailures(runs: TestRuns, pass: Pass, failures: readonly Test[]): Promise<Set<TestId>> {
  const cleared = new Set<TestId>();
  const refills: Record<string, number> = {};
  const files = filesOf(failures);
  let open = failures;
  for (let round = 0; round < MAX_ROUNDS && open.length > 0; round++) {
    const run = await runs.run({ ...pass, switches: { [WHOLE_RUN]: 'all' }, files, refills });
    if (round > 0) for (const { id } of open) if (run.passed(id)) cleared.add(id);
    open = open.filter(({ id }) => run.failed(id));
    const matters = ({ lane, scope }: HandedRecord): boolean =>
      open.some(
        (test) =>
          (test.lane === lane || test.lane === WHOLE_RUN) &&
          (scope === undefined || test.scope === undefined || test.scope === scope),
      );
    const found = run.handed.filter(matters);
    if (found.length === 0) break;
    for (const { name, variant } of found) refills[name] = variant;
  }
  return cleared;
}
