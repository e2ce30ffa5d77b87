import { resolve } from 'node:path';
import type { BrokenTest, Finding, Problem } from '../report/finding.js';
import type { Ignored } from '../project/files.js';
import { nameOfPass, UNSHUFFLED, WHOLE_RUN, type Pass, type Plan } from '../runtime/protocol.js';
import { brokenTest, findingsOf, problemsOf } from '../shuffle/findings.js';
import { Investigation, type InvestigationOptions } from '../shuffle/investigation.js';
import { isOutOfTime, type Outcome } from '../shuffle/outcome.js';
import { nameOf } from '../shuffle/replay-command.js';
import { COMMAND_ID, filesOf, type RunResult, type Test, type TestId } from '../shuffle/run-result.js';
import { Survey } from '../shuffle/survey.js';
import { UNTOUCHED, type TestRuns } from '../shuffle/test-runs.js';
import { keyOfTest, type BrittleTest } from './brittle-tests.js';
import { observe, type ObservationRequest } from './observe.js';
import type { Observation } from './sightings.js';

/** How the tests do with some repairs in place. */
export interface Check {
  /** The tests that fail with nothing shuffled. */
  failing: Test[];
  /** Those that fail only under a pass. */
  brittle: Test[];
  /** By `keyOfTest`: the tests that ran, and failed under no pass. */
  sound: Set<string>;
  /** All tests that fail, for whatever reason. */
  unsound: Test[];
  /** The project's files that were loaded. */
  reached: Set<string>;
}

/** What some assertions are watched for. */
export interface Interest extends Pick<ObservationRequest, 'origins' | 'sorted'> {
  /** They hold all the assertions, but for some in `wholeFiles`. */
  tests: readonly BrittleTest[];
  wholeFiles: readonly string[];
  /** Whether any may be relaxed, so that it matters how their values move under a shuffle. */
  relaxes: boolean;
}

/** The test runs that the fixer needs. */
export class Trials {
  /** How many tests the suite has, if it was run as a whole. */
  testCount: number | undefined;
  /** The budget left some test without a verdict. */
  isOutOfTime = false;
  private investigation: Investigation | undefined;
  private outcome: Outcome | undefined;
  private readonly failingAnyway = new Set<TestId>();
  /** The files that can be run by themselves. */
  private readonly testFiles = new Set<string>();
  /** By `keyOfTest`: the brittle tests that need nothing beside them. */
  private readonly solitary = new Map<string, Test>();
  /** The tests that a confirmed cause breaks. */
  private broken: readonly BrokenTest[] = [];
  /** The passes under which a test is known to fail. */
  private readonly telling: Pass[] = [];

  constructor(
    readonly runs: TestRuns,
    private readonly options: Pick<InvestigationOptions, 'passes' | 'budget' | 'repeats' | 'onProgress'>,
  ) {}

  keyOf(test: Test): string {
    return keyOfTest(brokenTest(this.runs.options.cwd, test));
  }

  async investigate(ignored: Ignored | undefined): Promise<{ causes: Finding[]; problems: Problem[] }> {
    this.investigation = new Investigation(this.runs, this.options);
    const outcome = (this.outcome = await this.investigation.run());
    this.isOutOfTime = isOutOfTime(outcome);
    const whole = outcome.passRuns[0]!;
    this.testCount = whole.testCount;
    for (const test of whole.tests.values()) for (const file of filesOf([test]) ?? []) this.testFiles.add(file);
    for (const [id, { doubt }] of outcome.doubts) if (doubt === 'failing') this.failingAnyway.add(id);
    for (const { test, inTest, pass } of outcome.breakages) {
      this.telling.push(pass);
      if (inTest) this.solitary.set(this.keyOf(test), test);
    }
    for (const { test, inTest } of outcome.breakages) if (!inTest) this.solitary.delete(this.keyOf(test));
    const found = this.soFar(ignored);
    this.broken = found.causes.flatMap(({ tests }) => tests);
    return found;
  }

  /** What the investigation has shown, also if it was interrupted. */
  soFar(ignored: Ignored | undefined): { causes: Finding[]; problems: Problem[] } {
    const outcome = this.outcome ?? this.investigation?.soFar();
    if (!outcome) return { causes: [], problems: [] };
    const { options } = this.runs;
    return { causes: findingsOf(outcome, options), problems: problemsOf(outcome, options.cwd, ignored) };
  }

  /** Takes the causes of an earlier run in place of an investigation. */
  assume(causes: readonly Finding[]): void {
    this.broken = causes.flatMap(({ tests }) => tests);
    for (const { tests, evidence } of causes) {
      for (const { file } of tests) if (file) this.testFiles.add(resolve(this.runs.options.cwd, file));
      if (evidence) this.telling.push({ seed: evidence.seed, order: evidence.order });
    }
  }

  /** The test files that edits to these files can affect. None means all. */
  affectedBy(files: readonly string[]): string[] | undefined {
    return files.every((file) => this.testFiles.has(file)) ? [...new Set(files)] : undefined;
  }

  observe(
    watches: NonNullable<Plan['observe']>,
    { tests, wholeFiles, origins, sorted, relaxes }: Interest,
  ): Promise<Observation> {
    const fileOf = ({ shown }: BrittleTest): string => resolve(this.runs.options.cwd, shown.file);
    const files = this.affectedBy([...tests.map(fileOf), ...wholeFiles]);
    const whole = new Set([...wholeFiles, ...tests.filter(({ key }) => !this.solitary.has(key)).map(fileOf)]);
    const only = tests
      .flatMap(({ key }) => this.solitary.get(key) ?? [])
      .filter(({ lane }) => (lane === WHOLE_RUN ? whole.size === 0 : files && !whole.has(lane)));
    const { passes, repeats = true } = this.options;
    const pair = (['by-key', 'mirrored'] as const).map((order) => ({ seed: passes[0]!.seed, order }));
    const distinct = new Map([...pair, ...this.telling].map((pass) => [nameOfPass(pass), pass]));
    return observe(this.runs, {
      observe: watches,
      files,
      only,
      origins,
      sorted,
      passes: relaxes ? [...distinct.values()] : [],
      repeats,
    });
  }

  /** Runs the tests plain and then under every pass, in one start where they can be repeated. */
  async check(files: readonly string[] | undefined): Promise<Check> {
    const { passes, repeats = true } = this.options;
    const plainFirst = [UNSHUFFLED, ...passes.filter(({ seed }) => seed !== 0)];
    const { runs, failures } = await new Survey(this.runs, { passes: plainFirst, files, repeats }).run();
    const plain = runs[0]!;
    const brittle = failures
      .filter(({ test, lead }) => !plain.failed(test.id) && lead?.causes.length !== 0)
      .map(({ test }) => test);
    const sound = new Set([...plain.tests.values()].map((test) => this.keyOf(test)));
    const unsound = [...plain.failures, ...brittle];
    for (const test of unsound) sound.delete(this.keyOf(test));
    // TAP names no files. A test is placed by its failure, and once it passes it has only its name.
    const unsoundNames = new Set(unsound.map(nameOf));
    for (const test of this.broken)
      if (sound.has(keyOfTest({ ...test, file: '' })) && !unsoundNames.has(test.name)) sound.add(keyOfTest(test));
    return { failing: this.newFailures(plain), brittle, sound, unsound, reached: plain.files };
  }

  /** The tests that fail untouched, and are not known to have done so before the repairs. */
  async failingPlain(files: readonly string[] | undefined): Promise<Test[]> {
    return this.newFailures(await this.runs.run({ ...UNTOUCHED, files }));
  }

  /** These tests fail without any repair. */
  excuse(tests: readonly Test[]): void {
    for (const { id } of tests) this.failingAnyway.add(id);
  }

  private newFailures({ failures, selection }: RunResult): Test[] {
    // With part of the suite left out, a threshold of the script's may fail the command.
    return failures.filter(({ id }) => !this.failingAnyway.has(id) && !(selection && id === COMMAND_ID));
  }
}
