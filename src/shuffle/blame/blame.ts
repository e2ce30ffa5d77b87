import type { Cause, Lane, SiteId } from '../../runtime/protocol.js';
import type { SiteMap } from '../../runtime/search/site-map.js';
import type { Search } from '../../runtime/search/smallest-set.js';
import { halvesByBit } from '../../runtime/search/sole-cause.js';
import { TestSearch as AnySearch, type Question, type Suspicion } from '../../runtime/search/test-search.js';
import { append } from '../../multimap.js';
import type { RunResult, Test } from '../run-result.js';
import { Experiments, type Inquiry, type Rerun } from './experiments.js';

interface Suspect extends Suspicion {
  test: Test;
}

type TestSearch = AnySearch<Suspect>;

export interface Verdict {
  suspect: Suspect;
  /** Each with the run that shows its failure most plainly. */
  causes: (Cause & { run: RunResult | undefined })[];
  /** The failure is accounted for, even if by no new cause. */
  explained: boolean;
  /** False if the time budget ended the search, so that causes may be missing. */
  complete: boolean;
}

/** Finds the causes of all failures under one order, in shared reruns that switch whole lanes. */
export async function blame(suspects: readonly Suspect[], map: SiteMap, rerun: Rerun): Promise<Verdict[]> {
  const experiments = new Experiments(rerun);
  const lanes = new Set(suspects.map(({ test }) => test.lane));
  const fields = new Map([...lanes].map((lane) => [lane, map.laneField(lane)]));
  // A wide search covers the whole lane, for a test that is broken by what another test left in a cache.
  const start = (suspect: Suspect, wide: boolean): TestSearch => {
    const field = fields.get(suspect.test.lane)!;
    return new AnySearch(suspect, wide ? field : map.narrowed(field, suspect.test));
  };
  const settle = (searches: readonly TestSearch[], crowd?: ReadonlySet<TestSearch>): Promise<boolean> =>
    experiments.settle(
      searches.map((search) => ({
        test: search.suspect.test,
        view: search.view,
        search: search.run(crowd?.has(search)),
      })),
    );

  const narrow = suspects.map((suspect) => start(suspect, false));
  await settle(narrow, await crowdAmong(narrow, experiments));
  const proven = new Set<TestSearch>();
  await experiments.settle(
    [...lanes].flatMap((lane) => crossChecks(narrow, lane, fields.get(lane)!.groups.flat(), experiments, proven)),
  );
  const searches = narrow.map((search) =>
    search.explained && proven.has(search) ? search : start(search.suspect, true),
  );
  await settle(searches.filter((search) => !proven.has(search)));
  return searches.map(({ suspect, causes, explained, finished }) => ({
    suspect,
    causes: causes.map((cause) => ({ ...cause, run: experiments.runShowing(suspect.test, cause.witness) })),
    explained,
    complete: finished,
  }));
}

/** From this many tests in one lane, asking after every bit of their causes is cheaper than halving for each. */
const LEAST_CROWD = 6;

/** The searches that share their lane with many others, none of which the top suspects explain. */
async function crowdAmong(all: readonly TestSearch[], experiments: Experiments): Promise<Set<TestSearch>> {
  const crowded = (searches: readonly TestSearch[]): TestSearch[] => {
    const byLane = new Map<Lane, TestSearch[]>();
    for (const search of searches) append(byLane, search.suspect.test.lane, search);
    return [...byLane.values()].filter(({ length }) => length >= LEAST_CROWD).flat();
  };
  const obscure: TestSearch[] = [];
  function* sort(search: TestSearch): Search<Question, void> {
    if (yield* search.isObscure()) obscure.push(search);
  }
  await experiments.settle(
    crowded(all).map((search) => ({ test: search.suspect.test, view: search.view, search: sort(search) })),
  );
  return new Set(crowded(obscure));
}

/**
 * A test that shared its runs may have failed because of a site that was on for another test. So the lane's
 * witnesses are numbered, and switched on by each bit of their number: a test must fail exactly when one of its
 * own is on. That takes a logarithmic number of runs, where trying each alone would take one a cause.
 */
function crossChecks(
  all: readonly TestSearch[],
  lane: Lane,
  sites: readonly SiteId[],
  experiments: Experiments,
  proven: Set<TestSearch>,
): Inquiry[] {
  const searches = all.filter(({ suspect }) => suspect.test.lane === lane);
  const witnesses = [
    ...new Map(
      searches.flatMap(({ causes }) => causes.map(({ witness }) => [witness.join('\n'), witness] as const)),
    ).values(),
  ];
  const questions = halvesByBit(witnesses).flatMap((halves) => halves.map((half): Question => half.flat()));
  const view = new Set(sites);
  function* check(search: TestSearch): Search<Question, void> {
    if (!search.causes.every(({ witness }) => experiments.failedAlone(search.suspect.test, witness))) {
      for (const on of questions) {
        const shouldFail = search.causes.some(({ witness }) => witness.every((site) => on.includes(site)));
        if ((yield on) !== shouldFail) return;
      }
    }
    proven.add(search);
  }
  return searches.map((search) => ({ test: search.suspect.test, view, search: check(search) }));
}
