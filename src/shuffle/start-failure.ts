import { stripVTControlCharacters } from 'node:util';
import { InputError } from '../project/input-error.js';
import { describeUnshuffled } from '../report/unread.js';
import type { ProcessResult } from './process.js';
import type { RunResult } from './run-result.js';
import type { TestRuns } from './test-runs.js';

const MAX_LINES = 200;

/** All that a command said, with what its test files threw as they loaded, which our reporters do not print. */
function outputOf({ process: { stdout, stderr }, failures }: RunResult): string {
  const thrown = failures.filter(({ file }) => file !== '').map(({ file, message }) => `${file}: ${message ?? ''}`);
  const text = stripVTControlCharacters([stdout, stderr, ...thrown].map((part) => part.trim()).join('\n'));
  const lines = text.trim().split(/\r?\n/);
  if (lines.length > MAX_LINES)
    lines.splice(MAX_LINES / 2, lines.length - MAX_LINES, `… ${lines.length - MAX_LINES} more lines …`);
  return lines.join('\n');
}

function comparison({ status, timedOut }: ProcessResult): string {
  if (timedOut) return 'Without orderproof it does not end.';
  return status === 0
    ? 'It passes without orderproof, so the fault is ours; please report it.'
    : 'It also fails without orderproof.';
}

/** The error for a command that failed before any test, once it has been tried with nothing of ours in it. */
async function startFailure(runs: TestRuns, run: RunResult): Promise<InputError> {
  const { status, timedOut } = run.process;
  const ending = timedOut ? 'It stopped making progress and was ended.' : `It exited with status ${status}.`;
  const summary = `\`${runs.options.command.join(' ')}\` ran no test. ${ending} ${comparison(await runs.runBare())}`;
  return new InputError(summary, outputOf(run));
}

/** The error for a command that fails outside its tests, if only because of us. */
async function ownFailure(runs: TestRuns, run: RunResult): Promise<InputError | undefined> {
  const bare = await runs.runBare();
  if (bare.status !== 0) return undefined;
  const summary = `\`${runs.options.command.join(' ')}\` fails with nothing shuffled. ${comparison(bare)}`;
  return new InputError(summary, outputOf(run));
}

export const unseenMessage = (runners: ReadonlySet<string>): string =>
  `Tests that ${[...runners].sort().join(' and ')} ran were not shuffled, since a program started it in a way that orderproof cannot follow. Name the runner's own command after --.`;

/** All tests of the command run where orderproof cannot see. What the linter has found still stands. */
export class NothingToShuffle extends InputError {
  constructor(runners: readonly string[]) {
    super(
      `${describeUnshuffled(runners)} The command has no other tests. Name one that has after --, or run \`orderproof lint\`, which needs none.`,
    );
  }
}

interface Circumstances {
  mayBeEmpty: boolean;
  isShuffled: boolean;
  /** Something fails outside any test that passes untouched. */
  hasVerdict: boolean;
  failsUnshuffled: boolean;
}

/** A clean result must mean that something was checked. @throws {InputError} if the first run shows that nothing was. */
export async function requireTests(runs: TestRuns, run: RunResult, circumstances: Circumstances): Promise<void> {
  const { mayBeEmpty, isShuffled, hasVerdict, failsUnshuffled } = circumstances;
  const command = `\`${runs.options.command.join(' ')}\``;
  const isEmpty = run.testCount === 0 && run.process.status === 0;
  if (isEmpty && run.unseen.size > 0) throw new InputError(unseenMessage(run.unseen));
  // Only a runner can say that it has nothing to run. Silence may be a cache, or a script that never reached one.
  if (isEmpty && mayBeEmpty && run.hasEnded) return;
  if (run.testCount === 0 && (isEmpty || !run.runner) && run.opaqueRunners.length > 0)
    throw new NothingToShuffle(run.opaqueRunners);
  if (isEmpty && (run.runner || run.files.size === 0)) throw new InputError(`${command} ran no test. ${run.lastWords}`);
  if (run.testCount === 0 && !isEmpty && !hasVerdict) throw await startFailure(runs, run);
  const fault = failsUnshuffled && !run.process.timedOut ? await ownFailure(runs, run) : undefined;
  if (fault) throw fault;
  if (run.files.size === 0 && run.testCount > 0 && isShuffled)
    throw new InputError(
      `${command} loads its code in a way that orderproof cannot instrument, so nothing was shuffled`,
    );
}
