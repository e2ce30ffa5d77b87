import { resolve } from 'node:path';
import { InputError } from '../project/input-error.js';
import { formatPlace } from '../order.js';
import { diffOf } from '../fix/diff.js';
import { Fixer } from '../fix/fixer.js';
import { keyOf } from '../fix/repair.js';
import { assertionsAt } from '../fix/sightings.js';
import { Trials } from '../fix/trials.js';
import { changesOf } from '../fix/workspace.js';
import { createReport, type Finding } from '../report/finding.js';
import type { FixReport, LeftFinding } from '../report/fix-report.js';
import { joinFindings } from '../report/join.js';
import { Linter } from '../lint/linter.js';
import { filesOf } from '../shuffle/run-result.js';
import { DEFAULT_SEED } from '../shuffle/defaults.js';
import { findingsOf, problemsOf } from '../shuffle/findings.js';
import { Investigation } from '../shuffle/investigation.js';
import { planPasses } from '../shuffle/passes.js';
import { findTestCommand } from '../shuffle/test-command.js';
import { TestRuns } from '../shuffle/test-runs.js';
import { withNotes } from './notes.js';
import { withConfig, workingDirectory, type CheckOptions, type CommonOptions, type GateOptions } from './options.js';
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
  return runsTests
    ? TestRuns.using(runOptionsOf(options), (runs) => fixWith(runs, linter, selection, options))
    : fixWith(undefined, linter, selection, options);
}

async function fixWith(
  runs: TestRuns | undefined,
  linter: Linter,
  { files, problems: unread }: Selection,
  options: FixOptions,
): Promise<FixReport> {
  const { seed = DEFAULT_SEED, style, product, dryRun, budget, onProgress } = options;
  const cwd = workingDirectory(options);
  const passes = planPasses(seed, options.runs, options.order);
  const say = (message: string): void => onProgress?.(message);
  say('Running the tests');
  const trials = runs && (await Trials.begin(runs, passes));
  if (trials && trials.baseline.testCount === 0 && (trials.baseline.runner || trials.baseline.process.status !== 0)) {
    throw new InputError(
      `\`${runs.options.command.join(' ')}\` ran no test, so no repair could be verified (--no-verify skips that). ${trials.baseline.lastWords}`,
    );
  }
  const fixer = new Fixer(linter, files, {
    cwd,
    style,
    product,
    trials,
    verify: options.verify !== false && !dryRun,
    say,
  });

  /** Traces the tests that fail when shuffled to their causes. */
  const findCauses = async (): Promise<Finding[]> => {
    if (!runs || fixer.failures.length === 0) return [];
    const outcome = await new Investigation(runs, {
      passes,
      budget,
      repeats: options.repeats,
      onProgress,
      files: filesOf(fixer.failures.map(({ test }) => test)),
    }).run();
    fixer.problems.push(...problemsOf(outcome, cwd, options.ignore));
    return findingsOf(outcome, runs.options);
  };

  await fixer.findFailures();
  const causes = product ? await findCauses() : [];
  const summary = { filesLinted: files.length, ...(trials && { seed, tests: trials.baseline.testCount }) };
  const finish = (findings: LeftFinding[], rest: Pick<FixReport, 'fixes' | 'diff'>): FixReport => {
    const judged = withNotes({ problems: [...unread, ...fixer.problems], summary }, options);
    return { ...createReport(findings, judged.problems, judged.summary), findings, ...rest };
  };
  if (dryRun) {
    const repairs = await fixer.propose(causes);
    const settled = new Set(repairs.flatMap(({ keys }) => keys));
    const diff = [...changesOf(repairs).values()].map(({ module, text }) => diffOf(cwd, module, text)).join('');
    const fixes = repairs.map(({ shown }) => ({ ...shown, verified: false }));
    return finish(leftOver(fixer, [], cwd, settled), { fixes, diff });
  }
  await fixer.run(causes);
  const findings = leftOver(fixer, await findCauses(), cwd, new Set());
  const failing = trials?.baseline.failures.map((test) => [test.id, { test, doubt: 'failing' }] as const);
  fixer.problems.push(...problemsOf({ breakages: [], doubts: new Map(failing), passRuns: [], testsCutOff: 0 }, cwd));
  return finish(findings, { fixes: fixer.fixes });
}

/** What is still there, each with the reason why. */
function leftOver(fixer: Fixer, causes: readonly Finding[], cwd: string, settled: ReadonlySet<string>): LeftFinding[] {
  const reasons = new Map<string, string | undefined>();
  const linted = fixer.lint();
  const statics = linted.flatMap(({ analysis: { module }, results }) =>
    results.flatMap(({ finding, reliance }) => {
      const key = keyOf(module, reliance.node.range);
      reasons.set(formatPlace(finding), fixer.reasons.get(key) ?? reliance.advice);
      return settled.has(key) ? [] : finding;
    }),
  );
  const reasonAtFailure = ({ file, line }: Finding): string | undefined => {
    const analysis = linted.find(({ analysis: { module } }) => module.file === resolve(cwd, file))?.analysis;
    return (
      analysis &&
      assertionsAt(analysis, line)
        .map(({ call }) => fixer.reasons.get(keyOf(analysis.module, call.range)))
        .find(Boolean)
    );
  };
  const joined = joinFindings(statics, causes, () => false).map((finding): Finding =>
    finding.status === 'confirmed' ? finding : { ...finding, status: 'static' },
  );
  return createReport(joined, [], {}).findings.map((finding) => ({
    ...finding,
    reason:
      reasons.get(formatPlace(finding)) ??
      reasonAtFailure(finding) ??
      (fixer.ranOutOfRounds
        ? 'Each round of repairs uncovered more failures. Run fix again, or mark the origin @ordered if its order is meant.'
        : 'No edit was found that takes the order, and nothing else, out of this test. Sort where it arises, or mark it @ordered.'),
  }));
}
