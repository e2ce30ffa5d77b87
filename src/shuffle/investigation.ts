import { isAboutOrder } from '../analysis/fixed/test-titles.js';
import { InputError } from '../project/input-error.js';
import type { Source } from '../order.js';
import { blame, type Verdict } from './blame/blame.js';
import type { Rerun } from './blame/experiments.js';
import { SiteMap } from '../runtime/search/site-map.js';
import { Controls, filesOf, type Health } from './controls.js';
import { defaultBudget } from './defaults.js';
import { Excuses } from './excuses.js';
import { oneSidedFailures } from './one-sided.js';
import type { Pass } from './passes.js';
import { WHOLE_RUN, type Sample, type SiteId } from '../runtime/protocol.js';
import { COMMAND_ID, type RunResult, type Test, type TestId } from './run-result.js';
import { ownFailure, startFailure, unseenMessage } from './start-failure.js';
import type { RunRequest, TestRuns } from './test-runs.js';

/** One test that one site breaks. */
export interface Breakage {
  test: Test;
  pass: Pass;
  sites: SiteId[];
  witness: readonly SiteId[];
  source: Source;
  sample: Sample | undefined;
}

/** Why a failing test has no verdict. */
export type Doubt = Exclude<Health, 'healthy'> | 'unrepeatable' | 'unexplained' | 'out-of-time';

export interface Outcome {
  breakages: Breakage[];
  doubts: Map<TestId, { test: Test; doubt: Doubt }>;
  /** The runs of the passes. The first is of the whole suite. */
  passRuns: RunResult[];
  /** How many more tests ran without the shuffle than in any pass, as when a failure ends the command. */
  testsCutOff: number;
}

export interface InvestigationOptions {
  passes: readonly Pass[];
  /** Seconds that the search for causes may take in all. */
  budget?: number | undefined;
  /** Run only these test files. */
  files?: readonly string[] | undefined;
  /** A shard, or the tests of a change, may be none. */
  mayBeEmpty?: boolean | undefined;
  onProgress?: ((message: string) => void) | undefined;
  onPass?: ((pass: Pass, run: RunResult) => void) | undefined;
}

const count = (tests: readonly unknown[]): string => `${tests.length} failing test${tests.length === 1 ? '' : 's'}`;

/** Runs the passes, confirms what fails, and finds its causes. */
export class Investigation {
  private readonly outcome: Outcome = { breakages: [], doubts: new Map(), passRuns: [], testsCutOff: 0 };
  private readonly controls: Controls;
  private secondsSearched = 0;

  constructor(
    private readonly runs: TestRuns,
    private readonly options: InvestigationOptions,
  ) {
    this.controls = new Controls(runs);
  }

  async run(): Promise<Outcome> {
    const { passes, onProgress, onPass } = this.options;
    let { files } = this.options;
    for (const [index, pass] of passes.entries()) {
      const label = `Pass ${index + 1} of ${passes.length} (${pass.order})`;
      onProgress?.(`${label}: running the tests`);
      const run = await this.runPass(pass, files, index === 0);
      this.outcome.passRuns.push(run);
      onPass?.(pass, run);
      // With part of the suite left out, a wrapper's coverage threshold may fail the command for no fault of order.
      const isPartial = run.runner !== undefined && Boolean(files ?? this.runs.options.unaffected);
      const failures = run.failures.filter(({ id }) => id !== COMMAND_ID || !isPartial || run.process.timedOut);
      await this.examine(pass, run, failures, (step) => onProgress?.(`${label}: ${step}`));
      if (index > 0) continue;
      await this.requireTests(run, pass);
      files = this.filesWorthRepeating(run) ?? files;
      if (files?.length === 0) break;
    }
    const most = Math.max(...this.outcome.passRuns.map(({ testCount }) => testCount));
    return { ...this.outcome, testsCutOff: Math.max(0, this.controls.mostTests - most) };
  }

  private async runPass(pass: Pass, files: readonly string[] | undefined, isFirst: boolean): Promise<RunResult> {
    const request: RunRequest = { ...pass, switches: { [WHOLE_RUN]: 'all' }, files };
    const run = await this.runs.run(request);
    if (!isFirst || run.steps === 0 || run.testCount === 0) return run;
    // A failure ends a script, and only a plain run shows whether more runners would have followed.
    await this.controls.examine(run.failures);
    return this.runs.steps > run.steps ? this.runs.run(request) : run;
  }

  /** A clean result must mean that something was checked. */
  private async requireTests(run: RunResult, { seed }: Pass): Promise<void> {
    const command = `\`${this.runs.options.command.join(' ')}\``;
    const isEmpty = run.testCount === 0 && run.process.status === 0;
    // Only a runner can say that it has nothing to run. Silence may be a cache, or a script that never reached one.
    if (isEmpty && this.options.mayBeEmpty && run.hasEnded && run.unseen.size === 0) return;
    if (isEmpty && run.unseen.size > 0) throw new InputError(unseenMessage(run.unseen));
    if (isEmpty && (run.runner || run.files.size === 0))
      throw new InputError(`${command} ran no test. ${run.lastWords}`);
    const failsUnshuffled = this.outcome.doubts.get(COMMAND_ID)?.doubt === 'failing';
    const hasStarted = run.testCount > 0 || this.outcome.breakages.length > 0;
    if (!hasStarted && !isEmpty && (run.runner || run.files.size === 0 || failsUnshuffled))
      throw await startFailure(this.runs, run);
    const fault = failsUnshuffled && !run.process.timedOut ? await ownFailure(this.runs, run) : undefined;
    if (fault) throw fault;
    if (run.files.size === 0 && run.testCount > 0 && seed !== 0) {
      throw new InputError(
        `${command} loads its code in a way that orderproof cannot instrument, so nothing was shuffled`,
      );
    }
  }

  /** A file that reached no site with several items would run exactly the same again. */
  private filesWorthRepeating(run: RunResult): string[] | undefined {
    if (run.process.timedOut && this.outcome.doubts.has(COMMAND_ID)) return [];
    const lanes = [run, ...this.controls.instrumentedRuns].flatMap(({ reaches }) =>
      reaches.filter(({ several }) => several).map(({ lane }) => lane),
    );
    // A file that hangs or crashes by itself would do so in every pass.
    const isBroken = (lane: string): boolean =>
      [...this.outcome.doubts.values()].some(
        ({ test, doubt }) => test.lane === lane && test.titles.length === 0 && doubt === 'failing',
      );
    return lanes.includes(WHOLE_RUN) ? undefined : [...new Set(lanes)].filter((lane) => !isBroken(lane));
  }

  private async examine(
    pass: Pass,
    run: RunResult,
    failures: readonly Test[],
    say: (step: string) => void,
  ): Promise<void> {
    const excuses = new Excuses(failures);
    const open = excuses.unmarked.filter((test) => !this.outcome.doubts.has(test.id));
    if (open.length === 0) return;
    say(`rerunning ${count(open)} without the shuffle`);
    await this.controls.examine(open);
    const healthy = open.filter((test) => {
      const health = this.controls.healthOf(test);
      return health === 'healthy' || this.doubt(test, health);
    });
    if (healthy.length === 0) return;
    say(`confirming ${count(healthy)}`);
    const again = await this.runs.run({ ...pass, switches: { [WHOLE_RUN]: 'all' }, files: filesOf(healthy) });
    const repeated = healthy.filter((test) => again.failed(test.id) || this.doubt(test, 'unrepeatable'));
    const isBlamed = ({ id }: Test): boolean => this.outcome.breakages.some(({ test }) => test.id === id);
    const accused = repeated.filter((test) => !isBlamed(test) && !test.titles.some(isAboutOrder));
    const cleared = await oneSidedFailures(this.runs, pass, accused);
    const confirmed = repeated.filter(({ id }) => !cleared.has(id));
    const map = new SiteMap(run, this.controls.instrumentedRuns);
    const suspects = confirmed.map((test) => ({
      test,
      onlyUnspecified: test.titles.some(isAboutOrder),
      alreadyBlamed: this.outcome.breakages
        .filter((breakage) => breakage.test.id === test.id)
        .map(({ sites }) => sites[0]!),
    }));
    const rerun = this.rerunUnder(pass, say);
    const inLanes = await blame(
      suspects.filter(({ test }) => test.lane !== WHOLE_RUN),
      map,
      rerun,
    );
    // What no site of its own file explains may come from a global set-up. Those switches apply to every lane.
    const isOpen = ({ explained, complete }: Verdict): boolean => complete && !explained;
    const unplaced = inLanes
      .filter(isOpen)
      .map(({ suspect }) => ({ ...suspect, test: { ...suspect.test, lane: WHOLE_RUN, scope: undefined } }));
    const overall = await blame([...suspects.filter(({ test }) => test.lane === WHOLE_RUN), ...unplaced], map, rerun);
    for (const verdict of [...inLanes.filter((verdict) => !isOpen(verdict)), ...overall])
      this.accept(verdict, pass, map, excuses);
  }

  private get budget(): number {
    return this.options.budget ?? defaultBudget(this.outcome.passRuns[0]!.process.seconds);
  }

  private rerunUnder(pass: Pass, say: (step: string) => void): Rerun {
    let reruns = 0;
    return async (switches, tests) => {
      if (this.secondsSearched >= this.budget) return undefined;
      say(`looking for the cause of ${count(tests)}, rerun ${++reruns}`);
      const result = await this.runs.run({ ...pass, switches: Object.fromEntries(switches), files: filesOf(tests) });
      this.secondsSearched += result.process.seconds;
      return result;
    };
  }

  private accept({ suspect, causes, explained, complete }: Verdict, pass: Pass, map: SiteMap, excuses: Excuses): void {
    const { test, alreadyBlamed } = suspect;
    for (const { sites, witness, run } of causes) {
      const site = sites[0]!;
      const failure = run?.tests.get(test.id) ?? test;
      if (alreadyBlamed.includes(site) || excuses.failsUnderMark(failure)) continue;
      if (excuses.isFallout(test, site, map)) continue;
      const sample = run?.sampleOf(failure, site);
      this.outcome.breakages.push({ test: failure, pass, sites, witness, source: map.sources.get(site)!, sample });
    }
    if (!complete) this.doubt(test, 'out-of-time');
    else if (!explained) this.doubt(test, 'unexplained');
  }

  private doubt(test: Test, doubt: Doubt): false {
    this.outcome.doubts.set(test.id, { test, doubt });
    return false;
  }
}
