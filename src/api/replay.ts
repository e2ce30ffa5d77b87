import { resolve } from 'node:path';
import { InputError } from '../project/input-error.js';
import { relativePath } from '../project/paths.js';
import type { OrderName } from '../hash/seeded-order.js';
import { DEFAULT_SEED } from '../shuffle/defaults.js';
import { UNSHUFFLED, WHOLE_RUN } from '../runtime/protocol.js';
import { nameOf, unescaped } from '../shuffle/replay-command.js';
import { COMMAND_ID, type Test } from '../shuffle/run-result.js';
import { listedRun } from '../shuffle/test-order/requests.js';
import { everywhere, TestRuns, type RunRequest } from '../shuffle/test-runs.js';
import { withConfig, type CommandOptions } from './options.js';
import { recover } from './recovery.js';
import { runOptionsOf } from './shuffle.js';

export interface ReplayOptions extends CommandOptions {
  order?: OrderName | undefined;
  /** Shuffle only these origins, each as `file:line:column`. */
  site?: readonly string[] | undefined;
  file?: string | undefined;
  /** Run the other test files too, for a runner in which they share state. */
  allFiles?: boolean | undefined;
  /** Shuffle only while the `test` runs, and run no other. */
  inTest?: boolean | undefined;
  /** Shuffle nothing, and run no other test of the file but those in `after`. */
  alone?: boolean | undefined;
  after?: readonly string[] | undefined;
  /** The file of each test in `after`, if not all are in `file`. */
  afterFile?: readonly string[] | undefined;
  /** The full name of the test that decides the result. */
  test?: string | undefined;
  /** `\uXXXX` in the names, the paths and the command stands for that character. */
  escaped?: boolean | undefined;
}

export interface ReplayResult {
  failures: { file: string; name: string; message: string }[];
}

const withoutEscapes = (options: ReplayOptions): ReplayOptions => ({
  ...options,
  site: options.site?.map(unescaped),
  file: options.file && unescaped(options.file),
  after: options.after?.map(unescaped),
  afterFile: options.afterFile?.map(unescaped),
  test: options.test && unescaped(options.test),
  includeDeps: options.includeDeps?.map(unescaped),
  command: options.command?.map(unescaped),
});

/** Runs the tests once in one order. */
export async function replay(given: ReplayOptions): Promise<ReplayResult> {
  const options = withConfig(given.escaped ? withoutEscapes(given) : given);
  recover(options);
  const runOptions = runOptionsOf(options);
  const { seed = DEFAULT_SEED, order = 'by-key', site, test: name } = options;
  const file = options.file && resolve(runOptions.cwd, options.file);
  options.onProgress?.(`Running the tests with seed ${seed}, order ${order}`);
  const { after = [], afterFile = [] } = options;
  if (options.alone && !file) throw new InputError('--alone needs --file');
  if (afterFile.length > 0 && afterFile.length !== after.length)
    throw new InputError('give one --after-file for each --after');
  const before = after.map((earlier, index) => ({
    name: earlier,
    file: resolve(runOptions.cwd, afterFile[index] ?? file ?? ''),
  }));
  if (options.inTest && name === undefined) throw new InputError('--in-test needs --test');
  const sites = site?.length ? site : 'all';
  const request: RunRequest = options.alone
    ? listedRun([...before, { file: file!, name }])
    : options.inTest
      ? { lanes: { [WHOLE_RUN]: { trial: UNSHUFFLED, tests: { [name!]: { seed, order, sites } } } } }
      : everywhere({ seed, order }, sites);
  const run = await TestRuns.using(runOptions, (runs) =>
    runs.run({ ...request, files: file && !options.allFiles ? (request.files ?? [file]) : undefined }),
  );
  // No argument can hold a NUL, so a name that is not escaped comes without.
  const spelling = (test: Test): string => (given.escaped ? nameOf(test) : nameOf(test).replaceAll('\0', ''));
  const tests = [...run.tests.values()].filter(
    (test) => (!file || test.file === file) && (name === undefined || spelling(test) === name),
  );
  if (tests.length === 0)
    throw new InputError(`${name === undefined ? options.file : `"${name}"`} did not run. ${run.lastWords}`);
  const failures = tests.filter(({ outcome }) => outcome === 'failed');
  // Without the test that was to pollute it, a pass is no cure.
  const absent = before.find(
    (one) => ![...run.tests.values()].some((test) => test.file === one.file && spelling(test) === one.name),
  );
  if (absent && afterFile.length > 0 && failures.length === 0)
    throw new InputError(`"${absent.name}" did not run in ${relativePath(runOptions.cwd, absent.file)}`);
  const [skip] = failures.length > 0 ? [] : run.skips;
  if (skip) throw new InputError(`${relativePath(runOptions.cwd, skip.file)} was not shuffled: ${skip.message}`);
  if (!options.alone && run.files.size === 0 && failures.length === 0)
    throw new InputError('no file of the project was instrumented, so nothing was shuffled');
  // An edit moves a site, and a replay that shuffled nothing must not look like a cure.
  const missed = site?.find((wanted) => !run.reaches.some((reach) => reach.site === wanted));
  if (missed && failures.length === 0) {
    throw new InputError(`nothing is enumerated at ${missed} any more; leave out --site to shuffle every site`);
  }
  return {
    failures: failures.map((test) => ({
      file: test.file && relativePath(runOptions.cwd, test.file),
      name: nameOf(test),
      message:
        test.id === COMMAND_ID
          ? run.process.stdout + run.process.stderr
          : [test.message, test.stack].filter(Boolean).join('\n'),
    })),
  };
}
