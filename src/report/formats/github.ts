import { resolve } from 'node:path';
import { relativePath } from '../../analysis/project/paths.js';
import type { Report } from '../finding.js';
import { detailsOf } from './details.js';

const encoded = (text: string, special: RegExp): string => text.replace(special, encodeURIComponent);
const data = (text: string): string => encoded(text, /[%\r\n]/g);
const property = (text: string): string => encoded(text, /[%\r\n:,]/g);

/** Workflow commands that GitHub Actions shows as annotations. It wants paths from the top of the checkout. */
export function formatGithub({ findings, problems }: Report, cwd: string, workspace = cwd): string {
  const top = relativePath(workspace, cwd).startsWith('..') ? cwd : workspace;
  const path = (file: string): string => property(relativePath(top, resolve(cwd, file)));
  const lines = [
    ...findings.map((finding) => {
      const { file, line, column, rule, status, risk } = finding;
      const level = status === 'confirmed' || risk === 'unspecified' ? 'error' : 'warning';
      return `::${level} file=${path(file)},line=${line},col=${column},title=${property(`orderproof ${rule} (${status}, ${risk})`)}::${data(detailsOf(finding))}`;
    }),
    ...problems.map(
      ({ file, message }) => `::error ${file && `file=${path(file)},`}title=orderproof problem::${data(message)}`,
    ),
  ];
  return lines.map((line) => `${line}\n`).join('');
}
