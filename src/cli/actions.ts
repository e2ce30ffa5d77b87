import type { FixOptions } from '../api/fix.js';
import type { CheckOptions } from '../api/options.js';
import type { ReplayOptions } from '../api/replay.js';
import type { Report } from '../report/finding.js';
import type { FixReport } from '../report/fix-report.js';
import { indent, oneLine, plural, printable } from '../report/text.js';
import { requireCompiled } from './compile-cache.js';
import { tuneForAnalysis } from './engine.js';
import { writeReport, type OutputFlags } from './output.js';
import type { Progress } from './progress.js';

export interface Invocation {
  /** What follows `--`. */
  command: readonly string[] | undefined;
  progress: Progress;
  /** From now on a signal aborts the result instead of ending the process, which leaves time to clean up. */
  catchSignals(): AbortSignal;
  finish(status: number): void;
}

export interface Flags extends CheckOptions, FixOptions, ReplayOptions, OutputFlags {
  debug?: boolean;
  lintOnly?: boolean;
  reason?: string;
  relax?: string[];
  sort?: string[];
}

const reporting = (flags: Flags, { progress }: Invocation): Flags => ({
  ...flags,
  keepsRun: true,
  onProgress: progress.show,
  onWarning: (message) => progress.note(`orderproof: ${oneLine(message)}`),
  onDebug: flags.debug ? progress.note : undefined,
});

const running = (flags: Flags, invocation: Invocation): Flags => ({
  ...reporting(flags, invocation),
  command: invocation.command,
  signal: invocation.catchSignals(),
  onTests: invocation.progress.count,
  onCause: invocation.progress.cause,
});

/** Runs tests, and shows the report: after a signal, as far as it has come. */
async function runAndShow<Result extends Report>(
  work: (options: Flags) => Promise<Result>,
  options: Flags,
  show: (report: Result) => Promise<number>,
): Promise<number> {
  let partial: Result | undefined;
  const report = await work({ ...options, onPartial: (soFar) => (partial = soFar as Result) }).catch(
    async (error: unknown) => {
      if (partial) await show(partial);
      throw error;
    },
  );
  return show(report);
}

async function print(report: Report, flags: Flags, { progress }: Invocation): Promise<number> {
  progress.clear();
  await writeReport(report, flags);
  return report.exitStatus;
}

export async function check(flags: Flags, invocation: Invocation): Promise<number> {
  const api = await import('../api/check.js');
  tuneForAnalysis();
  return runAndShow(api.check, running(flags, invocation), (report) => print(report, flags, invocation));
}

export async function lint(flags: Flags, invocation: Invocation): Promise<number> {
  // Bytecode fits only the flags that it was made under, so they come first.
  tuneForAnalysis();
  // The build makes this file of api/lint.ts and all that it imports.
  const api = requireCompiled(require.resolve('../api/lint.bundle.js')) as typeof import('../api/lint.js');
  return print(await api.lint(reporting(flags, invocation)), flags, invocation);
}

export async function shuffle(flags: Flags, invocation: Invocation): Promise<number> {
  const api = await import('../api/shuffle.js');
  return runAndShow(api.shuffle, running(flags, invocation), (report) => print(report, flags, invocation));
}

export async function merge(flags: Flags, invocation: Invocation): Promise<number> {
  const api = await import('../api/merge.js');
  const { paths: reports = [], ...options } = reporting(flags, invocation);
  return print(await api.merge({ ...options, reports }), flags, invocation);
}

export async function fix(flags: Flags, invocation: Invocation): Promise<number> {
  const api = await import('../api/fix.js');
  const choices = (['relax', 'sort'] as const).flatMap((way) => (flags[way] ?? []).map((origin) => ({ origin, way })));
  const options = { ...running(flags, invocation), ...(choices.length > 0 && { choices }) };
  return runAndShow(api.fix, options, (report) => printFixes(report, flags, invocation));
}

async function printFixes(report: FixReport, flags: Flags, invocation: Invocation): Promise<number> {
  const { FixFormat } = await import('../report/formats/fix-terminal.js');
  invocation.progress.clear();
  await writeReport(report, flags, {
    terminal(_, options) {
      const summary = new FixFormat(options).fixes(report);
      if (report.diff === undefined) return summary;
      // Standard output holds the diff alone, so that it can be piped to `git apply`.
      process.stderr.write(summary);
      // A patch must keep its bytes, so they are escaped only for a person to read.
      return process.stdout.isTTY ? printable(report.diff.replaceAll('\r\n', '\n')) : report.diff;
    },
  });
  return report.exitStatus;
}

export async function review(flags: Flags, invocation: Invocation): Promise<number> {
  const { runReview } = await import('./review/command.js');
  const options = running(flags, invocation);
  return runReview({ ...options, signal: options.signal! }, invocation.progress);
}

export async function mark(flags: Flags, invocation: Invocation): Promise<number> {
  const { paths = [], reason = '', onWarning } = reporting(flags, invocation);
  const api = await import('../api/mark.js');
  process.stdout.write(`Added ${plural(await api.mark({ places: paths, reason, onWarning }), '@ordered comment')}.\n`);
  return 0;
}

export async function init(flags: Flags, invocation: Invocation): Promise<number> {
  const api = await import('../api/init/index.js');
  tuneForAnalysis();
  const { command, signal, onProgress, onTests, onWarning, lintOnly } = running(flags, invocation);
  const done = await api.init({ command, signal, onProgress, onTests, onWarning, lintOnly });
  invocation.progress.clear();
  process.stdout.write(`${done.map(oneLine).join('\n')}\n`);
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
