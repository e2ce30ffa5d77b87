import { entriesByOrigin } from '../causes.js';
import type { Report } from '../finding.js';
import { oneLine, printable } from '../text.js';
import { condensed, describeNotes } from '../unread.js';
import { linesOfEntry } from './cause-words.js';

const encoded = (text: string, special: RegExp): string => text.replace(special, encodeURIComponent);
const data = (text: string): string => encoded(text, /[%\r\n]/g);
const property = (text: string): string => printable(encoded(text, /[%\r\n:,]/g));

/** Workflow commands that GitHub Actions shows as annotations. It shows only a few, so each origin gets one. */
export function formatGithub({ findings, problems, summary }: Report, fromTop: (file: string) => string): string {
  const path = (file: string): string => property(fromTop(file));
  const lines = [
    ...entriesByOrigin(findings).map((entry) => {
      const { file, line, column, rule, status, risk } = entry.lead;
      const level = status === 'confirmed' || risk === 'unspecified' ? 'error' : 'warning';
      return `::${level} file=${path(file)},line=${line},col=${column},title=${property(`orderproof ${rule} (${status}, ${risk})`)}::${data(linesOfEntry(entry).map(oneLine).join('\n'))}`;
    }),
    ...condensed(problems).map(
      ({ file, message }) =>
        `::error ${file && `file=${path(file)},`}title=orderproof problem::${data(printable(message))}`,
    ),
    ...describeNotes(summary).map((note) => `::notice title=orderproof note::${data(oneLine(note))}`),
  ];
  return lines.map((line) => `${line}\n`).join('');
}
