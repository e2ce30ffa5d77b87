import { defaultBudget } from './defaults.js';
import { Investigation, type InvestigationOptions } from './investigation.js';
import { isOutOfTime, withOpenFailures, type Outcome } from './outcome.js';
import { testOrderFindings } from './test-order/findings.js';
import { canReorder } from './test-order/requests.js';
import { TestOrderSearch, type Dependence } from './test-order/search.js';
import { TestRuns, type RunOptions } from './test-runs.js';
import type { Summary } from '../report/finding.js';

export interface ExaminationOptions extends InvestigationOptions {
  /** Also run the files and their tests in other orders, where the runner can. */
  reordersTests: boolean;
}

export interface Examination extends Outcome, Pick<Summary, 'partial'> {
  dependences: Dependence[];
  /** Runs of the test command. */
  runs: number;
  /** The tests that had ended in a first pass that was interrupted. */
  testsBegun?: number | undefined;
}

/** The passes, the search for causes and the orders of tests. Once the signal aborts, it gives what is known by then. */
export async function examine(runOptions: RunOptions, options: ExaminationOptions): Promise<Examination> {
  let soFar: (() => Examination) | undefined;
  try {
    return await TestRuns.using(runOptions, async (runs) => {
      const investigation = new Investigation(runs, options);
      const resultOf = (outcome: Outcome, dependences: Dependence[] = []): Examination => ({
        ...outcome,
        dependences,
        runs: runs.count,
        ...(isOutOfTime(outcome) && { partial: 'budget' }),
      });
      soFar = () => ({ ...resultOf(investigation.soFar()), testsBegun: runs.underWay?.progress.tests });
      const outcome = await investigation.run();
      const first = outcome.passRuns[0]!;
      const search = new TestOrderSearch(
        runs,
        first,
        {
          seed: options.passes[0]!.seed,
          budget: options.budget ?? defaultBudget(first.process.seconds),
          onProgress: options.onProgress,
          onFound: (dependence) => runOptions.onCause?.(testOrderFindings([dependence], runOptions)[0]!),
        },
        outcome.doubts,
      );
      soFar = () => resultOf(withOpenFailures(outcome, [...search.open]), search.found);
      const mayReorder = options.reordersTests && canReorder(first);
      return resultOf(outcome, mayReorder ? await search.run() : []);
    });
  } catch (error) {
    if (!runOptions.signal?.aborted || !soFar) throw error;
    return { ...soFar(), partial: 'interrupted' };
  }
}
