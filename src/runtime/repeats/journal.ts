import type { HandedRecord, LinkRecord, Need, ReachRecord, RunRecord, Scope, SiteId } from '../protocol.js';
import { MARKED } from '../protocol.js';

// Captured now, since tests may fake it later.
const now = performance.now.bind(performance);

/** What a test did, or the hooks of a file, or a lane as it loaded. */
export class Entry {
  readonly counts = new Map<SiteId, number>();
  readonly reaches: ReachRecord[] = [];
  /** For a test, this includes the hooks that ran since the test before it. */
  milliseconds = 0;
  sharesState = false;
  /** It reached an assertion whose values are reported. */
  isWatched = false;

  constructor(readonly file: string) {}

  /** What was reached here more often than in a later run of the same code. A cache may have answered there. */
  missingFrom(later: Entry | undefined): ReachRecord[] {
    return this.reaches.filter(({ site }) => (later?.counts.get(site) ?? 0) < (this.counts.get(site) ?? 0));
  }
}

export const hasNeed = (reaches: readonly ReachRecord[], need: Need): boolean =>
  reaches.some((reach) => reach[need] && !reach.site.startsWith(MARKED));

/**
 * The same for what only a fresh process can do again. A copy by key shows its order only to code that is not
 * instrumented, which exposes it whole, and so one changed order is enough for that.
 */
export function needsFreshRun(reaches: readonly ReachRecord[], need: Need): boolean {
  const changed = new Set(reaches.flatMap(({ site, sample }) => (sample ? site : [])));
  return hasNeed(
    reaches.filter(({ site, byKey }) => need === 'several' || !byKey || !changed.has(site)),
    need,
  );
}

/** What happened in one round of a lane's tests. */
export class Journal {
  readonly load = new Entry('');
  /** By test file. */
  readonly hooks = new Map<string, Entry>();
  /** In the order in which they ran. */
  readonly tests = new Map<Scope, Entry>();
  readonly links: LinkRecord[] = [];
  readonly handed: HandedRecord[] = [];
  private readonly startedAt = now();
  private markedAt = this.startedAt;
  private current = this.load;
  private test: Entry | undefined;

  get milliseconds(): number {
    return now() - this.startedAt;
  }

  get reaches(): ReachRecord[] {
    return [this.load, ...this.hooks.values(), ...this.tests.values()].flatMap(({ reaches }) => reaches);
  }

  enterTest(scope: Scope, file: string): void {
    if (this.current === this.load) this.markedAt = now();
    this.current = this.test = this.tests.get(scope) ?? new Entry(file);
    this.tests.set(scope, this.test);
  }

  enterHooks(file: string): void {
    if (this.test) {
      this.test.milliseconds += now() - this.markedAt;
      this.markedAt = now();
    }
    this.test = undefined;
    this.current = this.hooks.get(file) ?? new Entry(file);
    this.hooks.set(file, this.current);
  }

  count(site: SiteId): void {
    const { counts } = this.current;
    counts.set(site, (counts.get(site) ?? 0) + 1);
  }

  share(): void {
    this.current.sharesState = true;
  }

  add(record: RunRecord): void {
    if (record.type === 'reach' && record.several) this.current.reaches.push(record);
    else if (record.type === 'value') this.current.isWatched = true;
    else if (record.type === 'link') this.links.push(record);
    else if (record.type === 'handed') this.handed.push(record);
  }
}
