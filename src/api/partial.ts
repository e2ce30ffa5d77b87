import { createReport, type BaselineEntry, type Finding, type Report } from '../report/finding.js';
import type { FixReport } from '../report/fix-report.js';
import type { CommandOptions } from './options.js';

/** A call whose signal has aborted still rejects, once it has handed over what it has. */
export function rejectIfInterrupted<Result extends Report>(
  report: Result,
  { signal, onPartial }: Pick<CommandOptions, 'signal' | 'onPartial'>,
): Result {
  if (!signal?.aborted || report.summary.partial !== 'interrupted') return report;
  onPartial?.(report);
  throw signal.reason;
}

export function interruptedFix(report: FixReport): FixReport {
  const { findings, problems, summary } = report;
  return { ...report, ...createReport(findings, problems, { ...summary, partial: 'interrupted' }), findings };
}

/** What the baseline accepts is no news. */
export function withoutAccepted(
  onCause: CommandOptions['onCause'],
  entries: readonly BaselineEntry[],
): CommandOptions['onCause'] {
  const keyOf = (fingerprint: string, test: string | undefined): string => `${fingerprint.split(':')[0]}\0${test}`;
  const accepted = new Set(entries.map(({ fingerprint, test }) => keyOf(fingerprint, test)));
  const isNew = ({ fingerprint, tests }: Finding): boolean =>
    tests.some(
      ({ name, helpers = [] }) =>
        ![{ fingerprint }, ...helpers].some((cause) => accepted.has(keyOf(cause.fingerprint, name))),
    );
  return onCause && ((cause) => void (isNew(cause) && onCause(cause)));
}
