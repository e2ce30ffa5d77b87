import { groupBy } from '../multimap.js';
import { nameOfPass, UNSHUFFLED, WHOLE_RUN } from '../runtime/protocol.js';
import type { Lane, LanePlan, Pass, Plan, SiteId, Trial, ValueRecord } from '../runtime/protocol.js';
import { nameOf } from '../shuffle/replay-command.js';
import type { RunResult, Test } from '../shuffle/run-result.js';
import type { TestRuns } from '../shuffle/test-runs.js';
import type { Observation } from './sightings.js';

export interface ObservationRequest {
  observe: NonNullable<Plan['observe']>;
  /** The test files to run. None means all. */
  files: readonly string[] | undefined;
  /** These tests pass alone, and are all that needs to run in their lanes. */
  only: readonly Test[];
  /** The sites that are thought to move the values. */
  origins: ReadonlySet<SiteId>;
  /** Those of them that are to get a sort. */
  sorted: readonly SiteId[];
  passes: readonly Pass[];
  repeats: boolean;
}

const testOf = ({ lane, scope }: { lane: Lane; scope?: string | undefined }): string => JSON.stringify([lane, scope]);

/** The lanes in which an origin acts outside the watched tests, so that a repeat of those would not move it. */
function lanesActingOnce({ reaches, links, values }: RunResult, origins: ReadonlySet<SiteId>): Set<Lane> {
  const watched = new Set(values.map(testOf));
  const lanes = new Set(values.filter(({ scope }) => scope === undefined).map(({ lane }) => lane));
  const ofSeveral = reaches.filter(({ several }) => several);
  for (const [lane, met] of groupBy(ofSeveral, (reach) => reach.lane)) {
    const inTests = new Set(met.filter((reach) => watched.has(testOf(reach))).map(({ site }) => site));
    const outside = new Set(met.filter(({ scope }) => scope === undefined).map(({ site }) => site));
    const actsOnce =
      met.some(({ site }) => origins.has(site) && (outside.has(site) || !inTests.has(site))) ||
      links.some(({ sites }) => outside.has(sites[0]) && origins.has(sites[1]));
    if (actsOnce) lanes.add(lane);
  }
  return lanes;
}

/** Shows what assertions are handed under each pass. One start does, but for the files in which repeats cannot. */
export async function observe(runs: TestRuns, request: ObservationRequest): Promise<Observation> {
  const { observe: watches, files, only, origins, passes } = request;
  const run = (trial: Trial, selection: typeof files, rest: Partial<LanePlan> = {}): Promise<RunResult> => {
    const lanes: Record<Lane, LanePlan> = { [WHOLE_RUN]: { trial, ...rest } };
    for (const { lane, scope } of only) {
      const plan = (lanes[lane] ??= { trial, ...rest });
      (plan.tests ??= {})[scope!] = trial;
    }
    return runs.run({ lanes, files: selection, observe: watches });
  };
  const first = await run(
    UNSHUFFLED,
    files,
    request.repeats && passes.length > 0 ? { repeats: { purpose: 'observe', passes } } : {},
  );
  const actingOnce = lanesActingOnce(first, origins);
  const lanes = [...new Set(first.values.map(({ lane }) => lane))];
  let values: ValueRecord[] = first.values;
  for (const pass of passes) {
    const name = nameOfPass(pass);
    const open = lanes.flatMap((lane) => {
      const left = first.repeated.find((record) => record.lane === lane)?.left[name];
      return left && !actingOnce.has(lane) && !first.overlapping.has(lane) ? left : [lane];
    });
    if (open.length === 0) continue;
    const fresh = await run({ ...pass, sites: 'all' }, open.includes(WHOLE_RUN) ? files : open);
    const seenAfresh = new Set(fresh.values.map(testOf));
    values = [...values.filter((record) => record.pass !== name || !seenAfresh.has(testOf(record))), ...fresh.values];
  }
  const shuffledSites = new Set(first.reaches.filter(({ several }) => several).map(({ site }) => site));
  const sorting: Trial = { seed: 1, order: 'by-key', sites: request.sorted, sorts: true };
  const sorted = request.sorted.length > 0 ? (await run(sorting, files)).values : [];
  const names = new Map(
    [...first.tests.values()].filter(({ scope }) => scope).map((test) => [testOf(test), nameOf(test)]),
  );
  return { values, passes, shuffledSites, sorted, nameOfTest: (record) => names.get(testOf(record)) ?? '' };
}
