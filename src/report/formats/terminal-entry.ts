import { posix } from 'node:path';
import type picocolors from 'picocolors';
import { formatPlace, type Place } from '../../order.js';
import type { Entry } from '../causes.js';
import type { BrokenTest } from '../finding.js';
import { clipped, indent, oneLine, plural, printable, wrapWords } from '../text.js';
import { describeReach, describeSign, nameOfTest } from './cause-words.js';
import { codeFrame } from './code-frame.js';

export type Paint = ReturnType<typeof picocolors.createColors>;

export interface TerminalOptions {
  cwd: string;
  color: boolean;
  width: number;
  /** Show every test and every finding in full. */
  verbose: boolean;
  /** How the user starts orderproof here. */
  command?: string;
}

const MAX_LISTED = 3;
const MAX_FAILURE_LINES = 6;

/** Where a line is clipped, the title says more than the folders. */
const shortNameOf = (test: BrokenTest): string => nameOfTest({ ...test, file: posix.basename(test.file) });

/** One cause on a terminal, at three lengths. */
export class EntryFormat {
  constructor(
    private readonly options: TerminalOptions,
    private readonly paint: Paint,
  ) {}

  line(entry: Entry): string {
    const { cause, lead } = entry;
    const partners = lead.together ? `, with ${plural(lead.together.length, 'other origin')}` : '';
    return `${this.paint.bold(oneLine(formatPlace(cause.origin)))}  ${oneLine(describeReach(entry))}${partners}`;
  }

  brief(entry: Entry): string {
    const { cause, lead, tests, places } = entry;
    const room = this.options.width - 2;
    const { passed, failed } = lead.evidence ?? {};
    const items = (order: readonly string[]): string => clipped(order.join(', '), Math.floor((room - 25) / 2));
    const more = places.length > 1 ? ` and ${places.length - 1} more` : '';
    const lines = [
      tests[0] ? shortNameOf(tests[0]) : `${formatPlace(lead)}${more}  ${lead.rule}`,
      ...(passed && failed ? [`passes with ${items(passed)}; fails with ${items(failed)}`] : []),
      ...cause.meant
        .filter(({ scope }) => cause.rank === 'meant' || scope === 'origin')
        .slice(0, 1)
        .map(describeSign),
    ];
    return [this.line(entry), ...lines.map((text) => `  ${this.paint.dim(clipped(oneLine(text), room))}`)].join('\n');
  }

  /** Where the edits on offer follow, the advice and the replay would only be in the way. */
  full(entry: Entry, advises = true): string {
    const { bold, cyan } = this.paint;
    const { cause, lead } = entry;
    const { passed, failed } = lead.evidence ?? {};
    const signs = this.options.verbose ? cause.meant : cause.meant.slice(0, 1);
    const body = [
      this.frame(cause.origin),
      ...(lead.together ?? []).map((place) => `${bold('Only together with')} ${oneLine(formatPlace(place))}`),
      passed && failed && `${bold('Passes with')} ${oneLine(passed.join(', '))}`,
      passed && failed && `${bold('Fails with')}  ${oneLine(failed.join(', '))}`,
      ...this.tests(entry),
      ...this.places(entry),
      ...signs.map((sign) => this.wrapped(describeSign(sign))),
      (advises || entry.tests.length === 0) && this.wrapped(lead.message),
      advises && lead.replay && `${bold('Replay')} ${cyan(oneLine(lead.replay))}`,
    ];
    return `${this.line(entry)}\n${indent(body.filter(Boolean).join('\n'), '  ')}`;
  }

  private wrapped(text: string): string {
    return wrapWords(oneLine(text), this.options.width - 2);
  }

  private frame(place: Place): string {
    const { cwd, color, verbose } = this.options;
    return codeFrame(cwd, place, color, verbose ? 1 : 0);
  }

  private tests({ tests, cause }: Entry): string[] {
    const [first, ...others] = tests;
    if (!first) return [];
    const { bold, dim } = this.paint;
    const { verbose, width } = this.options;
    const failure = printable(first.message ?? '')
      .split('\n')
      .filter((line) => line.trim() !== '');
    const shown = verbose ? failure : failure.slice(0, MAX_FAILURE_LINES).map((line) => clipped(line, width - 4));
    const { at } = first;
    const isElsewhere = at && (at.file !== cause.origin.file || at.line !== cause.origin.line);
    return [
      `${bold('Breaks')} ${oneLine(nameOfTest(first))}${at && at.file !== first.file ? oneLine(`, in ${at.file}`) : ''}`,
      isElsewhere ? this.frame(at) : '',
      indent([...shown, ...(shown.length < failure.length ? ['…'] : [])].map(dim).join('\n'), '  '),
      ...this.list('Also breaks', others.map(verbose ? nameOfTest : shortNameOf)),
    ];
  }

  private places({ places, tests, lead, cause: { origin } }: Entry): string[] {
    const { bold, dim } = this.paint;
    const framed = (place: Place): string =>
      place.file === origin.file && place.line === origin.line ? '' : this.frame(place);
    const linted = places.filter(({ rule }) => rule !== 'order-dependent-test' && rule !== 'test-order-dependence');
    const shown = this.options.verbose ? linted : tests.length > 0 ? [] : linted.slice(0, 1);
    return [
      ...shown.flatMap((place) => [
        `${bold('Relied on at')} ${oneLine(formatPlace(place))}  ${dim(place.rule)}`,
        framed(place),
        place.message === lead.message ? '' : this.wrapped(place.message),
      ]),
      ...(tests.length > 0 ? [] : this.list('Also at', linted.slice(shown.length).map(formatPlace))),
    ];
  }

  private list(heading: string, items: readonly string[]): string[] {
    const { verbose, width } = this.options;
    const shown = verbose || items.length <= MAX_LISTED ? items : items.slice(0, MAX_LISTED - 1);
    const room = verbose ? Infinity : width - heading.length - 3;
    const lines = [
      ...shown.map((item) => clipped(oneLine(item), room)),
      ...(shown.length < items.length ? [this.paint.dim(`and ${items.length - shown.length} more`)] : []),
    ];
    return lines.map((line, index) => `${index === 0 ? this.paint.bold(heading) : ' '.repeat(heading.length)} ${line}`);
  }
}
