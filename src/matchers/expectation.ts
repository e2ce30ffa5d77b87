import { tagOf } from '../hash/tag.js';
import { hostOf, type Host, type Mode } from './host.js';
import { Comparison } from './matching.js';
import { Mismatch } from './mismatch.js';
import { leftoversUnder, RELATIONS, type Relation, type RelationName } from './relations.js';
import { show } from './show.js';
import { isIterable, itemsOf, MAX_ITERATED } from './values.js';

/** What a matcher expects, and how its latest comparison went. */
export class Expectation {
  private host: Host | undefined;
  private actual: unknown;
  private failure: { mismatch?: Mismatch } | undefined;

  constructor(
    readonly name: RelationName,
    readonly items: readonly unknown[],
    private readonly mode: Mode | undefined,
    private readonly needsArray: boolean,
  ) {}

  matches(actual: unknown, context: unknown): boolean {
    const given = hostOf(context);
    // Vitest compares once more for its diff, and then leaves out what it said the first time.
    this.host =
      context === undefined && this.host?.name === 'vitest' ? this.host : { ...given, mode: this.mode ?? given.mode };
    [this.actual, this.failure] = [actual, undefined];
    const items = this.needsArray && !Array.isArray(actual) ? undefined : itemsOf(actual);
    if (!items) this.failure = {};
    else {
      const relation: Relation = RELATIONS[this.name];
      const leftovers = leftoversUnder(relation, new Comparison(items, this.items, this.host), items.length);
      if (relation.faults.some((side) => leftovers[side].length > 0)) {
        this.failure = { mismatch: new Mismatch(items, this.items, leftovers, relation, this.host) };
      }
    }
    return !this.failure;
  }

  get title(): string {
    const name = [this.name, this.needsArray && 'array', this.mode].filter(Boolean).join('.');
    const written = show(this.items, 2).slice(1, -1);
    return `${name}(${written.length <= 60 ? written : `${this.items.length} item${this.items.length === 1 ? '' : 's'}`})`;
  }

  get report(): string {
    if (!this.failure) return this.title;
    const { actual } = this;
    const { mismatch } = this.failure;
    if (mismatch) return `${this.title}: ${mismatch.describe()}`;
    if (this.needsArray) return `${this.title}: needs an array, but got ${show(actual, 1)}`;
    const got = isIterable(actual) ? `one with more than ${MAX_ITERATED} items` : show(actual, 1);
    return `${this.title}: needs an array, a Set or another finite iterable, but got ${got}`;
  }

  /** Vitest uses its printer for diffs only. Jest uses one printer for all, and only the stack tells what for. */
  get isInLineDiff(): boolean {
    const { name } = this.host ?? hostOf(undefined);
    if (name !== 'jest') return name === 'vitest';
    const { stackTraceLimit } = Error;
    Error.stackTraceLimit = 100;
    const { stack = '' } = new Error();
    Error.stackTraceLimit = stackTraceLimit;
    // The copy that Jest makes for a diff reads every getter once, and keeps the result.
    return /jest-diff|deepCyclicCopy/.test(stack);
  }

  /** What to show opposite the actual value in a line diff. */
  get counterpart(): unknown {
    const { actual, failure } = this;
    if (!failure) return this.host ? actual : this.title;
    const { mismatch } = failure;
    if (mismatch && Array.isArray(actual)) return mismatch.corrected();
    return mismatch && tagOf(actual) === 'Set' ? new Set(mismatch.corrected()) : this.report;
  }
}
