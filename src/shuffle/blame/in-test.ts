import { UNSHUFFLED, type Lane, type LanePlan, type Trial } from '../../runtime/protocol.js';
import { filesOf, type Test } from '../run-result.js';
import type { Experiment } from './batch.js';

/** Runs only these tests, each with its own trial, and shuffles nothing around them. */
export function inTests(trials: ReadonlyMap<Test, Trial>, rest: Partial<LanePlan> = {}): Experiment {
  const lanes: Record<Lane, LanePlan> = {};
  for (const [{ lane, scope }, trial] of trials)
    (lanes[lane] ??= { trial: UNSHUFFLED, tests: {}, ...rest }).tests![scope!] = trial;
  return { lanes, files: filesOf([...trials.keys()]) };
}

/** Tests that share a scope share their trial, so only one of them gets its wish in a run. */
export function oneForEachScope<Wish extends { suspect: { test: Test } }>(wishes: readonly Wish[]): Wish[] {
  const taken = new Set<string>();
  return wishes.filter(({ suspect: { test } }) => {
    const key = JSON.stringify([test.lane, test.scope]);
    return !taken.has(key) && Boolean(taken.add(key));
  });
}
