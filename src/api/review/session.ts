import { resolve } from 'node:path';
import { isMarkedOrdered } from '../../analysis/fixed/ordered-comments.js';
import { originAt } from '../../analysis/meant/index.js';
import { decisionsOf, type Choice } from '../../fix/choices.js';
import { moved, NO_EDIT } from '../../fix/left-over.js';
import { formatPlace, type Place } from '../../order.js';
import { readSource } from '../../project/encoding.js';
import { InputError } from '../../project/input-error.js';
import { DEFAULT_BASELINE, readBaseline, writeBaseline, type Baseline } from '../../report/baseline/file.js';
import { suits } from '../../report/causes.js';
import { failsUnder, type Finding } from '../../report/finding.js';
import type { FixReport, LeftFinding } from '../../report/fix-report.js';
import { findTestCommand } from '../../shuffle/test-command.js';
import { Project } from '../../syntax/project.js';
import type { SourceModule } from '../../syntax/source-module.js';
import { fix, type FixOptions } from '../fix.js';
import { workingDirectory } from '../options.js';
import { recover } from '../recovery.js';
import { digestNow, filesOf, openCauses, readLastRun, writeLastRun, type LastRun, type OpenCause } from './last-run.js';
import { lineMoves, type LineMove } from './line-moves.js';

export type ReviewOptions = Pick<
  FixOptions,
  'cwd' | 'command' | 'style' | 'verify' | 'signal' | 'onProgress' | 'onTests' | 'onWarning'
>;

/** What relaxing or sorting would do. */
export interface Offer {
  diff: string;
  /** Why it would leave something. */
  reason: string | undefined;
  /** There may be more edits, which only a run of the cause's tests can work out. */
  needsTests: boolean;
}

export interface Applied {
  report: FixReport;
  editedFiles: string[];
  /** What the edits did not settle. */
  left: OpenCause[];
}

export const originOf = ({ findings }: OpenCause): Place => findings[0]!.origin;

const MAX_COLUMNS = 10_000;

function isMarked(module: SourceModule | undefined, place: Place): boolean {
  const origin = module && originAt(module, place);
  return origin !== undefined && isMarkedOrdered(origin.module, origin.node);
}

/** The causes of the last run, and what is decided for each. Every decision is on disk as soon as it is taken. */
export class ReviewSession {
  readonly cwd: string;
  private readonly run: LastRun;

  constructor(private readonly options: ReviewOptions) {
    this.cwd = workingDirectory(options);
    recover(options);
    const run = readLastRun(this.cwd);
    if (!run) throw new InputError('no run in this directory has left findings to review; run orderproof first');
    this.run = run;
  }

  get open(): OpenCause[] {
    return this.run.causes.filter(({ isAccepted }) => !isAccepted);
  }

  get decided(): OpenCause[] {
    return this.open.filter(({ choice }) => choice);
  }

  get failsGate(): boolean {
    return this.open.some(({ findings }) => findings.some(failsUnder(this.run.options.failOn)));
  }

  get problemCount(): number {
    return this.run.problemCount;
  }

  /** None after a run with `--no-baseline`. */
  get baselineFile(): string | undefined {
    return (this.run.options.baseline ?? DEFAULT_BASELINE) || undefined;
  }

  /** The files of a cause that are no longer as the run saw them. */
  changedFiles({ findings }: OpenCause): string[] {
    return filesOf(this.cwd, findings).filter((file) => digestNow(this.cwd, file) !== this.run.digests[file]);
  }

  /** An edit goes by the places in the report, so they must still hold. A mark needs only that of the origin. */
  allows(cause: OpenCause, way: Choice['way']): boolean {
    const { file } = originOf(cause);
    if (cause.isOutdated || cause.tried?.ways.includes(way) || !suits(way, cause.findings)) return false;
    return this.changedFiles(cause).every((changed) => way === 'mark' && changed !== file);
  }

  async offer(cause: OpenCause, way: 'relax' | 'sort', runsTests: boolean): Promise<Offer> {
    const command = this.testCommand();
    const needsTests = !runsTests && command !== undefined && cause.findings.some(({ tests }) => tests.length > 0);
    const choices = [{ origin: formatPlace(originOf(cause)), way }];
    try {
      const { diff = '', findings } = await this.fix(choices, {
        dryRun: true,
        command: runsTests ? command : undefined,
      });
      const reason = findings.map((left) => left.reason).find((why) => !needsTests || why !== NO_EDIT);
      // Watching the tests shows what else a sort moves, but finds no sort where there is none.
      return { diff, reason, needsTests: needsTests && (way === 'sort' ? diff !== '' : findings.length > 0) };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return { diff: '', reason: error.message, needsTests: false };
    }
  }

  decide(cause: OpenCause, choice: Choice | undefined): void {
    cause.choice = choice;
    this.save();
  }

  /** The open causes with these origins, each as `file:line` or `file:line:column`. */
  causesAt(origins: readonly string[]): OpenCause[] {
    const named = decisionsOf(
      origins.map((origin) => ({ origin, way: 'relax' })),
      this.open.flatMap(({ findings }) => findings),
    );
    return this.open.filter((cause) => named.has(formatPlace(originOf(cause))));
  }

  accept(causes: readonly OpenCause[]): void {
    if (!this.baselineFile) throw new InputError('the last run had --no-baseline, so there is none to accept into');
    const { root, entries } = this.baseline();
    writeBaseline(this.cwd, this.baselineFile, {
      root,
      entries: [...entries, ...causes.flatMap((cause) => cause.entries)],
    });
    for (const cause of causes) Object.assign(cause, { isAccepted: true, choice: undefined });
    this.save();
  }

  /** Takes back the decisions whose files have changed since, and returns their causes. */
  dropOvertaken(): OpenCause[] {
    const overtaken = this.decided.filter((cause) => !this.allows(cause, cause.choice!.way));
    for (const cause of overtaken) this.decide(cause, undefined);
    return overtaken;
  }

  /** Makes all decided edits, verified together. The other causes follow their code to its new lines. */
  async apply(): Promise<Applied> {
    const { cwd, run, decided } = this;
    const before = new Map(
      Object.entries(run.digests).flatMap(([file, digest]) =>
        digest && digestNow(cwd, file) === digest ? [[file, this.textOf(file)] as const] : [],
      ),
    );
    const { verify } = this.options;
    const command = verify === false ? undefined : this.testCommand();
    const report = await this.fix(
      decided.map(({ choice }) => choice!),
      { verify, command },
    );

    const moves = new Map<string, LineMove[]>();
    for (const [file, text] of before) {
      if (digestNow(cwd, file) === run.digests[file]) continue;
      moves.set(file, lineMoves(text, this.textOf(file)));
      run.digests[file] = digestNow(cwd, file);
    }
    const moveOf = ({ file, line }: Place): LineMove | undefined => moves.get(file)?.[line - 1];
    const move = <At extends Place>(place: At): At => ({ ...place, line: moveOf(place)?.line ?? place.line });
    const others = run.causes.filter((cause) => !decided.includes(cause));
    for (const cause of others) {
      cause.isOutdated ||= moveOf(originOf(cause))?.isEdited ?? false;
      cause.findings = cause.findings.map((finding) => moved(finding, move));
    }
    const project = new Project();
    const left = openCauses(cwd, report.findings, this.baseline().entries, run.modes).flatMap((cause): OpenCause[] => {
      const origin = originOf(cause);
      const distance = (other: OpenCause): number =>
        Math.abs(move(originOf(other)).line - origin.line) * MAX_COLUMNS +
        Math.abs(originOf(other).column - origin.column);
      const [was] = decided
        .filter((other) => originOf(other).file === origin.file)
        .sort((a, b) => distance(a) - distance(b));
      const way = was?.choice!.way;
      // With its origin sorted or marked, a test that still fails does so for another cause.
      if (
        way === 'sort'
          ? moveOf(originOf(was!))?.isEdited
          : way === 'mark' && isMarked(project.tryOpen(resolve(cwd, origin.file)), origin)
      )
        return [];
      const { reason = NO_EDIT } = cause.findings[0] as Partial<LeftFinding>;
      return [{ ...cause, tried: { ways: [...(was?.tried?.ways ?? []), ...(way ? [way] : [])], reason } }];
    });
    for (const file of filesOf(cwd, report.findings)) run.digests[file] ??= digestNow(cwd, file);
    run.causes = [...left, ...others];
    this.save();
    const editedFiles = [...new Set([...moves.keys(), ...report.fixes.map(({ file }) => file)])].sort();
    return { report, editedFiles, left };
  }

  private fix(choices: readonly Choice[], more: FixOptions): Promise<FixReport> {
    // A test may lean on several causes, so the fixer is told of all.
    const findings = this.run.causes.flatMap((cause): Finding[] => (cause.isOutdated ? [] : cause.findings));
    return fix({ ...this.run.options, ...this.options, from: { findings }, choices, ...more });
  }

  private testCommand(): readonly string[] | undefined {
    return [this.options.command, this.run.options.command].find((words) => words?.length) ?? findTestCommand(this.cwd);
  }

  private baseline(): Baseline {
    const stored = this.baselineFile === undefined ? undefined : readBaseline(this.cwd, this.baselineFile);
    return stored ?? { root: this.cwd, entries: [] };
  }

  private textOf(file: string): string {
    return readSource(resolve(this.cwd, file)).text;
  }

  private save(): void {
    writeLastRun(this.cwd, this.run);
  }
}
