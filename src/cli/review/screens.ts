import type { OpenCause } from '../../api/review/last-run.js';
import type { Applied, Offer, ReviewSession } from '../../api/review/session.js';
import { formatPlace } from '../../order.js';
import { entriesByOrigin, type Entry } from '../../report/causes.js';
import { commandsFor } from '../../report/commands.js';
import { describeUnproven } from '../../report/formats/cause-words.js';
import { EntryFormat } from '../../report/formats/terminal-entry.js';
import { TerminalFormat } from '../../report/formats/terminal.js';
import { clipped, indent, oneLine, plural, printable, wrapWords } from '../../report/text.js';
import { isMark } from '../../rewrites/mark-ordered.js';

export type Offers = Partial<Record<'relax' | 'sort', Offer>>;

const MAX_DIFF_LINES = 9;
const MAX_FILES_NAMED = 5;
const TITLES = { relax: 'Relax the tests', sort: 'Sort at the origin' };

export const entryOf = ({ findings }: OpenCause): Entry => entriesByOrigin(findings)[0]!;

const firstFiles = (files: readonly string[]): string =>
  files.slice(0, MAX_FILES_NAMED).join(', ') +
  (files.length > MAX_FILES_NAMED ? ` and ${files.length - MAX_FILES_NAMED} more` : '');

/** All that `review` prints, but for its prompts. */
export class Screens extends TerminalFormat {
  cause(cause: OpenCause, position: string, changed: readonly string[], offers: Offers, isWhole: boolean): string {
    const entry = entryOf(cause);
    const format = isWhole ? new EntryFormat({ ...this.options, verbose: true }, this.paint) : this.entry;
    const rerun = 'Run orderproof again to be offered every edit.';
    const warnings = [
      cause.tried && `The edit left this: ${cause.tried.reason}`,
      changed.length > 0 && `Changed since the run: ${firstFiles(changed)}. What is shown may be out of date. ${rerun}`,
      cause.isOutdated && `Another edit has changed this line. ${rerun}`,
    ];
    return this.page([
      `\n${this.paint.bold(position)}  ${this.heading(entry.cause.rank)}\n${format.full(entry, isWhole)}`,
      ...warnings.map((text) => (text ? this.paint.yellow(this.wrapped(text)) : '')),
      this.offers(offers, isWhole),
    ]);
  }

  offers(offers: Offers, isWhole: boolean): string {
    const { bold, dim } = this.paint;
    const blocks = (['relax', 'sort'] as const).flatMap((way) => {
      const offer = offers[way];
      if (!offer) return [];
      const { diff, reason, needsTests } = offer;
      const unseen =
        way === 'sort'
          ? 'Expected values that the sort moves change with it; [t] shows them.'
          : `A run of these tests may find ${diff ? 'more edits' : 'an edit'}; [t] shows that.`;
      const notes = [reason && `${diff ? 'Left as it is' : 'No edit'}: ${reason}`, needsTests && unseen];
      const lines = [...this.diff(diff, isWhole), ...notes.flatMap((note) => (note ? dim(this.wrapped(note)) : []))];
      return `${bold(TITLES[way])}\n${indent(lines.join('\n'), '  ')}`;
    });
    return blocks.join('\n');
  }

  unproven(causes: readonly OpenCause[]): string {
    return this.page([`\n${this.heading('unproven')}\n${this.wrapped(describeUnproven(causes.map(entryOf)))}`]);
  }

  applied({ report: { fixes, problems }, editedFiles, left }: Applied): string {
    const verified = fixes.filter((fix) => fix.verified).length;
    const unverified = fixes.filter((fix) => !fix.verified && !isMark(fix)).length;
    const made = `Made ${plural(fixes.length, 'edit')} in ${firstFiles(editedFiles)}.`;
    const proof = `${verified} of them verified: no new type error, and their tests pass plain and shuffled. Read the diff before you commit.`;
    const lines = [
      fixes.length > 0 ? made : 'No edit held, so no file has changed.',
      verified > 0 && proof,
      unverified > 0 && `${unverified} of them not verified by a test run.`,
      left.length > 0 && `${plural(left.length, 'cause')} ${left.length === 1 ? 'is' : 'are'} not settled by that.`,
    ];
    return this.page([
      `\n${lines.flatMap((line) => (line ? this.wrapped(line) : [])).join('\n')}`,
      this.problems(problems),
    ]);
  }

  ending({ open, problemCount }: ReviewSession): string {
    const { bold, green, yellow } = this.paint;
    const problems = `The run also had ${plural(problemCount, 'problem')}, which no decision here settles.`;
    const lines = [
      open.length > 0
        ? bold(yellow(`${plural(open.length, 'cause')} still open.`))
        : bold(green('Every cause is settled.')),
      ...(problemCount > 0 ? [problems] : []),
      open.length > 0 ? this.next('review', '(goes on with them)') : this.next('', '(checks the result)'),
    ];
    return this.page([`\n${lines.join('\n')}`]);
  }

  /** In place of the prompts, where there is no terminal. */
  commands(session: ReviewSession): string {
    const { command = 'orderproof' } = this.options;
    const blocks = session.open.map((cause) => {
      const entry = entryOf(cause);
      const rows = commandsFor(command, formatPlace(entry.cause.origin))
        .filter(({ way }) => (way === 'accept' ? session.baselineFile : session.allows(cause, way)))
        .map(({ text }) => `  ${oneLine(text)}`);
      const changed = session.changedFiles(cause);
      const note = changed.length > 0 ? [`  Changed since the run: ${oneLine(firstFiles(changed))}`] : [];
      return [this.entry.line(entry), ...note, ...rows].join('\n');
    });
    return this.page([
      '`review` asks its questions on a terminal, and here is none. These commands do the same:',
      ...blocks,
      `With --dry-run, fix shows its diff. To accept everything: ${oneLine(command)} --update-baseline`,
    ]);
  }

  private diff(diff: string, isWhole: boolean): string[] {
    const { dim, green, red } = this.paint;
    const all = printable(diff.replaceAll('\r\n', '\n')).split('\n');
    const lines = all.flatMap((line, index) => {
      const isHeader = (at: number): boolean =>
        /^--- "?a\//.test(all[at] ?? '') && /^\+\+\+ "?b\//.test(all[at + 1] ?? '');
      if (line === '' || isHeader(index)) return [];
      const text = isWhole ? line : clipped(line.replace(/^([-+])\s+/, '$1 '), this.options.width - 2);
      if (isHeader(index - 1)) return dim(line.replace(/^\+\+\+ ("?)b\//, '$1').trimEnd());
      return line.startsWith('+') ? green(text) : line.startsWith('-') ? red(text) : isWhole ? dim(text) : [];
    });
    if (isWhole || lines.length <= MAX_DIFF_LINES) return lines;
    return [
      ...lines.slice(0, MAX_DIFF_LINES - 1),
      dim(`and ${lines.length - MAX_DIFF_LINES + 1} more lines; [d] shows them`),
    ];
  }

  private wrapped(text: string): string {
    return wrapWords(oneLine(text), this.options.width - 2);
  }
}
