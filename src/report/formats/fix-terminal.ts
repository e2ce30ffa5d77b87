import { formatPlace } from '../../order.js';
import type { FixReport } from '../fix-report.js';
import { indent, oneLine, plural, wrapWords } from '../text.js';
import { condensed } from '../unread.js';
import { TerminalFormat } from './terminal.js';

const VERIFIED =
  'Verified means no new type error, and tests that pass plain and shuffled. It cannot show that nobody meant the order: read the diff.';

export class FixFormat extends TerminalFormat {
  fixes({ fixes, findings, problems, summary, diff }: FixReport): string {
    const { bold, dim, green, yellow } = this.paint;
    const verb = diff === undefined ? 'fixed' : 'would fix';
    const done = fixes.map(
      (fix) =>
        `${green(verb)} ${oneLine(formatPlace(fix))}  ${oneLine(fix.title)}  ${dim(fix.verified ? 'verified' : 'not verified')}`,
    );
    const left = findings.map((finding) => {
      const origin = oneLine(formatPlace(finding.origin));
      const cause = `Breaks ${plural(finding.tests.length, 'test')}. If that order is meant: \`orderproof mark ${origin} --reason "…"\``;
      const text = [oneLine(finding.reason), ...(finding.tests.length > 0 ? [cause] : [])].map((line) =>
        wrapWords(line, this.options.width - 2),
      );
      const tests = finding.tests.map(({ file, name, at }) =>
        dim(oneLine(`- ${name} (${at ? `${at.file}:${at.line}` : file})`)),
      );
      return `${yellow('left')} ${oneLine(formatPlace(finding))}\n${indent([...text, ...tests].join('\n'), '  ')}`;
    });
    const verified = fixes.filter((fix) => fix.verified).length;
    const counts = [
      `${fixes.length} ${diff === undefined ? 'fixed' : 'to fix'}${fixes.length > 0 ? ` (${verified} verified, ${fixes.length - verified} not)` : ''}`,
      `${findings.length} left to a person`,
      ...(problems.length > 0 ? [plural(condensed(problems).length, 'problem')] : []),
    ];
    return this.page([
      done.join('\n'),
      left.join('\n'),
      this.problems(problems),
      [
        bold(`${summary.partial ? 'Partial report: ' : ''}${counts.join(', ')}.`),
        ...(verified > 0 ? [dim(wrapWords(VERIFIED, this.options.width))] : []),
        ...this.notes(summary),
      ].join('\n'),
    ]);
  }
}
