import { groupBy } from '../multimap.js';
import { WHOLE_RUN, type Lane, type Pass } from '../runtime/protocol.js';
import type { Experiment } from './blame/batch.js';
import { findCauses } from './blame/find-causes.js';
import { Ledger } from './blame/ledger.js';
import type { Breakage, Suspect } from './blame/suspect.js';
import { Budget } from './budget.js';
import { Controls } from './controls.js';
import { defaultBudget } from './defaults.js';
import { Excuses } from './excuses.js';
import { announcer } from './findings.js';
import { withOpenFailures, type Outcome } from './outcome.js';
import { COMMAND_ID, type RunResult, type Test } from './run-result.js';
import { requireTests } from './start-failure.js';
import { Survey, type Failure } from './survey.js';
import type { TestRuns } from './test-runs.js';

export interface InvestigationOptions {
  passes: readonly Pass[];
  /** Seconds that the search for causes may take in all. */
  budget?: number | undefined;
  /** Run only these test files. */
  files?: readonly string[] | undefined;
  /** A shard, or the tests of a change, may be none. */
  mayBeEmpty?: boolean | undefined;
  /** Whether a worker may run a test more than once. Default: true. */
  repeats?: boolean | undefined;
  onProgress?: ((message: string) => void) | undefined;
  onBreakage?: ((breakage: Breakage) => void) | undefined;
}

const count = (tests: readonly unknown[]): string => `${tests.length} failing test${tests.length === 1 ? '' : 's'}`;

/** Runs the passes, rules out what fails anyway, and finds the causes of the rest. */
export class Investigation {
  private readonly controls: Controls;
  private readonly excuses = new Excuses();
  private readonly ledger: Ledger;
  private readonly budget: Budget;
  private survey: Survey | undefined;
  private isSurveying = false;
  private experiments = 0;

  constructor(
    private readonly runs: TestRuns,
    private readonly options: InvestigationOptions,
  ) {
    this.controls = new Controls(runs);
    this.ledger = new Ledger(this.excuses, options.onBreakage ?? announcer(runs.options));
    // The default grows with the first run, so that run cannot spend it.
    this.budget = new Budget(options.budget ?? Infinity);
  }

  async run(): Promise<Outcome> {
    const { passes, files, repeats = true, onProgress } = this.options;
    const { ledger, controls } = this;
    const survey = new Survey(this.runs, {
      budget: this.budget,
      passes,
      files,
      repeats,
      onProgress,
      vet: (run) => this.vet(run),
    });
    [this.survey, this.isSurveying] = [survey, true];
    await survey.run();
    this.isSurveying = false;
    const first = survey.runs[0]!;
    const failures = this.excuses.withoutMarked(survey.failures);
    const open = [...groupBy(failures, ({ test }) => test.id).values()].filter((all) => !all.every(isAccountedFor));
    // A failure ends a script, and only a run that passes shows whether more runners would have followed.
    const tests =
      open.length > 0 ? open.map(([failure]) => failure!.test) : first.steps > 0 ? first.failures.slice(0, 1) : [];
    if (tests.length > 0) onProgress?.(`Rerunning ${count(tests)} without the shuffle`);
    await controls.examine(tests, (test) => !first.failed(test.id));
    if (this.runs.steps > first.steps && first.plannedSteps < this.runs.steps) return this.run();

    for (const run of survey.runs) ledger.learn(run);
    ledger.map.rank(failures.map(({ test }) => test));
    const suspects = open.flatMap((all) => this.suspectOf(all) ?? []);
    await findCauses(suspects, {
      ledger,
      controls,
      passes,
      repeats,
      inContact: this.runs.inContact,
      perform: (experiment) => this.perform(experiment, suspects),
      // Where repeats have had their try and something acts outside the tests, the cause is likely to be there.
      maySearch: (lane) =>
        !survey.runs.some(
          ({ overlapping, repeating }) =>
            overlapping.has(lane) || (repeating.has(lane) && ledger.map.ownSites({ lane }).length > 0),
        ),
    });
    const { breakages, doubts } = ledger;
    return { breakages, doubts, passRuns: survey.runs, testsCutOff: cutOff(survey.runs, controls.runs) };
  }

  /** What is known after `run` was interrupted. */
  soFar(): Outcome {
    const { breakages, doubts } = this.ledger;
    const { runs: passRuns = [], failures = [] } = this.survey ?? {};
    const latest = (this.isSurveying && this.runs.underWay?.results) || [];
    const failing = this.excuses.withoutMarked([
      ...failures.filter((failure) => !isAccountedFor(failure)),
      ...latest.filter(({ outcome }) => outcome === 'failed').map((test) => ({ test: { ...test, id: '' } })),
    ]);
    return withOpenFailures(
      { breakages, doubts, passRuns, testsCutOff: 0 },
      failing.map(({ test }) => test),
    );
  }

  /** What fails outside any test is looked at before the later passes, since it may mean that nothing can run. */
  private async vet(run: RunResult): Promise<ReadonlySet<Lane>> {
    this.budget.seconds = this.options.budget ?? defaultBudget(run.process.seconds);
    const broken = run.failures.filter(({ id, titles }) => id === COMMAND_ID || titles.length === 0);
    await this.controls.examine(broken);
    const byItself = broken.filter((test) => this.controls.healthOf(test) === 'failing');
    await requireTests(this.runs, run, {
      mayBeEmpty: this.options.mayBeEmpty === true,
      isShuffled: this.options.passes[0]!.seed !== 0,
      hasVerdict: broken.length > byItself.length,
      failsUnshuffled: byItself.some(({ id }) => id === COMMAND_ID),
    });
    // A file that hangs or crashes by itself would do so in every pass.
    return new Set(byItself.filter(({ lane }) => lane !== WHOLE_RUN || run.process.timedOut).map(({ lane }) => lane));
  }

  private suspectOf(failures: readonly Failure[]): Suspect | undefined {
    const { test } = failures.find(({ isFresh }) => isFresh) ?? failures[0]!;
    const company = this.controls.healthOf(test);
    if (company === 'failing' || company === 'absent') return void this.ledger.doubt(test, company);
    const leads = failures.flatMap(({ lead }) => lead ?? []);
    const isRepeatable = leads.length === failures.length;
    return {
      test,
      company,
      failures: [...failures],
      leads: isRepeatable ? leads : undefined,
      isRepeatable,
      hasPassed: leads.length > 0,
    };
  }

  private async perform(experiment: Experiment, suspects: readonly Suspect[]): Promise<RunResult | undefined> {
    if (this.budget.isSpent) return undefined;
    this.options.onProgress?.(`Confirming the causes of ${count(suspects)}, run ${++this.experiments}`);
    const run = await this.budget.spendOn((signal) => this.runs.run({ ...experiment, ranksAnyway: true }, { signal }));
    if (run) this.ledger.learn(run);
    return run;
  }
}

/** Repeats have shown that the test passes but for an order that it may rely on. */
const isAccountedFor = ({ lead }: Failure): boolean => lead?.causes.length === 0;

function cutOff(passRuns: readonly RunResult[], controlRuns: readonly RunResult[]): number {
  const mostByFile = (runs: readonly RunResult[]): Map<string, number> => {
    const most = new Map<string, number>();
    for (const { tests } of runs) {
      const byFile = groupBy(
        [...tests.values()].filter(({ container }) => !container),
        ({ file }: Test) => file,
      );
      for (const [file, { length }] of byFile) most.set(file, Math.max(most.get(file) ?? 0, length));
    }
    return most;
  };
  const shuffled = mostByFile(passRuns);
  return [...mostByFile(controlRuns)].reduce(
    (sum, [file, most]) => sum + Math.max(0, most - (shuffled.get(file) ?? 0)),
    0,
  );
}
