import { UNORDERED } from './equality.js';
import { Expectation } from './expectation.js';
import type { Mode } from './host.js';
import type { RelationName } from './relations.js';

const justInspected = new WeakSet<object>();

/** The face that runners see. */
export class UnorderedMatcher {
  /** A function, so that the copy which a runner makes for its diff shares the state and does not clone the items. */
  readonly expectation: () => Expectation;

  constructor(name: RelationName, items: readonly unknown[], mode: Mode | undefined, needsArray = false) {
    const expectation = new Expectation(name, items, mode, needsArray);
    this.expectation = () => expectation;
  }

  /**
   * With this mark a runner prints the matcher's report, and a line diff against that would list every actual item
   * as changed. Without it the runner prints `toJSON()`, and its diff shows the faults alone.
   */
  get $$typeof(): symbol | undefined {
    return this.expectation().isInLineDiff ? undefined : Symbol.for('jest.asymmetricMatcher');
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

  [Symbol.for('chai/inspect')](options?: { seen?: unknown[] }): string {
    if (options?.seen?.length === 0) justInspected.add(this);
    return this.expectation().report;
  }

  /**
   * Vitest cuts its headline's text for a plain object down to 40 characters, and checks for one right after it
   * has asked for that text. At any other time the matcher must pass for a plain object, or it is not copied.
   */
  get [Symbol.toStringTag](): string | undefined {
    return justInspected.delete(this) ? 'UnorderedMatcher' : undefined;
  }

  [Symbol.for('nodejs.util.inspect.custom')](): string {
    return this.expectation().report;
  }
}
