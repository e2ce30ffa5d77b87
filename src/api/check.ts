import { createReport, type Report } from '../report/finding.js';
import { joinFindings } from '../report/join.js';
import { lint } from './lint.js';
import type { CheckOptions } from './options.js';
import { shuffleAndTrace } from './shuffle.js';

/** Lints, shuffles, and joins the two by origin. */
export async function check(options: CheckOptions = {}): Promise<Report> {
  const linted = await lint(options);
  const { report: shuffled, reached } = await shuffleAndTrace(options);
  // With shuffling off, nothing has been put to the test.
  const findings =
    options.seed === 0
      ? linted.findings
      : joinFindings(linted.findings, shuffled.findings, (origin) => reached.has(origin));
  return createReport(findings, [...linted.problems, ...shuffled.problems], { ...linted.summary, ...shuffled.summary });
}
