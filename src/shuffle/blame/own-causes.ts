import { groupBy } from '../../multimap.js';
import { UNSHUFFLED, type Lane, type SiteId, type Trial } from '../../runtime/protocol.js';
import { OwnSearch, type Attempt, type Attempts } from '../../runtime/search/own-search.js';
import type { SiteMap } from '../../runtime/search/site-map.js';
import type { RunResult, Test } from '../run-result.js';
import type { Perform } from './batch.js';
import { inTests, oneForEachScope } from './in-test.js';
import type { Suspect } from './suspect.js';

function attemptIn(run: RunResult, test: Test): Attempt {
  const outcome = run.tests.get(test.id)?.outcome;
  const met = run.reachesOf(test).flatMap(({ site, several }) => (several ? site : []));
  return outcome && { failed: outcome === 'failed', met };
}

function* searchAll(suspect: Suspect, map: SiteMap, known: Set<SiteId>): Attempts<void> {
  const { test, failures } = suspect;
  const search = new OwnSearch({ lane: test.lane, scope: test.scope! }, map, known);
  let isExplained = true;
  for (const { pass } of failures) isExplained &&= yield* search.under(pass);
  suspect.hasPassed ||= search.hasPassed;
  if (isExplained) suspect.leads = search.leads;
}

/**
 * A test may have failed for what an earlier one left behind. So the lane's witnesses are numbered as they first
 * come, and switched on by each bit of their number: every test then runs once with any earlier witness off.
 */
function* crossCheck(suspect: Suspect, number: number, count: number): Attempts<void> {
  const { pass, causes } = suspect.leads!.find((lead) => lead.causes.length > 0)!;
  for (let bit = 1; bit < count; bit *= 2) {
    const isOn = (number & bit) !== 0;
    const attempt = yield isOn ? { ...pass, sites: causes[0]!.witness } : UNSHUFFLED;
    if (attempt?.failed !== isOn) suspect.leads = undefined;
  }
}

/** Gives each test its next attempt in every run. */
async function drive(
  searches: readonly { suspect: Suspect; attempts: Attempts<void> }[],
  perform: Perform,
): Promise<void> {
  let open = searches.map((search) => ({ ...search, step: search.attempts.next() }));
  while ((open = open.filter(({ step }) => !step.done)).length > 0) {
    const served = oneForEachScope(open);
    const run = await perform(inTests(new Map(served.map(({ suspect, step }) => [suspect.test, step.value as Trial]))));
    for (const search of served) search.step = search.attempts.next(run && attemptIn(run, search.suspect.test));
  }
}

/** Finds leads for tests that cannot be repeated in their worker: the same search, with a fresh run for each attempt. */
export async function searchInFreshRuns(
  suspects: readonly Suspect[],
  map: SiteMap,
  known: Set<SiteId>,
  perform: Perform,
): Promise<void> {
  await drive(
    suspects.map((suspect) => ({ suspect, attempts: searchAll(suspect, map, known) })),
    perform,
  );
  const witnessOf = ({ leads = [] }: Suspect): string | undefined =>
    leads.flatMap(({ causes }) => causes)[0]?.witness.join('\n');
  const blamed = suspects.filter(witnessOf);
  const witnesses = new Map<Lane, (string | undefined)[]>();
  for (const [lane, inLane] of groupBy(blamed, ({ test }) => test.lane))
    witnesses.set(lane, [...new Set(inLane.map(witnessOf))]);
  const checks = blamed.map((suspect) => {
    const all = witnesses.get(suspect.test.lane)!;
    return { suspect, attempts: crossCheck(suspect, all.indexOf(witnessOf(suspect)), all.length) };
  });
  await drive(checks, perform);
}
