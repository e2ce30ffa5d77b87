import { createReport, type Report } from '../report/finding.js';
import { findingsOf, problemsOf } from '../shuffle/findings.js';
import { Investigation } from '../shuffle/investigation.js';
import { DEFAULT_SEED } from '../shuffle/defaults.js';
import { planPasses, type Pass } from '../shuffle/passes.js';
import { MARKED } from '../shuffle/protocol.js';
import type { RunResult } from '../shuffle/run-result.js';
import { requireTestCommand } from '../shuffle/test-command.js';
import { testOrderFindings } from '../shuffle/test-order/findings.js';
import { TestOrderSearch } from '../shuffle/test-order/search.js';
import { TestRuns, type RunOptions } from '../shuffle/test-runs.js';
import { workingDirectory, type CommandOptions, type ShuffleOptions } from './options.js';

const REORDERS_TESTS = ['Vitest', 'Jest', 'Mocha'];

export function runOptionsOf(options: CommandOptions): RunOptions {
  const cwd = workingDirectory(options);
  const { only, includeDeps = [], timeout, signal } = options;
  return { cwd, command: requireTestCommand(cwd, options.command), only, includeDeps, timeout, signal };
}

function describePass({ seed, order }: Pass, { reaches }: RunResult): string {
  const sites = new Map(reaches.filter(({ several }) => several).map(({ site, source }) => [site, source.label]));
  const rows = [...sites].map(([site, label]) =>
    site.startsWith(MARKED) ? `  ${site.slice(1)}  ${label}, marked @ordered` : `  ${site}  ${label}`,
  );
  return [`seed ${seed}, order ${order}, sites reached with two or more items: ${sites.size}`, ...rows.sort()].join(
    '\n',
  );
}

/** The report, with every origin that a test reached. */
export async function shuffleAndTrace(
  options: ShuffleOptions,
): Promise<{ report: Report; reached: ReadonlySet<string> }> {
  const runOptions = runOptionsOf(options);
  const { seed = DEFAULT_SEED, runs, order, budget, onProgress, onDebug } = options;
  return TestRuns.using(runOptions, async (testRuns) => {
    const onPass = (pass: Pass, run: RunResult): void => onDebug?.(describePass(pass, run));
    const outcome = await new Investigation(testRuns, {
      passes: planPasses(seed, runs, order),
      budget,
      onProgress,
      onPass,
    }).run();
    const [first] = outcome.passRuns;
    const reaches = outcome.passRuns.flatMap((run) => run.reaches).filter(({ site }) => !site.startsWith(MARKED));
    const reordersTests = options.tests === true && seed !== 0;
    const canReorder = REORDERS_TESTS.includes(first?.runner ?? '');
    const dependences =
      reordersTests && canReorder
        ? await new TestOrderSearch(testRuns, { seed, budget, onProgress }, outcome.doubts).run()
        : [];
    const findings = [...findingsOf(outcome, runOptions), ...testOrderFindings(dependences, runOptions)];
    const refusal =
      reordersTests && !canReorder
        ? [{ file: '', message: `The tests were not reordered: --tests works with ${REORDERS_TESTS.join(', ')}.` }]
        : [];
    const report = createReport(findings, [...problemsOf(outcome, runOptions.cwd), ...refusal], {
      seed,
      ...(first?.runner && { runner: first.runner }),
      tests: first?.testCount ?? 0,
      passes: outcome.passRuns.length,
      runs: testRuns.count,
      sitesShuffled: new Set(reaches.filter(({ several }) => several).map(({ site }) => site)).size,
    });
    return { report, reached: new Set(reaches.map(({ site }) => site)) };
  });
}

/** Reruns the tests in other orders, and traces each failure to the line where its order arises. */
export async function shuffle(options: ShuffleOptions = {}): Promise<Report> {
  return (await shuffleAndTrace(options)).report;
}
