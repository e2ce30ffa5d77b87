import { InputError } from '../project/input-error.js';
import { compareWithBaseline, entriesOf } from '../report/baseline/compare.js';
import { DEFAULT_BASELINE, readBaseline, writeBaseline } from '../report/baseline/file.js';
import { isCoveredBy } from '../report/baseline/staleness.js';
import { withCauses } from '../report/causes.js';
import { reportOf, withoutAcquittals, type Evidence } from '../report/evidence.js';
import { exitStatusOf, isStatus, type Report } from '../report/finding.js';
import { condensed } from '../report/unread.js';
import { workingDirectory, type CommandOptions, type GateOptions } from './options.js';
import { rejectIfInterrupted, withoutAccepted } from './partial.js';
import { recover } from './recovery.js';
import { keepRun, openCauses } from './review/last-run.js';

function requireConsistent({ baseline, updateBaseline, pruneBaseline, shard, failOn = [] }: GateOptions): void {
  if (failOn.includes('none') && failOn.some((word) => word !== 'none'))
    throw new InputError('--fail-on none goes with no other word');
  if (!updateBaseline && !pruneBaseline) return;
  if (shard) throw new InputError('a shard cannot write the baseline; do that with `orderproof merge`');
  if (baseline === false) throw new InputError('there is no baseline to write with --no-baseline');
}

/** A gate that cannot fail must not pass for one that holds. */
function warnIfNothingCanFail({ failOn = [], onWarning }: GateOptions, { reached }: Evidence): void {
  const statuses = failOn.filter(isStatus);
  if (statuses.length === 0 || statuses.some((status) => (status === 'static') === !reached)) return;
  const why = reached ? 'a shuffle leaves no finding static' : 'without a shuffle every finding is static';
  onWarning?.(`no finding can fail this run, since ${why}, and --fail-on names only ${statuses.join(', ')}`);
}

/** Gathers evidence, and judges it against the baseline and `failOn`. */
export async function judge<Options extends GateOptions & Pick<CommandOptions, 'signal' | 'onCause' | 'onPartial'>>(
  options: Options,
  gather: (options: Options) => Evidence | Promise<Evidence>,
): Promise<Report> {
  requireConsistent(options);
  const { baseline: file = DEFAULT_BASELINE, shard, failOn } = options;
  let { updateBaseline, pruneBaseline } = options;
  const cwd = workingDirectory(options);
  recover(options);
  // Read first, so that a damaged one is reported before a long run.
  const stored = file === false ? undefined : readBaseline(cwd, file);
  if (!stored && !updateBaseline && (pruneBaseline || (options.baseline && options.baseline !== DEFAULT_BASELINE)))
    throw new InputError(`there is no baseline ${file}; --update-baseline writes one`);

  const evidence = await gather({ ...options, onCause: withoutAccepted(options.onCause, stored?.entries ?? []) });
  const { partial } = evidence.summary;
  if (partial && (updateBaseline || pruneBaseline)) {
    options.onWarning?.('the baseline was left as it is, since the report is partial');
    updateBaseline = pruneBaseline = false;
  }
  if (!partial) warnIfNothingCanFail(options, evidence);
  let report = reportOf(evidence);
  if (options.keepsRun && !shard) {
    const { modes } = evidence;
    const findings = partial ? withoutAcquittals(report.findings) : report.findings;
    const causes = updateBaseline ? [] : openCauses(cwd, findings, stored?.entries ?? [], modes);
    keepRun(cwd, options, { causes, modes, problemCount: condensed(report.problems).length });
  }
  if (file !== false && (stored || updateBaseline)) {
    const { entries, root } = stored ?? { entries: [], root: cwd };
    const { fresh, accepted, unmatched } = compareWithBaseline(report.findings, entries, cwd);
    const stale = shard || partial ? [] : unmatched.filter(isCoveredBy(evidence, cwd, root));
    const [isStale, isUnmatched] = [new Set(stale), new Set(unmatched)];
    const current = entriesOf(report.findings, evidence.modes);
    const kept = entries.filter((entry) => !isStale.has(entry) && (!updateBaseline || isUnmatched.has(entry)));
    const writes = Boolean(updateBaseline || pruneBaseline);
    if (writes) writeBaseline(cwd, file, { root, entries: updateBaseline ? [...kept, ...current] : kept });
    report = {
      ...report,
      findings: updateBaseline ? [] : fresh,
      baseline: { file, accepted: updateBaseline ? current.length : accepted, stale, written: writes },
    };
  }
  if (partial) report = { ...report, findings: withoutAcquittals(report.findings) };
  return rejectIfInterrupted(
    {
      ...withCauses(report),
      exitStatus: exitStatusOf(report, failOn),
      ...(failOn?.length && { failOn }),
      ...(shard && { shard: { ...shard, evidence } }),
    },
    options,
  );
}
