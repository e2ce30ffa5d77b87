import { groupBy } from '../../multimap.js';
import { WHOLE_RUN, type Lane, type Pass } from '../../runtime/protocol.js';
import type { Controls } from '../controls.js';
import { inStep, type Perform } from './batch.js';
import { Confirmation } from './confirmation.js';
import { LaneSearch } from './lane-causes.js';
import type { Ledger } from './ledger.js';
import { searchInFreshRuns } from './own-causes.js';
import type { Suspect } from './suspect.js';

export interface Means {
  ledger: Ledger;
  controls: Controls;
  perform: Perform;
  passes: readonly Pass[];
  repeats: boolean;
  /** The lanes in which a replay, too, must run all tests of the file. */
  inContact: ReadonlySet<Lane>;
  /** The lanes in which a test's own sites are worth a search in fresh processes. */
  maySearch(lane: Lane): boolean;
}

/** Confirms the leads, and returns the tests that they do not wholly account for. */
async function settleInTests(
  suspects: readonly Suspect[],
  { ledger, repeats, inContact }: Means,
  perform: Perform,
): Promise<Suspect[]> {
  const known = new Set(
    suspects.flatMap(({ leads = [] }) => leads.flatMap(({ causes }) => causes.map(({ sites }) => sites[0]!))),
  );
  const searched = suspects.filter(({ leads }) => !leads);
  await searchInFreshRuns(searched, ledger.map, known, perform);
  const refuted = await new Confirmation(
    suspects.filter(({ leads }) => leads),
    repeats,
  ).run(perform, (claim, run) => {
    const { suspect, pass, causes, state } = claim;
    for (const cause of causes)
      ledger.add(
        { ...cause, test: suspect.test, pass, inTest: !inContact.has(suspect.test.lane), isShown: state === 'shown' },
        run,
      );
  });
  // A fresh search shuffled nothing outside the test, where there may be one more cause.
  const mayHaveMore = ({ leads, test }: Suspect): boolean =>
    !leads || ledger.map.ownSites({ lane: test.lane }).length > 0;
  return [...new Set([...refuted, ...searched.filter(mayHaveMore)])];
}

/** Finds and confirms the causes of all suspects, with the switches of single tests where those will do. */
export async function findCauses(suspects: readonly Suspect[], means: Means): Promise<void> {
  const { ledger, controls, passes, perform } = means;
  const searches: LaneSearch[] = [];
  const isPartOfRun = ({ test, company }: Suspect): boolean =>
    company !== 'suite' && (test.lane !== WHOLE_RUN || test.runsByFile === true);
  const byLane = (some: readonly Suspect[]): ((perform: Perform) => Promise<void>)[] =>
    [...groupBy(some, ({ test }) => test.lane)].map(([lane, inLane]) => (ask) => {
      searches.push(new LaneSearch(lane, ledger, ask, isPartOfRun));
      return searches.at(-1)!.run(inLane, passes);
    });
  const isInTest = ({ test, company, leads }: Suspect): boolean =>
    company === 'none' && (leads !== undefined || (means.maySearch(test.lane) && ledger.map.ownSites(test).length > 0));
  let unsettled: Suspect[] = [];
  const inTests = async (ask: Perform): Promise<void> =>
    void (unsettled = await settleInTests(suspects.filter(isInTest), means, ask));
  await inStep([inTests, ...byLane(suspects.filter((suspect) => !isInTest(suspect)))], perform);
  await inStep(byLane(unsettled), perform);
  // What no site of its own file explains may come from a global set-up, or from another file of its lane.
  const elsewhere = searches
    .flatMap((search) => [...search.elsewhere])
    .map((suspect): Suspect => ({ ...suspect, company: 'suite' }));
  if (elsewhere.length > 0) await new LaneSearch(WHOLE_RUN, ledger, perform, () => false).run(elsewhere, passes);

  // A test that always fails with all sites off, but never untouched, is upset by the instrumentation itself.
  const upset = searches.flatMap((search) => [...search.upset]);
  const sound = upset.length > 0 ? await controls.passesAgain(upset.map(([{ test }]) => test)) : undefined;
  for (const [{ test }, failures] of upset)
    ledger.doubt(test, failures === 2 && sound?.has(test.id) ? 'disturbed' : 'flaky');
}
