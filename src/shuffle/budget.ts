import type { Lane, RunRecord } from '../runtime/protocol.js';

/** The longest delay that a timer takes. */
const MAX_MILLISECONDS = 2 ** 31 - 1;

/** The time for the search for causes. It passes while any worker searches, and during runs that only search. */
export class Budget {
  private spent = 0;
  private readonly searching = new Set<Lane>();
  private since = 0;

  constructor(public seconds: number) {}

  get isSpent(): boolean {
    return this.millisecondsLeft <= 0;
  }

  see(record: RunRecord): void {
    if (record.type === 'searching') {
      if (this.searching.size === 0) this.since = performance.now();
      this.searching.add(record.lane);
    } else if (record.type === 'repeated' && this.searching.has(record.lane)) {
      if (this.searching.size === 1) this.endSearches();
      this.searching.delete(record.lane);
    }
  }

  /** To be called as a run ends, since a worker that crashes does not say that its search is over. */
  endSearches(): void {
    if (this.searching.size > 0) this.spent += performance.now() - this.since;
    this.searching.clear();
  }

  /** Gives nothing if there is no time for the work, or if it had to be ended. */
  async spendOn<Result>(work: (signal: AbortSignal) => Promise<Result>): Promise<Result | undefined> {
    if (this.isSpent) return undefined;
    const started = performance.now();
    const signal = AbortSignal.timeout(Math.min(MAX_MILLISECONDS, Math.ceil(this.millisecondsLeft)));
    try {
      return await work(signal);
    } catch (error) {
      if (!signal.aborted || error !== signal.reason) throw error;
      this.spent = Infinity;
      return undefined;
    } finally {
      this.spent += performance.now() - started;
    }
  }

  private get millisecondsLeft(): number {
    return this.seconds * 1000 - this.spent - (this.searching.size > 0 ? performance.now() - this.since : 0);
  }
}
