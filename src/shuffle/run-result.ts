import { stripVTControlCharacters } from 'node:util';
import type { ProcessResult } from './process.js';
import { groupBy } from '../multimap.js';
import type { SkipRecord } from '../runtime/protocol.js';
import {
  WHOLE_RUN,
  type HandedRecord,
  type Lane,
  type LinkRecord,
  type Plan,
  type ReachRecord,
  type RefilledRecord,
  type RepeatedRecord,
  type RunRecord,
  type Sample,
  type SiteId,
  type TestRecord,
  type ValueRecord,
} from '../runtime/protocol.js';
import { adapterNamed, ADAPTERS } from '../runners/index.js';
import { opaqueRunnersIn } from '../runners/opaque.js';
import { testsInTap } from '../runners/tap/output.js';

export type TestId = string;

export interface Test extends TestRecord {
  id: TestId;
}

/** Stands for the command itself, when it fails although no test does. */
export const COMMAND_ID: TestId = 'command';

const COMMAND_TITLE = 'the test command';

/** The files to run for these tests; none means all. */
export function filesOf(tests: readonly Test[]): string[] | undefined {
  const files = tests.map(({ lane, file, runsByFile }) => (runsByFile ? file : lane));
  return files.includes(WHOLE_RUN) ? undefined : [...new Set(files)];
}

const scopeKey = ({ lane, scope }: Pick<Test, 'lane' | 'scope'>): string => JSON.stringify([lane, scope]);

/** What one run of the test command showed. */
export class RunResult {
  readonly tests = new Map<TestId, Test>();
  readonly reaches: ReachRecord[] = [];
  readonly links: LinkRecord[] = [];
  readonly skips: SkipRecord[] = [];
  readonly unreadQueries = new Set<SiteId>();
  readonly unvariedQueries = new Set<SiteId>();
  /** The test files that ran in a lane of their own. */
  readonly lanes = new Set<Lane>();
  runner: string | undefined;
  /** How many runners the command started. */
  steps = 0;
  /** A runner came to its end, and none was cut short. */
  readonly hasEnded: boolean;
  /** The runners that ran tests out of our sight. */
  readonly unseen = new Set<string>();
  /** The project's files that were loaded and instrumented. */
  readonly files = new Set<string>();
  readonly values: ValueRecord[] = [];
  readonly repeated: RepeatedRecord[] = [];
  readonly refilled: RefilledRecord[] = [];
  /** The lanes in which tests ran a second time. */
  readonly repeating = new Set<Lane>();
  /** The lanes in which tests ran at the same time. */
  readonly overlapping = new Set<Lane>();
  private readonly handed: HandedRecord[] = [];
  private reachesByScope: Map<string, ReachRecord[]> | undefined;
  private readonly laneCounts = new Map<Lane, number>();
  private readonly occurrences = new Map<string, number>();

  constructor(
    private readonly records: readonly RunRecord[],
    readonly process: ProcessResult,
    private readonly plan: Pick<Plan, 'files' | 'steps'>,
  ) {
    for (const record of records) {
      if (record.type === 'reach') this.reaches.push(record);
      else if (record.type === 'link') this.links.push(record);
      else if (record.type === 'skip') this.skips.push(record);
      else if (record.type === 'unread-query') this.unreadQueries.add(record.site);
      else if (record.type === 'unvaried-query') this.unvariedQueries.add(record.site);
      else if (record.type === 'runner') this.runner = record.name;
      else if (record.type === 'lane') this.enterLane(record.lane);
      else if (record.type === 'loaded') this.files.add(record.file);
      else if (record.type === 'step') this.steps++;
      else if (record.type === 'unseen') this.unseen.add(record.name);
      else if (record.type === 'value') this.values.push(record);
      else if (record.type === 'handed') this.handed.push(record);
      else if (record.type === 'repeating') this.repeating.add(record.lane);
      else if (record.type === 'repeated') this.repeated.push(record);
      else if (record.type === 'refilled') this.refilled.push(record);
      else if (record.type === 'overlap') this.overlapping.add(record.lane);
    }
    for (const { name, native } of ADAPTERS) {
      const hasRun = native && [process.stdout, process.stderr].some((output) => native.prints.test(output));
      if (hasRun && !this.recordsOf('runner').some((runner) => runner.name === name)) this.unseen.add(name);
    }
    const ends = records.filter((record) => record.type === 'end');
    this.hasEnded = ends.length > 0 && ends.length === this.steps;
    if (!process.timedOut && ends.some(({ status, passedOn }) => status !== passedOn))
      process.status = ends.find(({ status }) => status !== 0)?.status ?? 0;
    const reported = records.filter((record) => record.type === 'test');
    const printed = this.runner ? [] : testsInTap(process.stdout, process.stderr, process.status !== 0);
    if (printed.length > 0) this.runner = 'TAP';
    for (const record of [...reported, ...printed]) this.add(record);
    this.addContainers(reported);
  }

  private enterLane(lane: Lane): void {
    this.lanes.add(lane);
    this.laneCounts.set(lane, (this.laneCounts.get(lane) ?? 0) + 1);
  }

  private add(record: TestRecord): void {
    const name = JSON.stringify([
      record.titles.length > 0 && record.project,
      record.file,
      record.container,
      // A scope tells tests of one name apart even in a run that leaves some of them out.
      record.scope ?? record.titles,
    ]);
    const occurrence = this.occurrences.get(name) ?? 0;
    this.occurrences.set(name, occurrence + 1);
    const id =
      record.lane === WHOLE_RUN && record.titles[0] === COMMAND_TITLE && record.container
        ? COMMAND_ID
        : `${name}${occurrence}`;
    // A test that a helper declared may be reported under the helper's file. A file that failed early has no lane yet.
    const place =
      this.lanes.has(record.lane) || record.lane === WHOLE_RUN || record.container
        ? {}
        : { lane: WHOLE_RUN, scope: undefined };
    this.tests.set(id, {
      ...record,
      ...place,
      id,
      message: record.message && stripVTControlCharacters(record.message),
    });
  }

  /** Files and the command can fail outside any test, and so need an outcome in every run. */
  private addContainers(reported: readonly TestRecord[]): void {
    const { timedOut, status } = this.process;
    const container = (lane: Lane, titles: string[], failed: boolean): void => {
      const message = timedOut ? 'It stopped making progress and was ended.' : this.lastWords;
      this.add({
        type: 'test',
        lane,
        file: lane,
        titles,
        container: true,
        outcome: failed ? 'failed' : 'passed',
        message,
      });
    };
    const finished = new Set(reported.filter(({ titles }) => titles.length === 0).map(({ lane }) => lane));
    const unfinished = [...this.lanes].filter((lane) => !finished.has(lane));
    const isAtFault = status !== 0 && adapterNamed(this.runner)?.reportsFileEnds === true;
    for (const lane of unfinished) container(lane, [], isAtFault);
    container(
      WHOLE_RUN,
      [COMMAND_TITLE],
      (timedOut && !(isAtFault && unfinished.length > 0)) || (status !== 0 && this.failures.length === 0),
    );
  }

  get failures(): Test[] {
    return [...this.tests.values()].filter((test) => test.outcome === 'failed');
  }

  get testCount(): number {
    return [...this.tests.values()].filter((test) => !test.container).length;
  }

  recordsOf<Type extends RunRecord['type']>(type: Type): Extract<RunRecord, { type: Type }>[] {
    return this.records.filter((record): record is Extract<RunRecord, { type: Type }> => record.type === type);
  }

  failed(id: TestId): boolean {
    return this.tests.get(id)?.outcome === 'failed';
  }

  passed(id: TestId): boolean {
    return this.tests.get(id)?.outcome === 'passed';
  }

  /** The runners whose tests run where nothing can be shuffled. */
  get opaqueRunners(): string[] {
    const names = [...this.recordsOf('opaque').map(({ name }) => name), ...opaqueRunnersIn(this.process.stdout)];
    return [...new Set(names)].sort();
  }

  /** The test files that it was limited to. */
  get selection(): Plan['files'] {
    return this.plan.files;
  }

  /** How many runners the command was known to start. */
  get plannedSteps(): number {
    return this.plan.steps;
  }

  /** How many processes or projects ran tests in a lane. */
  timesRun(lane: Lane): number {
    return lane === WHOLE_RUN ? this.steps : (this.laneCounts.get(lane) ?? 0);
  }

  /** This run as it would have been with the lanes of another in place of its own. */
  withLanesOf(other: RunResult): RunResult {
    const isReplaced = (record: RunRecord): boolean =>
      'lane' in record
        ? other.selection!.some((lane) => lane === record.lane)
        : record.type === 'step' || record.type === 'end';
    const records = [...this.records.filter((record) => !isReplaced(record)), ...other.records];
    return new RunResult(records, { ...other.process, seconds: this.process.seconds }, this.plan);
  }

  reachesOf(test: Pick<Test, 'lane' | 'scope'>): readonly ReachRecord[] {
    return (this.reachesByScope ??= groupBy(this.reaches, scopeKey)).get(scopeKey(test)) ?? [];
  }

  /** The collections that were handed to a call and then shuffled, as far as they may bear on this test. */
  handedIn(test: Test): HandedRecord[] {
    return this.handed.filter(
      ({ lane, scope }) =>
        (test.lane === lane || test.lane === WHOLE_RUN) &&
        (scope === undefined || test.scope === undefined || test.scope === scope),
    );
  }

  /** The two orders at a site, as this test met them if it did. */
  sampleOf(test: Test, site: SiteId): Sample | undefined {
    return this.changeOf(test, site)?.sample;
  }

  /** The calls that ran the SQL which was written at a site. */
  helpersOf(site: SiteId): SiteId[] {
    return [
      ...new Set(this.recordsOf('helper').flatMap((record) => (record.site === site ? [record.helper] : []))),
    ].sort();
  }

  changeOf(test: Test, site: SiteId): ReachRecord | undefined {
    const isChange = (reach: ReachRecord): boolean => reach.site === site && reach.sample !== undefined;
    return this.reachesOf(test).find(isChange) ?? this.reaches.find(isChange);
  }

  /** The line of the command's output that most likely says why it failed. */
  get lastWords(): string {
    const { stderr, stdout, status } = this.process;
    const lines = stripVTControlCharacters(`${stderr}\n${stdout}`)
      .split('\n')
      .map((line) => line.trim())
      // npm echoes each script after a `>`.
      .filter((line) => line !== '' && !line.startsWith('> '));
    const telling =
      lines.find((line) => /^\w*error\b.*:|^no test|not found/i.test(line)) ??
      lines.find((line) => status !== 0 && /^(?:FAIL|not ok|[✖✗]\s)/.test(line)) ??
      (status === 0 ? undefined : (lines.find((line) => /Error\b.*: /.test(line)) ?? lines.at(-1)));
    return `It exited with status ${status}${telling ? `: ${telling.slice(0, 300)}` : '.'}`;
  }
}
