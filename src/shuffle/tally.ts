import type { Lane, RunRecord, TestRecord } from '../runtime/protocol.js';

/** How far one run of the test command has come. A total is absent where it is not known. */
export interface TestProgress {
  tests: number;
  totalTests?: number | undefined;
  files: number;
  totalFiles?: number | undefined;
}

interface Results {
  /** By name. A repeat gives a test a second one, which does not count. */
  early: Map<string, TestRecord>;
  final: TestRecord[];
}

/** Counts the tests of a run that is under way. */
export class Tally {
  private readonly lanes = new Map<Lane, Results>();
  private readonly planned = { tests: 0, files: 0 };
  private files = 0;

  /** `expected` is how many tests an earlier run of the same files had. */
  constructor(private readonly expected?: number) {}

  see(record: RunRecord): void {
    if (record.type === 'planned') {
      this.planned.tests += record.tests ?? 0;
      this.planned.files += record.files ?? 0;
    } else if (record.type === 'alive' && record.result) {
      const { lane, scope, titles } = record.result;
      const { early } = this.resultsIn(lane);
      const name = scope ?? titles.join('\0');
      if (!early.has(name)) early.set(name, record.result);
    } else if (record.type === 'test') {
      if (!record.container) this.resultsIn(record.lane).final.push(record);
      else if (record.titles.length === 0) this.files++;
    }
  }

  /** Of each test that has ended. */
  get results(): TestRecord[] {
    return [...this.lanes.values()].flatMap(({ early, final }) =>
      final.length >= early.size ? final : [...early.values()],
    );
  }

  get progress(): TestProgress {
    const { files, planned } = this;
    const tests = this.results.length;
    const total = planned.tests || this.expected;
    return {
      tests,
      totalTests: total && total >= tests ? total : undefined,
      files,
      totalFiles: planned.files || undefined,
    };
  }

  private resultsIn(lane: Lane): Results {
    if (!this.lanes.has(lane)) this.lanes.set(lane, { early: new Map(), final: [] });
    return this.lanes.get(lane)!;
  }
}
