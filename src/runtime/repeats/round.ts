import type { LanePlan, Scope } from '../protocol.js';
import type { Journal } from './journal.js';

/** Some of a lane's tests, run once more with their hooks. */
export interface Round extends LanePlan {
  scopes: ReadonlySet<Scope>;
  /** Asked about each test that has passed. True ends the round. */
  endsAfter?(scope: Scope, journal: Journal): boolean;
}

export interface RoundResult {
  journal: Journal;
  /** Lacks the tests that gave no result. */
  failed: ReadonlyMap<Scope, boolean>;
}

export type Rounds<Result = void> = Generator<Round, Result, RoundResult>;

/** The first round, in which all tests ran as they would without repeats. */
export interface FirstRound extends RoundResult {
  /** The test files that changed nothing outside the process. */
  mayRepeat: (file: string) => boolean;
}
