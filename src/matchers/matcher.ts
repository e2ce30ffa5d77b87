import { UNORDERED } from './equality.js';
import { hostOf, type Host, type Mode } from './host.js';
import { Comparison } from './matching.js';
import { Mismatch } from './mismatch.js';
import { RELATIONS, type Relation, type RelationName } from './relations.js';
import { show } from './show.js';
import { isIterable, itemsOf, MAX_ITERATED, tagOf } from './values.js';

/** What a matcher expects, and how its latest comparison went. */
class Expectation {
  private host: Host | undefined;
  private failure: { actual: unknown; mismatch?: Mismatch } | undefined;

  constructor(
    readonly name: RelationName,
    readonly items: readonly unknown[],
    private readonly mode: Mode | undefined,
  ) {}

  matches(actual: unknown, context: unknown): boolean {
    const given = hostOf(context);
    // Vitest compares once more for its diff, and then leaves out what it said the first time.
    this.host =
      context === undefined && this.host?.name === 'vitest' ? this.host : { ...given, mode: this.mode ?? given.mode };
    this.failure = undefined;
    const items = itemsOf(actual);
    if (!items) this.failure = { actual };
    else {
      const relation: Relation = RELATIONS[this.name];
      const leftovers = relation(new Comparison(items, this.items, this.host), items.length);
      const isMatch = leftovers.missing.length + leftovers.extra.length === 0;
      if (!isMatch) this.failure = { actual, mismatch: new Mismatch(items, this.items, leftovers, this.host) };
    }
    return !this.failure;
  }

  get title(): string {
    const name = this.mode ? `${this.name}.${this.mode}` : this.name;
    const written = show(this.items, 2).slice(1, -1);
    return `${name}(${written.length <= 60 ? written : `${this.items.length} item${this.items.length === 1 ? '' : 's'}`})`;
  }

  get report(): string {
    if (!this.failure) return this.title;
    const { actual, mismatch } = this.failure;
    if (mismatch) return `${this.title}: ${mismatch.describe('extra')}`;
    const got = isIterable(actual) ? `one with more than ${MAX_ITERATED} items` : show(actual, 1);
    return `${this.title}: needs an array, a Set or another finite iterable, but got ${got}`;
  }

  /** What to show opposite the actual value in a line diff. */
  get counterpart(): unknown {
    const { actual, mismatch } = this.failure ?? {};
    if (mismatch && Array.isArray(actual)) return mismatch.corrected();
    return mismatch && tagOf(actual) === 'Set' ? new Set(mismatch.corrected()) : this.report;
  }
}

const originals = new WeakSet<object>();

/** The face that runners see. */
export class UnorderedMatcher {
  /** A function, so that the copy which a runner makes for its diff shares the state and does not clone the items. */
  private readonly expectation: () => Expectation;

  constructor(name: RelationName, items: readonly unknown[], mode: Mode | undefined) {
    const expectation = new Expectation(name, items, mode);
    this.expectation = () => expectation;
    originals.add(this);
  }

  /**
   * Runners print a matcher through `toAsymmetricMatcher`, where a diff would list every actual item as changed.
   * They diff copies, though, and a copy that lacks this mark is printed through `toJSON`.
   */
  get $$typeof(): symbol | undefined {
    return originals.has(this) ? Symbol.for('jest.asymmetricMatcher') : undefined;
  }

  asymmetricMatch(actual: unknown, context?: unknown): boolean {
    return this.expectation().matches(actual, context);
  }

  toAsymmetricMatcher(): string {
    return this.expectation().report;
  }

  toJSON(): unknown {
    return this.expectation().counterpart;
  }

  toString(): string {
    return this.expectation().title;
  }

  jasmineToString(): string {
    return this.expectation().report;
  }

  [UNORDERED](): string {
    return this.expectation().report;
  }

  [Symbol.for('chai/inspect')](): string {
    return this.expectation().report;
  }

  [Symbol.for('nodejs.util.inspect.custom')](): string {
    return this.expectation().report;
  }
}
