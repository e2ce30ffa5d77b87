import picocolors from 'picocolors';
import { append, groupBy } from '../../multimap.js';
import { entriesByOrigin, type Entry } from '../causes.js';
import type { Problem, Rank, Report, Summary } from '../finding.js';
import { oneLine, withoutLogCommands, wrapWords } from '../text.js';
import {
  condensed,
  describeNotes,
  describeUnknownLibraries,
  describeUnreadQueries,
  describeUnshuffledRunners,
} from '../unread.js';
import { describeUnproven, RANK_WORDS } from './cause-words.js';
import { describeResults, describeWork } from './summary.js';
import { EntryFormat, type Paint, type TerminalOptions } from './terminal-entry.js';

export type { TerminalOptions };

/** What the causes may take of a screen. Headings and the summary take the rest. */
const LINES_FOR_CAUSES = 32;
/** Of each rank. */
const MAX_CAUSES: Record<Rank, number> = { flaky: 20, brittle: 12, meant: 5, unproven: 5 };
const MAX_LISTED = 4;
const MAX_PROBLEM_LINES = 6;

const heightOf = (text: string): number => text.split('\n').length;

export class TerminalFormat {
  protected readonly paint: Paint;
  protected readonly entry: EntryFormat;

  constructor(protected readonly options: TerminalOptions) {
    this.paint = picocolors.createColors(options.color);
    this.entry = new EntryFormat(options, this.paint);
  }

  report(report: Report): string {
    return this.page([
      ...this.causes(entriesByOrigin(report.findings)),
      this.problems(report.problems),
      [this.summary(report), ...this.notes(report.summary), ...this.nextStep(report)].join('\n'),
    ]);
  }

  protected heading(rank: Rank): string {
    const { bold, dim, red, yellow, cyan, reset } = this.paint;
    const color = { flaky: red, brittle: yellow, meant: cyan, unproven: reset }[rank];
    return `${bold(color(RANK_WORDS[rank].title))}${dim(`: ${RANK_WORDS[rank].meaning}`)}`;
  }

  protected next(words: string, why: string): string {
    const { bold, cyan, dim } = this.paint;
    return `${bold('Next:')} ${cyan(oneLine(`${this.options.command ?? 'orderproof'} ${words}`.trim()))}  ${dim(why)}`;
  }

  protected page(blocks: readonly string[]): string {
    // Wrapping may have brought any word to the start of a line.
    return withoutLogCommands(`${blocks.filter(Boolean).join('\n\n')}\n`);
  }

  protected notes(summary: Summary): string[] {
    const { notes = [] } = summary;
    const lines = this.options.verbose
      ? [
          ...notes.map(({ file, kind, message }) => `${file} (${kind}): ${message}`),
          ...describeUnreadQueries(summary, true),
          ...describeUnknownLibraries(summary),
          ...describeUnshuffledRunners(summary),
        ]
      : describeNotes(summary);
    return lines.map((line) => this.paint.dim(`Note: ${oneLine(line)}`));
  }

  protected problems(problems: readonly Problem[]): string {
    const { yellow, bold } = this.paint;
    // @ordered: as the report has sorted them
    const filesByMessage = new Map<string, string[]>();
    for (const { file, message } of this.options.verbose ? problems : condensed(problems))
      append(filesByMessage, message, file);
    const lines = [...filesByMessage].flatMap(([message, files]) => {
      const shown =
        this.options.verbose || files.length <= MAX_LISTED
          ? files
          : [`${files.slice(0, MAX_LISTED - 1).join(', ')} and ${files.length - MAX_LISTED + 1} more`];
      return shown.map((file) => `${yellow(bold('problem'))} ${file && `${oneLine(file)}: `}${oneLine(message)}`);
    });
    if (this.options.verbose || lines.length <= MAX_PROBLEM_LINES) return lines.join('\n');
    const rest = `and ${lines.length - MAX_PROBLEM_LINES + 1} more (--verbose shows them)`;
    return [...lines.slice(0, MAX_PROBLEM_LINES - 1), this.paint.dim(rest)].join('\n');
  }

  private causes(entries: readonly Entry[]): string[] {
    const { verbose, width } = this.options;
    // @ordered: the most urgent first
    const byRank = [...groupBy(entries, ({ cause }) => cause.rank)];
    // What no test bore out is named only if there is nothing else to look at.
    const limitOf = (rank: Rank): number =>
      verbose ? Infinity : rank === 'unproven' && byRank.length > 1 ? 0 : MAX_CAUSES[rank];
    const texts = this.fitted(byRank.flatMap(([rank, group]) => group.slice(0, limitOf(rank))));
    return byRank.map(([rank, group]) => {
      const shown = group.slice(0, limitOf(rank)).map((entry) => texts.get(entry)!);
      const rest = shown.length > 0 ? `And ${group.length - shown.length} more.` : describeUnproven(group);
      const folded = shown.length < group.length ? wrapWords(`${rest} --verbose shows them.`, width) : '';
      const spaced = shown.map((text, index) => (index > 0 && heightOf(shown[index - 1]!) > 4 ? `\n${text}` : text));
      return [this.heading(rank), ...spaced, ...(folded ? [this.paint.dim(folded)] : [])].join('\n');
    });
  }

  /** The first in full and a line for each other; then more for one after another, while the screen has room. */
  private fitted(entries: readonly Entry[]): Map<Entry, string> {
    const inFull = this.options.verbose ? entries.length : 1;
    const texts = entries.map((entry, index) => this.entry[index < inFull ? 'full' : 'line'](entry));
    let room = texts.reduce((left, text) => left - heightOf(text), LINES_FOR_CAUSES);
    growing: for (const length of ['brief', 'full'] as const) {
      for (let index = inFull; index < entries.length; index++) {
        const text = this.entry[length](entries[index]!);
        room -= heightOf(text) - heightOf(texts[index]!);
        if (room < 0) break growing;
        texts[index] = text;
      }
    }
    return new Map(entries.map((entry, index) => [entry, texts[index]!]));
  }

  private nextStep({ findings, problems, shard }: Report): string[] {
    if (shard) return [this.next('merge <reports...>', '(joins the JSON reports of all shards)')];
    if (findings.length > 0) return [this.next('review', '(repair, mark or accept each cause with one key)')];
    return problems.length > 0 ? [`${this.paint.bold('Next:')} settle the problems above, and run this again.`] : [];
  }

  private summary(report: Report): string {
    const { bold, dim, green, red, yellow } = this.paint;
    const color = report.findings.length > 0 ? red : report.problems.length > 0 ? yellow : green;
    return [
      bold(color(describeResults(report))),
      ...describeWork(report).map((sentence) => dim(oneLine(sentence))),
    ].join('\n');
  }
}
