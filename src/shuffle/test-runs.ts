import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { InputError } from '../project/input-error.js';
import { relativePath } from '../project/paths.js';
import type { Finding } from '../report/finding.js';
import { ADAPTERS } from '../runners/index.js';
import type { Budget } from './budget.js';
import { DEFAULT_SILENCE_SECONDS } from './defaults.js';
import { environmentBeside, environmentInto } from './environment.js';
import { depthOfNesting } from './nesting.js';
import { runProcess, type ProcessResult } from './process.js';
import {
  BUDGET_SPENT_FILE,
  PLAN_FILE,
  RECORDS_DIRECTORY,
  WHOLE_RUN,
  type Lane,
  type Pass,
  type Plan,
  type Trial,
} from '../runtime/protocol.js';
import { RecordFiles } from './record-files.js';
import { COMMAND_ID, RunResult } from './run-result.js';
import { Tally, type TestProgress } from './tally.js';
import { describeTraces, FolderState } from './traces.js';

const LEAST_SILENCE_SECONDS = 20;

export interface RunOptions extends Partial<
  Pick<
    Plan,
    'only' | 'includeDeps' | 'unorderedSources' | 'coarseClock' | 'shard' | 'unaffected' | 'cached' | 'tracesInputs'
  >
> {
  cwd: string;
  command: readonly string[];
  /** Seconds without any sign of progress after which a run counts as hung. */
  timeout?: number | undefined;
  signal?: AbortSignal | undefined;
  onProgress?: ((message: string) => void) | undefined;
  onWarning?: ((message: string) => void) | undefined;
  onTests?: ((progress: TestProgress) => void) | undefined;
  onCause?: ((cause: Finding) => void) | undefined;
}

export interface Limits {
  /** Bounds the searches in the workers. */
  budget?: Budget | undefined;
  /** Ends this run alone. */
  signal?: AbortSignal | undefined;
}

export type RunRequest = Pick<
  Plan,
  'lanes' | 'files' | 'observe' | 'ranksAnyway' | 'refills' | 'testOrder' | 'fileOrder'
> & {
  instrument?: boolean;
};

export const UNTOUCHED: RunRequest = { lanes: {}, instrument: false };

/** The same trial in every lane. */
export const everywhere = ({ seed, order }: Pass, sites: Trial['sites'] = 'all'): RunRequest => ({
  lanes: { [WHOLE_RUN]: { trial: { seed, order, sites } } },
});

/** Runs the test command under one plan after another. All its files live in one temporary directory. */
export class TestRuns {
  count = 0;
  /** The most runners that the command has started. */
  steps = 0;
  /** Of the run that has begun and not come to its end. */
  underWay: Tally | undefined;
  /** By selection of files. */
  private readonly testCounts = new Map<string, number>();
  private moreOptions: string | undefined;
  private selfContained: string[] = [];
  /** The lanes whose tests have changed something outside their process. */
  readonly inContact = new Set<Lane>();
  private failsAnyway = false;
  /** The project's files before the first shuffled run since the last plain one of the whole suite. */
  private beforeShuffle: FolderState | undefined;
  private readonly ownEdits = new Set<string>();
  private readonly depth = depthOfNesting();
  private mayImportModules = true;
  private usualSilence: number | undefined;
  /** Only the native call spells out a short name of Windows, such as `RUNNER~1`, which Vite refuses to read. */
  private readonly directory = realpathSync.native(mkdtempSync(join(tmpdir(), 'orderproof-')));
  private readonly cacheDirectory = join(this.directory, 'cache');

  constructor(readonly options: RunOptions) {
    mkdirSync(this.cacheDirectory);
  }

  static async using<Result>(options: RunOptions, work: (runs: TestRuns) => Promise<Result>): Promise<Result> {
    const runs = new TestRuns(options);
    const remove = (): void => rmSync(runs.directory, { recursive: true, force: true, maxRetries: 3 });
    process.once('exit', remove);
    try {
      const result = await work(runs);
      await runs.eraseTraces();
      return result;
    } finally {
      process.off('exit', remove);
      remove();
      if (options.signal?.aborted) runs.warnOfTraces();
    }
  }

  async run(request: RunRequest, limits: Limits = {}): Promise<RunResult> {
    const { cwd, command } = this.options;
    const { budget } = limits;
    const signal = AbortSignal.any([this.options.signal ?? [], limits.signal ?? []].flat());
    signal.throwIfAborted();
    const { directory, plan } = this.prepare(request);
    const { silenceSeconds } = plan;
    const lanes = Object.values(request.lanes);
    const isWhole = !request.files && lanes.every(({ tests }) => !tests);
    const isPlain =
      !request.testOrder &&
      lanes.every(({ repeats }) => !repeats) &&
      lanes.every(({ trial, tests = {} }) => [trial, ...Object.values(tests)].every(({ seed }) => seed === 0));
    if (!isPlain || !isWhole) this.beforeShuffle ??= new FolderState(cwd);
    const selection = lanes.every(({ tests }) => !tests) ? JSON.stringify(request.files ?? 'all') : undefined;
    const tally = (this.underWay = new Tally(selection ? this.testCounts.get(selection) : undefined));
    const recordFiles = new RecordFiles(join(directory, RECORDS_DIRECTORY), (record) => {
      tally.see(record);
      budget?.see(record);
    });
    const progress = (): number => {
      const bytes = recordFiles.readOn();
      if (budget?.isSpent) writeFileSync(join(directory, BUDGET_SPENT_FILE), '');
      this.options.onTests?.(tally.progress);
      return bytes;
    };
    progress();
    const env = environmentInto(directory, cwd);
    const result = await runProcess(command, {
      cwd,
      env: { ...env, NODE_OPTIONS: `${env['NODE_OPTIONS']} ${this.moreOptions ?? ''}`.trim() },
      silenceSeconds,
      progress,
      signal,
    }).finally(() => {
      recordFiles.readOn();
      budget?.endSearches();
    });
    const records = recordFiles.all();
    this.underWay = undefined;
    if (isPlain && isWhole) this.beforeShuffle = undefined;
    rmSync(directory, { recursive: true, force: true, maxRetries: 3 });
    const [mending] = this.moreOptions
      ? []
      : ADAPTERS.flatMap((adapter) => adapter.optionsToMend?.(result.stderr) ?? []);
    if (mending) {
      this.moreOptions = mending;
      return this.run(request, limits);
    }
    for (const record of records) if (record.type === 'refusal') throw new InputError(record.message);
    const run = new RunResult(records, result, plan);
    if (selection) this.testCounts.set(selection, run.testCount);
    for (const record of records)
      if (record.type === 'outside-change' || (record.type === 'reach' && record.source.kind === 'rows'))
        this.inContact.add(record.lane);
    this.steps = Math.max(this.steps, run.steps);
    if (
      isPlain &&
      !plan.instrument &&
      lanes.every(({ tests }) => !tests) &&
      run.failures.some(({ id }) => id !== COMMAND_ID)
    )
      this.failsAnyway = true;
    if (result.timedOut || !isWhole || run.testCount === 0) return run;
    this.selfContained = records.flatMap((record) => (record.type === 'self-contained' ? record.file : []));
    this.usualSilence ??= result.longestSilenceSeconds;
    if (plan.instrument && !run.failed(COMMAND_ID))
      this.mayImportModules = records.some((record) => record.type === 'loaded' && record.hook === 'import');
    return run;
  }

  /** A change to these files is ours, and no trace of the tests. */
  expectEdits(files: Iterable<string>): void {
    for (const file of files) this.ownEdits.add(file);
  }

  /** Runs the command exactly as the user would. */
  runBare(): Promise<ProcessResult> {
    const { cwd, command, signal } = this.options;
    const { directory, plan } = this.prepare(UNTOUCHED);
    const env = environmentBeside(directory, cwd);
    this.beforeShuffle = undefined;
    return runProcess(command, { cwd, env, silenceSeconds: plan.silenceSeconds, progress: () => 0, signal });
  }

  private prepare(request: RunRequest): { directory: string; plan: Plan } {
    const { cwd, command, only, includeDeps = [], shard, unaffected } = this.options;
    const directory = join(this.directory, `run-${++this.count}`);
    mkdirSync(join(directory, RECORDS_DIRECTORY), { recursive: true });
    const plan: Plan = {
      root: cwd,
      command,
      depth: this.depth,
      steps: this.steps,
      inContact: [...this.inContact],
      selfContained: this.selfContained,
      failsAnyway: request.files !== undefined && this.failsAnyway,
      cacheDirectory: this.cacheDirectory,
      instrument: true,
      only,
      includeDeps,
      coarseClock: this.options.coarseClock,
      unorderedSources: this.options.unorderedSources,
      shard,
      unaffected: request.files ? undefined : unaffected,
      cached: this.options.cached,
      // The passes show it. Later runs repeat parts of them.
      tracesInputs: this.options.tracesInputs && request.instrument !== false && !request.ranksAnyway,
      mayImportModules: this.mayImportModules,
      silenceSeconds: this.silenceSeconds,
      ...request,
    };
    writeFileSync(join(directory, PLAN_FILE), JSON.stringify(plan));
    return { directory, plan };
  }

  /** What tests and builds have written in a shuffled order, a plain run writes again as it always is. */
  private async eraseTraces(): Promise<void> {
    if (this.traces().length === 0) return;
    this.options.onProgress?.('The tests wrote files: running them once more, unshuffled');
    await this.run(UNTOUCHED);
  }

  private traces(): string[] {
    return this.beforeShuffle?.differences().filter((file) => !this.ownEdits.has(file)) ?? [];
  }

  private warnOfTraces(): void {
    const { cwd, onWarning } = this.options;
    const files = this.traces();
    if (files.length > 0) onWarning?.(describeTraces(files.map((file) => relativePath(cwd, file))));
  }

  /** Once the suite's pace is known, a hang need not be waited out in full. */
  private get silenceSeconds(): number {
    const fitted = this.usualSilence === undefined ? Infinity : Math.max(LEAST_SILENCE_SECONDS, this.usualSilence * 10);
    return this.options.timeout ?? Math.min(DEFAULT_SILENCE_SECONDS, fitted);
  }
}
