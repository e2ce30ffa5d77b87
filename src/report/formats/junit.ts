import { formatPlace } from '../../order.js';
import { failsUnder, type Report } from '../finding.js';
import { printable } from '../text.js';
import { condensed, describeNotes } from '../unread.js';
import { detailsOf } from './details.js';

/** XML has no way to write most control characters, nor U+FFFE and U+FFFF. */
const escaped = (text: string): string =>
  printable(text)
    .replace(/[\uFFFE\uFFFF]/gu, '\uFFFD')
    .replace(/[&<>"\n\t]/g, (character) => `&#${character.charCodeAt(0)};`);

const testCase = (file: string, name: string, body: string): string =>
  `    <testcase classname="${escaped(file || 'orderproof')}" file="${escaped(file)}" name="${escaped(name)}">${body}</testcase>`;

export function formatJunit(report: Report): string {
  const { findings } = report;
  const fails = failsUnder(report.failOn);
  const failures = findings.filter(fails).length;
  const problems = condensed(report.problems);
  const notes = describeNotes(report.summary);
  const cases = [
    ...findings.map((finding) =>
      testCase(
        finding.file,
        `${finding.rule} at ${formatPlace(finding)}`,
        fails(finding)
          ? `<failure type="${finding.status}" message="${escaped(finding.message)}">${escaped(detailsOf(finding))}</failure>`
          : `<skipped message="${escaped(finding.message)}"/><system-out>${escaped(detailsOf(finding))}</system-out>`,
      ),
    ),
    ...problems.map(({ file, message }, index) =>
      testCase(file, `problem ${index + 1}`, `<error message="${escaped(message)}"/>`),
    ),
  ];
  // Some CI systems take a report with no test for a broken one.
  if (cases.length === 0) cases.push(testCase('', 'no findings', ''));
  const counts = `tests="${cases.length}" failures="${failures}" errors="${problems.length}"`;
  const skipped = failures < findings.length ? ` skipped="${findings.length - failures}"` : '';
  const lines = [
    `<testsuites name="orderproof" ${counts}>`,
    `  <testsuite name="orderproof" ${counts}${skipped}>`,
    ...cases,
    ...(notes.length > 0 ? [`    <system-out>${escaped(notes.join('\n'))}</system-out>`] : []),
    '  </testsuite>',
    '</testsuites>',
  ];
  return `<?xml version="1.0" encoding="UTF-8"?>\n${lines.join('\n')}\n`;
}
