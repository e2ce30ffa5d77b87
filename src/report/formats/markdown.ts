import { formatPlace } from '../../order.js';
import type { Finding, Report } from '../finding.js';
import { oneLine } from '../text.js';
import { condensed, describeNotes } from '../unread.js';
import { detailsOf } from './details.js';
import { describeResults, describeWork } from './summary.js';

/** A job summary may hold one megabyte. */
const MAX_FINDINGS = 200;

const escaped = (text: string): string =>
  oneLine(text).replace(/[\\`*_[\]<>|&#!~@$]/g, (character) => `&#${character.charCodeAt(0)};`);

/** In a fence longer than any run of backticks inside it, so that nothing in the text is markup. */
function fenced(text: string): string {
  const fence = '`'.repeat(Math.max(2, ...(text.match(/`+/g) ?? []).map(({ length }) => length)) + 1);
  return `${fence}text\n${text}\n${fence}`;
}

const section = (finding: Finding): string =>
  [
    `### ${escaped(formatPlace(finding))}`,
    `**${finding.status}**, ${finding.risk}, ${finding.rule}. Arises at ${escaped(formatPlace(finding.origin))}.`,
    fenced(detailsOf(finding)),
  ].join('\n\n');

export function formatMarkdown(report: Report): string {
  const { findings } = report;
  const problems = condensed(report.problems);
  const blocks = [
    '## orderproof',
    `**${describeResults(report)}** ${escaped(describeWork(report).join(' '))}`,
    ...describeNotes(report.summary).map((note) => `Note: ${escaped(note)}`),
    ...findings.slice(0, MAX_FINDINGS).map(section),
    ...(findings.length > MAX_FINDINGS ? [`And ${findings.length - MAX_FINDINGS} more.`] : []),
    ...(problems.length > 0
      ? [
          '### Problems',
          fenced(
            problems
              .slice(0, MAX_FINDINGS)
              .map(({ file, message }) => oneLine(file ? `${file}: ${message}` : message))
              .join('\n'),
          ),
        ]
      : []),
  ];
  return `${blocks.join('\n\n')}\n`;
}
