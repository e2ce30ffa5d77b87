import { stripVTControlCharacters } from 'node:util';
import type { ProcessResult } from './process.js';
import {
  WHOLE_RUN,
  type LinkRecord,
  type ReachRecord,
  type RunRecord,
  type Sample,
  type SiteId,
  type SkipRecord,
  type TestRecord,
} from './protocol.js';

export type TestId = string;

export interface Test extends TestRecord {
  id: TestId;
}

/** Stands for the command itself, when it fails although no test does. */
export const COMMAND_ID: TestId = 'command';

/** What one run of the test command showed. */
export class RunResult {
  readonly tests = new Map<TestId, Test>();
  readonly reaches: ReachRecord[] = [];
  readonly links: LinkRecord[] = [];
  readonly skips: SkipRecord[] = [];
  runner: string | undefined;

  constructor(
    records: readonly RunRecord[],
    readonly process: ProcessResult,
  ) {
    const occurrences = new Map<string, number>();
    for (const record of records) {
      if (record.type === 'reach') this.reaches.push(record);
      else if (record.type === 'link') this.links.push(record);
      else if (record.type === 'skip') this.skips.push(record);
      else if (record.type === 'runner') this.runner = record.name;
      else {
        const name = JSON.stringify([record.project, record.file, record.container, record.titles]);
        const occurrence = occurrences.get(name) ?? 0;
        occurrences.set(name, occurrence + 1);
        const id = `${name}${occurrence}`;
        this.tests.set(id, { ...record, id, message: record.message && stripVTControlCharacters(record.message) });
      }
    }
    const isUnexplained = process.timedOut || (process.status !== 0 && this.failures.length === 0);
    this.tests.set(COMMAND_ID, {
      type: 'test',
      id: COMMAND_ID,
      lane: WHOLE_RUN,
      file: '',
      titles: ['the test command'],
      container: true,
      outcome: isUnexplained ? 'failed' : 'passed',
      message: process.timedOut ? 'It stopped making progress and was ended.' : this.lastWords,
    });
  }

  get failures(): Test[] {
    return [...this.tests.values()].filter((test) => test.outcome === 'failed');
  }

  get testCount(): number {
    return [...this.tests.values()].filter((test) => !test.container).length;
  }

  failed(id: TestId): boolean {
    return this.tests.get(id)?.outcome === 'failed';
  }

  passed(id: TestId): boolean {
    return this.tests.get(id)?.outcome === 'passed';
  }

  /** The two orders at a site, as this test met them if it did. */
  sampleOf({ lane, scope }: Test, site: SiteId): Sample | undefined {
    const changed = this.reaches.filter((reach) => reach.site === site && reach.sample);
    return (changed.find((reach) => reach.lane === lane && reach.scope === scope) ?? changed[0])?.sample;
  }

  /** The line of the command's output that most likely says why it failed. */
  get lastWords(): string {
    const { stderr, stdout, status } = this.process;
    const lines = stripVTControlCharacters(`${stderr}\n${stdout}`)
      .split('\n')
      .map((line) => line.trim())
      .filter(Boolean);
    const telling = lines.find((line) => /^\w*error\b.*:|^no test|not found/i.test(line)) ?? lines.at(-1);
    return `It exited with status ${status}${telling ? `: ${telling.slice(0, 300)}` : '.'}`;
  }
}
