import { CommanderError } from 'commander';
import { InputError } from '../project/input-error.js';
import { indent, oneLine, printable } from '../report/text.js';
import { createProgram } from './program.js';
import { Progress } from './progress.js';
import { abortOnSignals, statusAfter } from './signals.js';

/** Runs the command line, and returns its exit status. */
export async function main(args: readonly string[]): Promise<number> {
  const dashes = args.indexOf('--');
  const command = dashes < 0 ? undefined : args.slice(dashes + 1);
  const progress = new Progress(process.stderr);
  const interruption = new AbortController();
  let status = 0;
  const catchSignals = (): AbortSignal => abortOnSignals(interruption);
  try {
    const program = createProgram({ command, progress, catchSignals, finish: (result) => (status = result) });
    await program.parseAsync(dashes < 0 ? args : args.slice(0, dashes), { from: 'user' });
    return status;
  } catch (error) {
    progress.clear();
    if (interruption.signal.aborted) return statusAfter(interruption.signal.reason as NodeJS.Signals);
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
    const message =
      error instanceof InputError
        ? [oneLine(error.message), ...(error.details ? ['', indent(error.details, '  | ')] : [])].join('\n')
        : `internal error, please report it: ${(error as Error).stack}`;
    process.stderr.write(`orderproof: ${printable(message)}\n`);
    return 2;
  }
}
