import { resolve } from 'node:path';
import { formatPlace } from '../order.js';
import { readSource } from '../project/encoding.js';
import { InputError, messageOf } from '../project/input-error.js';
import type { Finding, Report } from '../report/finding.js';
import { fingerprintAt } from '../report/fingerprint.js';
import type { KnownReport } from '../report/fix-report.js';
import type { Project } from '../syntax/project.js';

const isPlace = (place: Partial<Finding['origin']> | undefined): boolean =>
  typeof place?.file === 'string' && Number.isInteger(place.line) && Number.isInteger(place.column);

/** The findings of an earlier run, given as its report or as the path of one in JSON. */
export function readFindings(cwd: string, from: string | KnownReport): readonly Finding[] {
  if (typeof from !== 'string') return from.findings;
  let report: Partial<Report> | null;
  try {
    report = JSON.parse(readSource(resolve(cwd, from)).text) as Partial<Report> | null;
  } catch (error) {
    throw new InputError(`${from} ${error instanceof InputError ? error.message : `is no JSON: ${messageOf(error)}`}`);
  }
  const isFinding = (finding: Finding | null): boolean =>
    finding !== null && isPlace(finding) && isPlace(finding.origin) && Array.isArray(finding.tests);
  if (report?.version !== 1 || !Array.isArray(report.findings) || !report.findings.every(isFinding))
    throw new InputError(`${from} is not a report that --format json wrote`);
  return report.findings;
}

/** The files that these findings name. */
export const filesNamedBy = (cwd: string, findings: readonly Finding[]): Set<string> =>
  new Set(
    findings
      .flatMap((finding) => [
        finding,
        finding.origin,
        ...(finding.uses ?? []),
        ...finding.tests.flatMap((test) => [test, test.at ?? test]),
      ])
      .map(({ file }) => resolve(cwd, file)),
  );

/** @throws {InputError} if a cause is no longer where its report has it, so that an edit would hit other code. */
export function requireUnmoved(cwd: string, causes: readonly Finding[], project: Project): void {
  for (const { origin, fingerprint } of causes) {
    const module = project.tryOpen(resolve(cwd, origin.file));
    if (fingerprintAt(module, origin) !== fingerprint)
      throw new InputError(`${formatPlace(origin)} has changed since the report was made; run the tests again`);
  }
}
