import { UNSHUFFLED, type Lane, type LanePlan } from '../runtime/protocol.js';
import { COMMAND_ID, filesOf, type RunResult, type Test, type TestId } from './run-result.js';
import { UNTOUCHED, type RunRequest, type TestRuns } from './test-runs.js';

/** What must run with a test for it to pass untouched. */
export type Company = 'none' | 'file' | 'suite';

export type Health = Company | 'failing' | 'absent';

/** Only these tests, in each lane where all of them are tests that the runtime can pick out. */
function lanesWithOnly(tests: readonly Test[]): Record<Lane, LanePlan> {
  const lanes: Record<Lane, LanePlan> = {};
  for (const { lane } of tests) lanes[lane] ??= { trial: UNSHUFFLED, tests: {} };
  for (const { lane, scope } of tests) {
    const plan = lanes[lane]!;
    if (scope === undefined) plan.tests = undefined;
    else if (plan.tests) plan.tests[scope] = UNSHUFFLED;
  }
  return lanes;
}

/** How tests do with their code untouched. Each is tried with as little beside it as will let it pass. */
export class Controls {
  readonly runs: RunResult[] = [];
  private readonly health = new Map<TestId, Health>();

  constructor(private readonly testRuns: TestRuns) {}

  healthOf(test: Test): Health {
    return this.health.get(test.id) ?? 'absent';
  }

  /** `isFromPart` tells the tests that have failed only in a run of some of their lane's files. */
  async examine(tests: readonly Test[], isFromPart: (test: Test) => boolean = () => false): Promise<void> {
    let open = tests.filter(({ id }) => !this.health.has(id));
    if (open.length === 0) return;
    const lanes = lanesWithOnly(open);
    const first = await this.attempt(open, { lanes, files: filesOf(open) }, ({ lane }) =>
      lanes[lane]!.tests ? 'none' : 'file',
    );
    // Where other tests ran all the same, the runner cannot leave them out of untouched code.
    const hadCompany = ({ lane }: Test): boolean =>
      !lanes[lane]!.tests ||
      [...first.tests.values()].some(
        (other) => other.lane === lane && other.scope && !lanes[lane]!.tests![other.scope],
      );
    open = open.filter(({ id }) => !first.passed(id));
    const lonely = open.filter((test) => !hadCompany(test));
    if (lonely.length > 0) await this.attempt(lonely, { files: filesOf(lonely) }, () => 'file');
    // One that fails in its file just as it did in the whole suite has missed no other file.
    const failsAlike = ({ id, message }: Test): boolean => this.runs.at(-1)!.tests.get(id)?.message === message;
    const isUnwell = (test: Test): boolean => /^(?:failing|absent)$/.test(this.healthOf(test));
    const sharing = open.filter((test) => test.runsByFile && isUnwell(test) && (isFromPart(test) || !failsAlike(test)));
    if (sharing.length > 0 && this.runs.at(-1)!.selection) await this.attempt(sharing, {}, () => 'suite');
  }

  /** For a test that fails on instrumented code with nothing shuffled. */
  async passesAgain(tests: readonly Test[]): Promise<ReadonlySet<TestId>> {
    const files = tests.some((test) => this.healthOf(test) === 'suite') ? undefined : filesOf(tests);
    const run = await this.testRuns.run({ ...UNTOUCHED, files });
    return new Set(tests.map(({ id }) => id).filter((id) => run.passed(id)));
  }

  private async attempt(
    tests: readonly Test[],
    request: Partial<RunRequest>,
    company: (test: Test) => Company,
  ): Promise<RunResult> {
    const run = await this.testRuns.run({ ...UNTOUCHED, ...request });
    this.runs.push(run);
    for (const test of tests) {
      const { id, lane } = test;
      // A test that takes its file down with it has no result of its own.
      const hasBrokenFile = run.failures.some(
        (other) => other.container && other.id !== COMMAND_ID && other.lane === lane,
      );
      const hasFailed = run.failed(id) || (!run.tests.has(id) && hasBrokenFile);
      this.health.set(id, run.passed(id) ? company(test) : hasFailed ? 'failing' : 'absent');
    }
    return run;
  }
}
