import type { Place } from '../order.js';
import { failurePlace } from '../shuffle/failure-place.js';
import { oneSidedFailures } from '../shuffle/blame/one-sided.js';
import { nameOfPass, UNSHUFFLED, type Pass, type Plan } from '../runtime/protocol.js';
import { COMMAND_ID, filesOf, type RunResult, type Test } from '../shuffle/run-result.js';
import { everywhere, UNTOUCHED, type TestRuns } from '../shuffle/test-runs.js';

/** A test that passes plain and fails under a pass. */
export interface Failure {
  test: Test;
  pass: Pass;
  place: Place | undefined;
}

/** The test runs that the fixer needs. */
export class Trials {
  private readonly isOneSided = new Map<string, boolean>();

  private constructor(
    readonly runs: TestRuns,
    private readonly passes: readonly Pass[],
    /** The untouched run before any repair. */
    readonly baseline: RunResult,
  ) {}

  static async begin(runs: TestRuns, passes: readonly Pass[]): Promise<Trials> {
    return new Trials(runs, passes, await runs.run(UNTOUCHED));
  }

  /** The two passes that show every pair of keys both ways round. */
  get mirroredPair(): Pass[] {
    return (['by-key', 'mirrored'] as const).map((order) => ({ seed: this.passes[0]!.seed, order }));
  }

  /** The lanes that edits to these files can affect. None means all. */
  lanesAffectedBy(files: readonly string[]): string[] | undefined {
    return files.every((file) => this.baseline.lanes.has(file)) ? [...new Set(files)] : undefined;
  }

  /** The tests that passed before the repairs, and do not now. */
  async brokenPlain(files: readonly string[] | undefined): Promise<Test[]> {
    const brokenIn = (run: RunResult): Test[] =>
      run.failures.filter(({ id }) => this.baseline.passed(id) && !(files && id === COMMAND_ID));
    const broken = brokenIn(await this.runs.run({ ...UNTOUCHED, files }));
    if (broken.length === 0) return [];
    // A flaky test must not cost a good repair.
    const again = await this.runs.run({ ...UNTOUCHED, files });
    return broken.filter(({ id }) => again.failed(id));
  }

  async shuffled(files: readonly string[] | undefined): Promise<{ failures: Failure[]; runs: RunResult[] }> {
    const failures: Failure[] = [];
    const runs: RunResult[] = [];
    for (const pass of this.passes) {
      const run = await this.runs.run({ ...everywhere(pass), files });
      const failed = run.failures.filter(({ id }) => this.baseline.passed(id) && !(files && id === COMMAND_ID));
      for (const test of await this.withoutOneSided(pass, failed))
        failures.push({ test, pass, place: failurePlace(test) });
      runs.push(run);
    }
    return { failures, runs };
  }

  /** Each test is asked about once under a pass, since the answer costs runs and every round meets the test again. */
  private async withoutOneSided(pass: Pass, failed: readonly Test[]): Promise<Test[]> {
    const keyOf = ({ id }: Test): string => `${nameOfPass(pass)} ${id}`;
    const unknown = failed.filter((test) => !this.isOneSided.has(keyOf(test)));
    const cleared = await oneSidedFailures(unknown, (refills) =>
      this.runs.run({ ...everywhere(pass), files: filesOf(unknown), refills }),
    );
    for (const test of unknown) this.isOneSided.set(keyOf(test), cleared?.has(test.id) ?? false);
    return failed.filter((test) => !this.isOneSided.get(keyOf(test)));
  }

  /** What the given assertions are handed, with nothing shuffled or under a pass. */
  observe(
    observe: NonNullable<Plan['observe']>,
    files: readonly string[] | undefined,
    pass?: Pass,
  ): Promise<RunResult> {
    return this.runs.run({ ...everywhere(pass ?? UNSHUFFLED), files, observe });
  }
}
