import type { FixOptions } from '../api/fix.js';
import type { CheckOptions } from '../api/options.js';
import type { ReplayOptions } from '../api/replay.js';
import { exitStatusOf, type Report } from '../report/finding.js';
import { formatJson } from '../report/formats/json.js';
import type { TerminalOptions } from '../report/formats/terminal.js';
import { indent, oneLine, plural, printable } from '../report/text.js';
import type { Progress } from './progress.js';

export interface Invocation {
  /** What follows `--`. */
  command: readonly string[] | undefined;
  progress: Progress;
  /** From now on a signal aborts the result instead of ending the process, which leaves time to clean up. */
  catchSignals(): AbortSignal;
  finish(status: number): void;
}

export interface Flags extends CheckOptions, FixOptions, ReplayOptions {
  format?: 'terminal' | 'json';
  verbose?: boolean;
  color?: boolean;
  debug?: boolean;
  reason?: string;
}

function running(flags: Flags, { command, progress, catchSignals }: Invocation): Flags {
  return {
    ...flags,
    command,
    onProgress: progress.show,
    onDebug: flags.debug ? progress.note : undefined,
    signal: catchSignals(),
  };
}

function terminalOptions({ color, verbose = false }: Flags): TerminalOptions {
  const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
  const isWanted = FORCE_COLOR ? FORCE_COLOR !== '0' : !NO_COLOR && Boolean(process.stdout.isTTY) && TERM !== 'dumb';
  return { cwd: process.cwd(), color: color ?? isWanted, width: Math.min(process.stdout.columns || 100, 100), verbose };
}

async function print(report: Report, flags: Flags, { progress }: Invocation): Promise<number> {
  progress.clear();
  if (flags.format === 'json') process.stdout.write(formatJson(report));
  else {
    const { TerminalFormat } = await import('../report/formats/terminal.js');
    process.stdout.write(new TerminalFormat(terminalOptions(flags)).report(report));
  }
  return exitStatusOf(report);
}

export async function check(flags: Flags, invocation: Invocation): Promise<number> {
  const api = await import('../api/check.js');
  return print(await api.check(running(flags, invocation)), flags, invocation);
}

export async function lint(flags: Flags, invocation: Invocation): Promise<number> {
  const api = await import('../api/lint.js');
  return print(await api.lint({ ...flags, onProgress: invocation.progress.show }), flags, invocation);
}

export async function shuffle(flags: Flags, invocation: Invocation): Promise<number> {
  const api = await import('../api/shuffle.js');
  return print(await api.shuffle(running(flags, invocation)), flags, invocation);
}

export async function fix(flags: Flags, invocation: Invocation): Promise<number> {
  const api = await import('../api/fix.js');
  const report = await api.fix(running(flags, invocation));
  invocation.progress.clear();
  if (flags.format === 'json') process.stdout.write(formatJson(report));
  else {
    const { FixFormat } = await import('../report/formats/fix-terminal.js');
    const summary = new FixFormat(terminalOptions(flags)).fixes(report);
    // Standard output holds the diff alone, so that it can be piped to `git apply`.
    if (report.diff !== undefined) process.stdout.write(report.diff);
    (report.diff === undefined ? process.stdout : process.stderr).write(summary);
  }
  return exitStatusOf(report);
}

export async function mark({ paths = [], reason = '' }: Flags): Promise<number> {
  const api = await import('../api/mark.js');
  process.stdout.write(`Added ${plural(await api.mark({ places: paths, reason }), '@ordered comment')}.\n`);
  return 0;
}

export async function replay(flags: Flags, invocation: Invocation): Promise<number> {
  const api = await import('../api/replay.js');
  const { failures } = await api.replay(running(flags, invocation));
  invocation.progress.clear();
  const blocks = failures.map(
    ({ file, name, message }) =>
      `FAIL ${oneLine([file, name].filter(Boolean).join(' > '))}\n${indent(printable(message), '  ')}\n`,
  );
  process.stdout.write(blocks.join('\n') || 'Passes in this order.\n');
  return failures.length > 0 ? 1 : 0;
}
