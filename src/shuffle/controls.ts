import { WHOLE_RUN } from '../runtime/protocol.js';
import { COMMAND_ID, type RunResult, type Test, type TestId } from './run-result.js';
import { UNTOUCHED, type TestRuns } from './test-runs.js';

const ALL_OFF = { ...UNTOUCHED, instrument: true, ranksAnyway: true };

/** The files to run for these tests; none means all. */
export function filesOf(tests: readonly Test[]): string[] | undefined {
  return tests.some(({ lane }) => lane === WHOLE_RUN) ? undefined : [...new Set(tests.map(({ lane }) => lane))];
}

export type Health = 'healthy' | 'failing' | 'flaky' | 'disturbed' | 'absent';

/** How tests do without a shuffle: once instrumented with every site off, and once untouched. */
export class Controls {
  readonly instrumentedRuns: RunResult[] = [];
  /** The most tests that ran without a shuffle. */
  mostTests = 0;
  private readonly health = new Map<TestId, Health>();

  constructor(private readonly runs: TestRuns) {}

  healthOf(test: Test): Health {
    return this.health.get(test.id) ?? 'absent';
  }

  async examine(tests: readonly Test[]): Promise<void> {
    const unknown = tests.filter(({ id }) => !this.health.has(id));
    if (unknown.length === 0) return;
    const files = filesOf(unknown);
    const plain = await this.runs.run({ ...UNTOUCHED, files });
    this.mostTests = Math.max(this.mostTests, plain.testCount);
    const survivors = unknown.filter(({ id }) => plain.passed(id));
    const off = survivors.length > 0 ? await this.runs.run({ ...ALL_OFF, files }) : undefined;
    if (off) this.instrumentedRuns.push(off);
    for (const id of plain.tests.keys()) {
      if (id === COMMAND_ID && files) continue;
      if (plain.failed(id)) this.health.set(id, 'failing');
      else if (off) this.health.set(id, off.passed(id) ? 'healthy' : 'flaky');
    }
    // A test that takes its file down with it has no result of its own.
    const isInBrokenFile = ({ id, lane }: Test): boolean =>
      !plain.tests.has(id) && plain.failures.some((failure) => failure.container && failure.lane === lane);
    for (const { id } of unknown.filter(isInBrokenFile)) this.health.set(id, 'failing');
    // A test that fails again with all sites off, but never untouched, is upset by the instrumentation itself.
    const doubtful = unknown.filter((test) => this.healthOf(test) === 'flaky');
    if (doubtful.length === 0) return;
    const offAgain = await this.runs.run({ ...ALL_OFF, files: filesOf(doubtful) });
    const plainAgain = await this.runs.run({ ...UNTOUCHED, files: filesOf(doubtful) });
    for (const { id } of doubtful) if (offAgain.failed(id) && plainAgain.passed(id)) this.health.set(id, 'disturbed');
  }
}
