import type { Report } from '../finding.js';
import { oneLine, printable } from '../text.js';
import { condensed, describeNotes } from '../unread.js';
import { detailsOf } from './details.js';

const encoded = (text: string, special: RegExp): string => text.replace(special, encodeURIComponent);
const data = (text: string): string => encoded(text, /[%\r\n]/g);
const property = (text: string): string => printable(encoded(text, /[%\r\n:,]/g));

/** Workflow commands that GitHub Actions shows as annotations. */
export function formatGithub({ findings, problems, summary }: Report, fromTop: (file: string) => string): string {
  const path = (file: string): string => property(fromTop(file));
  const lines = [
    ...findings.map((finding) => {
      const { file, line, column, rule, status, risk } = finding;
      const level = status === 'confirmed' || risk === 'unspecified' ? 'error' : 'warning';
      return `::${level} file=${path(file)},line=${line},col=${column},title=${property(`orderproof ${rule} (${status}, ${risk})`)}::${data(detailsOf(finding))}`;
    }),
    ...condensed(problems).map(
      ({ file, message }) =>
        `::error ${file && `file=${path(file)},`}title=orderproof problem::${data(printable(message))}`,
    ),
    ...describeNotes(summary).map((note) => `::notice title=orderproof note::${data(oneLine(note))}`),
  ];
  return lines.map((line) => `${line}\n`).join('');
}
