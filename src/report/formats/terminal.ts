import picocolors from 'picocolors';
import { formatPlace } from '../../order.js';
import { append } from '../../multimap.js';
import type { Finding, Problem, Report, Status, Summary } from '../finding.js';
import { clipped, indent, oneLine, plural, printable, withoutLogCommands, wrapWords } from '../text.js';
import { condensed, describeNotes, describeUnreadQueries } from '../unread.js';
import { codeFrame } from './code-frame.js';
import { describeResults, describeWork } from './summary.js';

export interface TerminalOptions {
  cwd: string;
  color: boolean;
  width: number;
  /** Show every test and every finding in full. */
  verbose: boolean;
}

const MAX_LISTED = 4;
const MAX_MESSAGE_LINES = 8;
/** Beside confirmed causes, more static findings than this are listed one a line. */
const MAX_FULL_UNPROVEN = 3;

/** Of more confirmed causes than this, all but the first get two lines each, so that the list fits on a screen or two. */
const MAX_FULL_CONFIRMED = 5;
/** Past this many, which break the most tests, they get one line each. */
const MAX_BRIEF_CONFIRMED = 24;
const MAX_PROBLEM_LINES = 20;

const UNPROVEN: readonly (readonly [Status, string])[] = [
  ['unconfirmed', 'shuffled, and no test noticed'],
  ['unreached', 'no test got there'],
];

export class TerminalFormat {
  protected readonly paint: ReturnType<typeof picocolors.createColors>;

  constructor(protected readonly options: TerminalOptions) {
    this.paint = picocolors.createColors(options.color);
  }

  report(report: Report): string {
    const having = (status: Status): Finding[] => report.findings.filter((finding) => finding.status === status);
    return this.page([
      ...this.confirmed(having('confirmed')),
      ...having('static').map((finding) => this.finding(finding)),
      ...UNPROVEN.flatMap(([status, meaning]) => this.unproven(having(status), status, meaning)),
      this.problems(report.problems),
      [this.summary(report), ...this.notes(report.summary)].join('\n'),
    ]);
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

  private confirmed(causes: readonly Finding[]): string[] {
    if (this.options.verbose || causes.length <= MAX_FULL_CONFIRMED) return causes.map((cause) => this.finding(cause));
    const { bold, dim, red } = this.paint;
    const [first, ...others] = causes;
    const heading = `${red(bold(`${others.length} more confirmed`))} ${dim('(passing order → failing order; --verbose shows each in full, with its replay)')}`;
    const rows = others.flatMap((cause, index) => this.briefCause(cause).slice(0, index < MAX_BRIEF_CONFIRMED ? 2 : 1));
    return [this.finding(first!), `${heading}\n${indent(rows.join('\n'), '  ')}`];
  }

  private briefCause({ origin, source, risk, tests, together, evidence }: Finding): [title: string, proof: string] {
    const { bold, dim } = this.paint;
    const room = this.options.width - 4;
    const keys = (order: readonly string[]): string => clipped(oneLine(order.join(', ')), room / 5);
    const orders = evidence?.passed && evidence.failed ? `${keys(evidence.passed)} → ${keys(evidence.failed)}: ` : '';
    const words = oneLine(tests[0]?.message?.trim().replace(/\s+/g, ' ') ?? '');
    const partners = together ? `, with ${plural(together.length, 'other site')}` : '';
    const title = `${bold(oneLine(formatPlace(origin)))}  ${oneLine(source)}, ${risk}, ${plural(tests.length, 'test')}${partners}`;
    return [title, `  ${dim(clipped(orders + words, room))}`];
  }

  private unproven(findings: readonly Finding[], status: Status, meaning: string): string[] {
    if (this.options.verbose || findings.length <= MAX_FULL_UNPROVEN)
      return findings.map((finding) => this.finding(finding));
    const { bold, dim, yellow } = this.paint;
    const rows = findings.map(
      (finding) => `  ${oneLine(formatPlace(finding))}  ${oneLine(finding.source)}  ${dim(finding.rule)}`,
    );
    return [
      [
        `${yellow(bold(`${findings.length} ${status}`))} ${dim(`(${meaning}; --verbose shows them in full)`)}`,
        ...rows,
      ].join('\n'),
    ];
  }

  private finding(finding: Finding): string {
    const { bold, dim, red, yellow } = this.paint;
    const { status, risk, rule, origin, source } = finding;
    const tags = [status === 'static' ? '' : status, risk].filter(Boolean).join(', ');
    const heading = `${bold(oneLine(formatPlace(finding)))}  ${(status === 'confirmed' || risk === 'unspecified' ? red : yellow)(tags)}  ${dim(rule)}`;
    const arisesElsewhere = origin.file !== finding.file || origin.line !== finding.line;
    const body = [
      codeFrame(this.options.cwd, finding, this.options.color),
      wrapWords(oneLine(finding.message), this.options.width - 2),
      ...(arisesElsewhere
        ? [
            `${bold('Arises at')} ${oneLine(formatPlace(origin))}, from ${oneLine(source)}`,
            codeFrame(this.options.cwd, origin, this.options.color),
          ]
        : []),
      ...(finding.together ?? []).map((place) => `${bold('Only together with')} ${oneLine(formatPlace(place))}`),
      ...this.proof(finding),
    ];
    return `${heading}\n${indent(body.filter(Boolean).join('\n'), '  ')}`;
  }

  private proof(finding: Finding): string[] {
    const { bold, dim, cyan } = this.paint;
    const { tests, evidence, replay, uses = [] } = finding;
    if (tests.length === 0) return [];
    const others = uses.filter((use) => formatPlace(use) !== formatPlace(finding));
    const failure = printable(tests[0]?.message ?? '')
      .split('\n')
      .filter((line) => line.trim() !== '');
    const brief = this.options.verbose
      ? failure
      : failure.slice(0, MAX_MESSAGE_LINES).map((line) => clipped(line, 160));
    return [
      others.length > 0 ? `${bold('Also relied on at')}\n${this.list(others.map((use) => formatPlace(use)))}` : '',
      evidence?.passed && evidence.failed
        ? `${bold('Passes with')} ${oneLine(evidence.passed.join(', '))}\n${bold('Fails with')}  ${oneLine(evidence.failed.join(', '))}`
        : '',
      `${bold(`Breaks ${plural(tests.length, 'test')}`)}\n${this.list(tests.map(({ file, name }) => [file, name].filter(Boolean).join(' > ')))}`,
      brief.length > 0
        ? indent([...brief, ...(brief.length < failure.length ? ['…'] : [])].map(dim).join('\n'), '    ')
        : '',
      `${bold('Replay')} ${cyan(oneLine(replay ?? ''))}`,
    ];
  }

  private list(items: readonly string[]): string {
    const shown = this.options.verbose || items.length <= MAX_LISTED ? items : items.slice(0, MAX_LISTED - 1);
    const rest = shown.length < items.length ? [this.paint.dim(`and ${items.length - shown.length} more`)] : [];
    return indent([...shown.map(oneLine), ...rest].join('\n'), '  ');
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
