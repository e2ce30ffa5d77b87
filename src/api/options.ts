import { realpathSync } from 'node:fs';
import type { SourceKind } from '../order.js';
import type { FailOn } from '../project/config.js';
import type { Ignored } from '../project/files.js';
import { validateSettings, type Settings } from '../project/settings.js';
import type { OrderName } from '../hash/seeded-order.js';
import type { Finding, Report } from '../report/finding.js';
import type { TestProgress } from '../shuffle/tally.js';
import { defaultsFor } from './defaults.js';

export interface CommonOptions {
  /** Paths are relative to this. Default: the working directory. */
  cwd?: string | undefined;
  /** Told what is going on during long runs. */
  onProgress?: ((message: string) => void) | undefined;
  /** Told of trouble that does not change the result. */
  onWarning?: ((message: string) => void) | undefined;
}

export interface GateOptions extends CommonOptions {
  /** The baseline's path, or false to read none. Default: the nearest `orderproof-baseline.jsonl`. */
  baseline?: string | false | undefined;
  /** Accept all of today's findings. */
  updateBaseline?: boolean | undefined;
  /** Remove the stale entries, and accept nothing. */
  pruneBaseline?: boolean | undefined;
  /** Which findings give exit status 1: those with one of the risks named, if any is, and one of the statuses, if any is. */
  failOn?: readonly FailOn[] | undefined;
  /** Only the files that differ from this git ref (`true` for HEAD), and those that import them. */
  changed?: string | boolean | undefined;
  /** Keep the causes for `orderproof review`, as the command does. Default: false. */
  keepsRun?: boolean | undefined;
  /** Do one part of the work. `index` starts at 1. */
  shard?: { index: number; total: number } | undefined;
}

export interface LintOptions extends GateOptions {
  /** Files not to lint, as patterns in the syntax of `.gitignore`. */
  ignore?: Ignored | undefined;
  /** Keep each file's findings for the next run. */
  cache?: boolean | undefined;
  cacheFile?: string | undefined;
  /** Files, directories or glob patterns. Default: everything under `cwd`. */
  paths?: readonly string[] | undefined;
  /** Use the `strict` preset rather than `recommended`. */
  strict?: boolean | undefined;
  /** Ask the type checker about values whose kind the source does not show. Much slower. */
  types?: boolean | undefined;
  settings?: Settings | undefined;
}

export interface CommandOptions extends CommonOptions {
  /** The program and its arguments. Default: taken from `package.json`. */
  command?: readonly string[] | undefined;
  /** Default: 1. Seed 0 shuffles nothing. */
  seed?: number | undefined;
  /** Shuffle only these kinds of source. */
  only?: readonly SourceKind[] | undefined;
  /** Let rows tie that `Date` stamped in quick succession, as they do on a fast machine. */
  coarseClock?: boolean | undefined;
  /** Packages in `node_modules` to instrument too. */
  includeDeps?: readonly string[] | undefined;
  /** Seconds without any sign of progress after which a run counts as hung. */
  timeout?: number | undefined;
  /** Ends the running tests and removes all temporary files. The call then rejects with the signal's reason. */
  signal?: AbortSignal | undefined;
  /** Given the report so far, just before the call rejects because of `signal`. */
  onPartial?: ((report: Report) => void) | undefined;
  /** Told several times a second how far the current run of the test command has come. */
  onTests?: ((progress: TestProgress) => void) | undefined;
  /** Told of a cause as soon as it is confirmed, once for each test that it breaks and the baseline does not accept. */
  onCause?: ((cause: Finding) => void) | undefined;
}

export interface ShuffleOptions extends CommandOptions, GateOptions {
  /** Files that are no problem if they cannot be instrumented, as patterns in the syntax of `.gitignore`. */
  ignore?: Ignored | undefined;
  /** Skip the test files that were clean in an earlier run, and have not changed. */
  cache?: boolean | undefined;
  /** The linter's cache. That of the tests lies beside it. */
  cacheFile?: string | undefined;
  /** Also run the tests of each file in other orders. */
  tests?: boolean | undefined;
  /** The number of passes. Default: one for each order. */
  runs?: number | undefined;
  /** Use this order in every pass. */
  order?: OrderName | undefined;
  /** Seconds that the search for causes may take. */
  budget?: number | undefined;
  /** False keeps every test from running twice in one process, which takes longer. Default: true. */
  repeats?: boolean | undefined;
  /** Told each pass's seed and order, and the sites it reached. */
  onDebug?: ((message: string) => void) | undefined;
}

export type CheckOptions = LintOptions & ShuffleOptions;

/** Runners report real paths, so ours must be real too. */
export const workingDirectory = ({ cwd }: CommonOptions): string => realpathSync(cwd ?? process.cwd());

/** Fills what the options leave open from the nearest config file and baseline. */
export function withConfig<Options extends CommonOptions>(options: Options): Options {
  validateSettings((options as LintOptions).settings, 'settings');
  // Settings are looked up for each file, since a package in a workspace may have its own.
  const defaults = { ...defaultsFor(workingDirectory(options)), settings: undefined };
  const given = Object.entries(options).filter(
    ([, value]) => value !== undefined && !(Array.isArray(value) && value.length === 0),
  );
  return { ...options, ...defaults, ...Object.fromEntries(given) };
}
