import { formatPlace } from '../order.js';
import { decisionsOf, type Choice } from '../fix/choices.js';
import { diffOf } from '../fix/diff.js';
import { Fixer } from '../fix/fixer.js';
import { filesNamedBy, readFindings, requireUnmoved } from '../fix/known-causes.js';
import { leftOver } from '../fix/left-over.js';
import { Trials } from '../fix/trials.js';
import { changesOf } from '../fix/workspace.js';
import { createReport } from '../report/finding.js';
import type { FixReport, KnownReport } from '../report/fix-report.js';
import { Linter } from '../lint/linter.js';
import { DEFAULT_SEED } from '../shuffle/defaults.js';
import { planPasses } from '../shuffle/passes.js';
import { findTestCommand } from '../shuffle/test-command.js';
import { TestRuns } from '../shuffle/test-runs.js';
import { withNotes } from './notes.js';
import { withConfig, workingDirectory, type CheckOptions, type CommonOptions, type GateOptions } from './options.js';
import { interruptedFix, rejectIfInterrupted } from './partial.js';
import { recover } from './recovery.js';
import { selectFiles, type Selection } from './selection.js';
import { runOptionsOf } from './shuffle.js';

export interface FixOptions extends Omit<
  CheckOptions,
  Exclude<keyof GateOptions, keyof CommonOptions> | 'cache' | 'cacheFile' | 'tests'
> {
  /** Default: `bag` where `orderproof` resolves from the test file, else `sort`. */
  style?: 'bag' | 'sort' | undefined;
  /** Change product code too. */
  product?: boolean | undefined;
  /** Relax tests even where others go on pinning the same origin. */
  relaxPinned?: boolean | undefined;
  /** Repair only these causes, each in the way given. */
  choices?: readonly Choice[] | undefined;
  /** The report of an earlier run, or the path of one in JSON. Its causes are taken as known, and not searched for. */
  from?: string | KnownReport | undefined;
  /** Change nothing, and return a diff. Nothing is verified. */
  dryRun?: boolean | undefined;
  /** Default: true when there is a test command. */
  verify?: boolean | undefined;
}

/** Repairs what can be repaired without weakening a test. */
export async function fix(given: FixOptions = {}): Promise<FixReport> {
  const options = withConfig(given);
  const cwd = workingDirectory(options);
  recover(options);
  const linter = new Linter({ ...options, cwd, expectsEdits: true });
  const selection = selectFiles(options);
  if (options.types) linter.typed.include(selection.files);
  // Where nothing is verified, tests run only on request, to find what the linter cannot see.
  const runsTests =
    Boolean(given.command?.length) ||
    (options.verify !== false && !options.dryRun && Boolean(options.command ?? findTestCommand(cwd)));
  if (!runsTests) return fixWith(undefined, linter, selection, options);
  const { seed = DEFAULT_SEED, budget, repeats, onProgress } = options;
  const passes = planPasses(seed, options.runs, options.order);
  let trials: Trials | undefined;
  let finished: FixReport | undefined;
  try {
    return await TestRuns.using(runOptionsOf(options), async (runs) => {
      trials = new Trials(runs, { passes, budget, repeats, onProgress });
      return (finished = await fixWith(trials, linter, selection, options));
    });
  } catch (error) {
    if (!options.signal?.aborted || !trials) throw error;
    const soFar = finished ?? unrepaired(trials, options);
    return rejectIfInterrupted(interruptedFix(soFar), options);
  }
}

/** An interruption has taken back whatever repairs were on trial. */
function unrepaired(trials: Trials, { seed = DEFAULT_SEED, ignore, dryRun }: FixOptions): FixReport {
  const { causes, problems } = trials.soFar(ignore);
  const report = createReport(causes, problems, { seed, tests: trials.testCount ?? 0, runs: trials.runs.count });
  const reason = 'The run was interrupted before a repair was made.';
  const findings = report.findings.map((finding) => ({ ...finding, reason }));
  return { ...report, findings, fixes: [], ...(dryRun && { diff: '' }) };
}

async function fixWith(
  trials: Trials | undefined,
  linter: Linter,
  { files, problems: unread }: Selection,
  options: FixOptions,
): Promise<FixReport> {
  const { seed = DEFAULT_SEED, style, product, dryRun = false, onProgress } = options;
  const cwd = workingDirectory(options);
  const known = options.from === undefined ? undefined : readFindings(cwd, options.from);
  const { causes = [], problems = [] } = known
    ? { causes: known.filter(({ status, rule }) => status === 'confirmed' && rule !== 'test-order-dependence') }
    : ((await trials?.investigate(options.ignore)) ?? {});
  const { choices, relaxPinned } = options;
  if (known) {
    const chosen = choices && decisionsOf(choices, known);
    const wanted = known.filter(({ origin }) => chosen?.has(formatPlace(origin)) ?? true);
    requireUnmoved(
      cwd,
      causes.filter((cause) => wanted.includes(cause)),
      linter.project,
    );
    trials?.assume(causes);
    const named = filesNamedBy(cwd, wanted);
    files = files.filter((file) => named.has(file));
  }
  const verify = options.verify !== false && !dryRun;
  const say = (message: string): void => onProgress?.(message);
  const fixer = new Fixer(linter, files, {
    cwd,
    style,
    product,
    relaxPinned,
    choices,
    trials,
    causes,
    knowsTests: trials !== undefined || causes.length > 0,
    verify,
    say,
  });
  await fixer.plan();
  if (!dryRun) await fixer.make();

  const findings = leftOver(fixer, causes, cwd, !dryRun);
  const summary = {
    filesLinted: files.length,
    ...(trials && {
      seed,
      ...(trials.testCount !== undefined && { tests: trials.testCount }),
      runs: trials.runs.count,
    }),
    ...(trials?.isOutOfTime && { partial: 'budget' as const }),
  };
  const judged = withNotes({ problems: [...unread, ...problems, ...fixer.problems], summary }, options);
  const report = { ...createReport(findings, judged.problems, judged.summary), findings, fixes: fixer.fixes };
  if (!dryRun) return report;
  const diffs = [...changesOf(fixer.repairs).values()].map(({ module, text }) => diffOf(cwd, module, text));
  return { ...report, diff: diffs.join('') };
}
