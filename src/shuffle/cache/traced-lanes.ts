import { tmpdir } from 'node:os';
import { realpathSync } from 'node:fs';
import { basename, resolve, sep } from 'node:path';
import { append, groupBy } from '../../multimap.js';
import type { SourceKind } from '../../order.js';
import { isInPackages } from '../../project/resolver.js';
import { MARKED, OWN_CODE, WHOLE_RUN, type Lane, type ReachRecord } from '../../runtime/protocol.js';
import type { Examination } from '../examination.js';
import { placeOfSite } from '../findings.js';
import type { Test } from '../run-result.js';
import type { Keys } from './keys.js';

const OUTSIDE: Partial<Record<SourceKind, string>> = { files: 'a directory', rows: 'a database', env: 'process.env' };

const SYSTEM = /^\/(?:proc|sys|dev|usr\/bin)\//;

/** A test file that can be skipped by itself, or with `WHOLE_RUN` all tests. */
export interface TracedLane {
  lane: Lane;
  inputs: Set<string>;
  tests: Test[];
  reaches: ReachRecord[];
  /** Why it must run again next time, if it must. */
  objection: string | undefined;
}

function objectionsIn({ passRuns, breakages, doubts, dependences, testsCutOff }: Examination): Map<Lane, string> {
  const objections = new Map<Lane, string>();
  for (const run of passRuns) {
    for (const { lane, what } of run.recordsOf('contact')) objections.set(lane, `touches ${what}`);
    for (const { lane, source } of run.reaches)
      if (OUTSIDE[source.kind]) objections.set(lane, `touches ${OUTSIDE[source.kind]}`);
    if (run.unseen.size > 0 || testsCutOff > 0) objections.set(WHOLE_RUN, 'has tests that were not shuffled');
  }
  const failing = [...breakages, ...doubts.values()].map(({ test }) => test);
  for (const { lane } of [...failing, ...dependences.map(({ victim }) => victim)]) objections.set(lane, 'is not clean');
  return objections;
}

/** By lane, with what all lanes share under `WHOLE_RUN`. */
function inputsIn({ passRuns }: Examination, keys: Keys, lanes: ReadonlySet<Lane>): Map<Lane, string[]> {
  const temporary = realpathSync(tmpdir()) + sep;
  // Outside the project, tools also read their own caches, and ask what system they are on.
  const isScratch = (file: string): boolean =>
    !file.startsWith(keys.files.top + sep) && (file.startsWith(temporary) || SYSTEM.test(file));
  const records = passRuns
    .flatMap((run) => run.recordsOf('input'))
    .filter(({ file }) => !isScratch(file) && !file.startsWith(OWN_CODE));
  const byName = groupBy([...lanes], (lane) => `${basename(lane)}.snap`);
  const inputs = new Map<Lane, string[]>([...lanes].map((lane) => [lane, [lane]]));
  const computes = new Set(records.filter(({ file }) => keys.factsOf(file).hasComputedImport).map(({ lane }) => lane));
  for (const { lane, file } of records) {
    // A runner reads a test file and its snapshots before that lane begins, and so while another seems to last.
    const owners = lanes.has(file) && !(lane && computes.has(lane)) ? [file] : byName.get(basename(file));
    for (const owner of owners ?? (lane === undefined ? [] : [lane])) append(inputs, owner, file);
  }
  const claimed = new Set([...inputs.values()].flat());
  const loaded = [...records.map(({ file }) => file), ...passRuns.flatMap((run) => [...run.files])];
  for (const file of loaded) if (!claimed.has(file) || isInPackages(file)) append(inputs, WHOLE_RUN, file);
  return inputs;
}

/** What the passes have shown of each lane, for the cache. Without a lane that was traced by itself, all are one. */
export function tracedLanes(examination: Examination, keys: Keys, cwd: string, isWhole: boolean): TracedLane[] {
  const { passRuns } = examination;
  const first = passRuns[0]!;
  const traced = new Set(first.recordsOf('traced').map(({ lane }) => lane));
  const isOne = isWhole && traced.size === 0;
  const laneOf = ({ lane }: { lane: Lane }): Lane => (isOne ? WHOLE_RUN : lane);
  const objections = objectionsIn(examination);
  const inputs = inputsIn(examination, keys, first.lanes);
  const tests = groupBy(
    [...first.tests.values()].filter(({ container }) => !container || !first.runner),
    laneOf,
  );
  const reaches = groupBy(
    passRuns.flatMap((run) => run.reaches).filter(({ site }) => !site.startsWith(MARKED)),
    laneOf,
  );
  const unchecked = new Set(
    passRuns.flatMap((run) => [
      ...run.skips.map(({ file }) => file),
      ...[...run.unreadQueries, ...run.unvariedQueries].map((site) => resolve(cwd, placeOfSite(site).file)),
    ]),
  );
  return [...(isOne ? [WHOLE_RUN] : traced)].map((lane) => {
    const covered = isOne ? [...new Set([...inputs.keys(), ...objections.keys()])] : [lane, WHOLE_RUN];
    const own = new Set(covered.flatMap((one) => inputs.get(one) ?? []));
    const untraced = [...own].map((file) => keys.factsOf(file).untraced).find(Boolean);
    return {
      lane,
      inputs: own,
      tests: tests.get(lane) ?? [],
      reaches: [...new Set([lane, WHOLE_RUN])].flatMap((one) => reaches.get(one) ?? []),
      objection:
        covered.map((one) => objections.get(one)).find(Boolean) ??
        (untraced && `imports ${untraced}`) ??
        ([...unchecked].some((file) => own.has(file)) ? 'loads code that was not checked' : undefined),
    };
  });
}
