import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { InputError } from '../analysis/input-error.js';
import { ORDERS } from '../hash/seeded-order.js';
import { compareWithBaseline, entriesOf } from '../report/baseline/compare.js';
import { DEFAULT_BASELINE, readBaseline, writeBaseline } from '../report/baseline/file.js';
import { reportOf, type Evidence } from '../report/evidence.js';
import { exitStatusOf, type BaselineEntry, type Report } from '../report/finding.js';
import { workingDirectory, type GateOptions, type ShuffleOptions } from './options.js';

/** An entry can be called stale only by a run that would have found it. */
function isCoveredBy(
  { lintedFiles, testFiles, reached, problems }: Evidence,
  cwd: string,
): (entry: BaselineEntry) => boolean {
  const [linted, tested, troubled] = [
    new Set(lintedFiles),
    new Set(testFiles),
    new Set(problems.map(({ file }) => file)),
  ];
  const isGone = (file: string): boolean => !existsSync(resolve(cwd, file));
  return ({ file, testFile }) => {
    if (testFile === undefined) return linted.has(file) || isGone(file);
    const ran =
      reached !== undefined && (tested.has(testFile) || tested.has('')) && !troubled.has(testFile) && !troubled.has('');
    return ran || isGone(file) || isGone(testFile);
  };
}

/** Gathers evidence, and judges it against the baseline and `failOn`. */
export async function judge<Options extends GateOptions>(
  options: Options,
  gather: (options: Options) => Promise<Evidence>,
): Promise<Report> {
  const { baseline: file = DEFAULT_BASELINE, updateBaseline, pruneBaseline, shard, failOn } = options;
  const cwd = workingDirectory(options);
  const writes = Boolean(updateBaseline || pruneBaseline);
  if (writes && (shard || file === false))
    throw new InputError(
      shard
        ? 'a shard cannot write the baseline; do that with `orderproof merge`'
        : 'there is no baseline to write with --no-baseline',
    );
  // Read first, so that a damaged one is reported before a long run.
  const stored = file === false ? undefined : readBaseline(resolve(cwd, file), file);
  if (!stored && !updateBaseline && (pruneBaseline || (options.baseline && options.baseline !== DEFAULT_BASELINE)))
    throw new InputError(`there is no baseline ${file}; --update-baseline writes one`);

  const evidence = await gather(options);
  let report = reportOf(evidence);
  if (file !== false && (stored || updateBaseline)) {
    const { fresh, accepted, unmatched } = compareWithBaseline(report.findings, stored ?? []);
    // A run of fewer orders or sources cannot find all that a whole one did.
    const { only, order, runs } = options as ShuffleOptions;
    const covered = only || order || (runs ?? Infinity) < ORDERS.length ? { ...evidence, testFiles: [] } : evidence;
    const stale = shard ? [] : unmatched.filter(isCoveredBy(covered, cwd));
    const [isStale, isUnmatched] = [new Set(stale), new Set(unmatched)];
    const current = entriesOf(report.findings);
    const kept = (stored ?? []).filter((entry) => !isStale.has(entry) && (!updateBaseline || isUnmatched.has(entry)));
    if (writes) writeBaseline(resolve(cwd, file), file, updateBaseline ? [...kept, ...current] : kept);
    report = {
      ...report,
      findings: updateBaseline ? [] : fresh,
      baseline: { file, accepted: updateBaseline ? current.length : accepted, stale, written: writes },
    };
  }
  return { ...report, exitStatus: exitStatusOf(report, failOn), ...(shard && { shard: { ...shard, evidence } }) };
}
