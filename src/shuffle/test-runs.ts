import {
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { InputError } from '../analysis/input-error.js';
import { DEFAULT_SILENCE_SECONDS } from './defaults.js';
import { lacksDestination, nodeOptions } from './node-options.js';
import { runProcess } from './process.js';
import { PLAN_FILE, RECORDS_DIRECTORY, RUN_VARIABLE, type Plan, type RunRecord } from './protocol.js';
import { COMMAND_ID, RunResult } from './run-result.js';

const LEAST_SILENCE_SECONDS = 20;

export interface RunOptions extends Partial<Pick<Plan, 'only' | 'includeDeps' | 'shard' | 'unaffected'>> {
  cwd: string;
  command: readonly string[];
  /** Seconds without any sign of progress after which a run counts as hung. */
  timeout?: number | undefined;
  signal?: AbortSignal | undefined;
}

export type RunRequest = Pick<
  Plan,
  'seed' | 'order' | 'switches' | 'files' | 'observe' | 'ranksAnyway' | 'refills' | 'testOrder'
> & {
  instrument?: boolean;
};

export const UNTOUCHED: RunRequest = { seed: 0, order: 'by-key', switches: {}, instrument: false };

/** Runs the test command under one plan after another. All its files live in one temporary directory. */
export class TestRuns {
  count = 0;
  private needsDestination = false;
  private mayImportModules = true;
  private usualSilence: number | undefined;
  private readonly directory = realpathSync(mkdtempSync(join(tmpdir(), 'orderproof-')));
  private readonly cacheDirectory = join(this.directory, 'cache');

  constructor(readonly options: RunOptions) {
    mkdirSync(this.cacheDirectory);
  }

  static async using<Result>(options: RunOptions, work: (runs: TestRuns) => Promise<Result>): Promise<Result> {
    const runs = new TestRuns(options);
    try {
      return await work(runs);
    } finally {
      rmSync(runs.directory, { recursive: true, force: true, maxRetries: 3 });
    }
  }

  async run(request: RunRequest): Promise<RunResult> {
    const { cwd, command, only, includeDeps = [], shard, unaffected, signal } = this.options;
    const { silenceSeconds } = this;
    const directory = join(this.directory, `run-${++this.count}`);
    const recordsDirectory = join(directory, RECORDS_DIRECTORY);
    mkdirSync(recordsDirectory, { recursive: true });
    const plan: Plan = {
      root: cwd,
      cacheDirectory: this.cacheDirectory,
      instrument: true,
      only,
      includeDeps,
      shard,
      unaffected: request.files ? undefined : unaffected,
      mayImportModules: this.mayImportModules,
      silenceSeconds,
      ...request,
    };
    writeFileSync(join(directory, PLAN_FILE), JSON.stringify(plan));
    const recordFiles = (): string[] =>
      readdirSync(recordsDirectory)
        .sort()
        .map((name) => join(recordsDirectory, name));
    const progress = (): number => recordFiles().reduce((size, file) => size + statSync(file).size, 0);
    const result = await runProcess(command, {
      cwd,
      env: environmentFor(directory, this.needsDestination),
      silenceSeconds,
      progress,
      signal,
    });
    const records = recordFiles().flatMap(readRecords);
    rmSync(directory, { recursive: true, force: true, maxRetries: 3 });
    if (!this.needsDestination && lacksDestination(result.stderr)) {
      this.needsDestination = true;
      return this.run(request);
    }
    for (const record of records) if (record.type === 'refusal') throw new InputError(record.message);
    const run = new RunResult(records, result);
    if (result.timedOut || request.files || run.testCount === 0) return run;
    this.usualSilence ??= result.longestSilenceSeconds;
    if (plan.instrument && !run.failed(COMMAND_ID))
      this.mayImportModules = records.some((record) => record.type === 'loaded' && record.hook === 'import');
    return run;
  }

  /** Once the suite's pace is known, a hang need not be waited out in full. */
  private get silenceSeconds(): number {
    const fitted = this.usualSilence === undefined ? Infinity : Math.max(LEAST_SILENCE_SECONDS, this.usualSilence * 10);
    return this.options.timeout ?? Math.min(DEFAULT_SILENCE_SECONDS, fitted);
  }
}

function environmentFor(directory: string, needsDestination: boolean): NodeJS.ProcessEnv {
  const inherited = Object.entries(process.env).filter(([name]) => !/^ORDERPROOF_|^NODE_TEST_CONTEXT$/.test(name));
  return {
    ...Object.fromEntries(inherited),
    [RUN_VARIABLE]: directory,
    // Babel's cache goes by a file's date, and would hand instrumented code to a plain run.
    BABEL_DISABLE_CACHE: '1',
    // The calls that we add are unknown to the type checker.
    TS_NODE_TRANSPILE_ONLY: 'true',
    NODE_OPTIONS: nodeOptions(needsDestination),
  };
}

function readRecords(file: string): RunRecord[] {
  // What follows the last line break is empty, or was cut short by a kill.
  return readFileSync(file, 'utf8')
    .split('\n')
    .slice(0, -1)
    .map((line) => JSON.parse(line) as RunRecord);
}
