import { nameOfPass, type LaterPass, type Pass, type ReachRecord, type Scope } from '../protocol.js';
import { hasNeed, needsFreshRun, type Entry, type Journal } from './journal.js';
import type { FirstRound, Rounds } from './round.js';

/** The part of a lane's time that a pass may spend on tests which meet no order themselves. */
const SHARE_OF_FOLLOWERS = 0.15;

/** Runs a lane's tests under the later passes, as far as a repeat shows what a fresh process would. */
export class LaterPasses {
  /** By the name of each pass that was tried: the files that still need it in a fresh process. */
  readonly left = new Map<string, Set<string>>();
  /** The first pass under which each test failed in a repeat. */
  readonly failures = new Map<Scope, Pass>();
  /** What acts only once in a process: while modules load, or to fill a cache. */
  private readonly spent: ReachRecord[];
  private readonly allowance: number;

  constructor(private readonly first: FirstRound) {
    this.spent = [...first.journal.load.reaches];
    this.allowance = first.journal.milliseconds * SHARE_OF_FOLLOWERS;
  }

  *run(pass: LaterPass, onRound: (journal: Journal) => void): Rounds {
    const { need, seed, order } = pass;
    if (needsFreshRun(this.spent, need)) return;
    const { tests, hooks } = this.first.journal;
    const left = new Set<string>();
    const wanted = this.choose(pass, left);
    if (wanted.size > 0) {
      const spentIn = (scope: Scope, journal: Journal): ReachRecord[] =>
        tests.get(scope)!.missingFrom(journal.tests.get(scope));
      const { journal, failed } = yield {
        trial: { seed, order, sites: 'all' },
        scopes: wanted,
        endsAfter: (scope, soFar) => needsFreshRun(spentIn(scope, soFar), need),
      };
      onRound(journal);
      for (const [scope, hasFailed] of failed) if (!hasFailed) this.spent.push(...spentIn(scope, journal));
      if (needsFreshRun(this.spent, need) || failed.size < wanted.size) return;
      for (const [file, entry] of hooks)
        if (needsFreshRun(entry.missingFrom(journal.hooks.get(file)), need)) left.add(file);
      for (const [scope, hasFailed] of failed) if (hasFailed) this.failures.set(scope, { seed, order });
    }
    this.left.set(nameOfPass(pass), left);
  }

  /**
   * The tests that need the pass. One that comes after them may read what they leave behind: all such go along where
   * a test is seen to share state, and elsewhere the quickest. A test that has failed is left to the search.
   */
  private choose({ need }: LaterPass, left: Set<string>): Set<Scope> {
    const { journal, failed, mayRepeat } = this.first;
    const wanted = new Set<Scope>();
    const [begun, sharing] = [new Set<string>(), new Set<string>()];
    const followers: [Scope, Entry][] = [];
    for (const [scope, entry] of journal.tests) {
      const { file } = entry;
      const hooksNeed = hasNeed(journal.hooks.get(file)?.reaches ?? [], need);
      const isInNeed = hooksNeed || hasNeed(entry.reaches, need);
      const isSound = failed.get(scope) === false && !this.failures.has(scope);
      if (!mayRepeat(file) || (hooksNeed && !isSound)) {
        if (isInNeed || sharing.has(file)) left.add(file);
      } else if (isSound && (isInNeed || sharing.has(file))) wanted.add(scope);
      else if (isSound && begun.has(file)) followers.push([scope, entry]);
      if (isSound && isInNeed) begun.add(file);
      if (begun.has(file) && entry.sharesState) sharing.add(file);
    }
    let spent = 0;
    for (const [scope, { milliseconds }] of followers.sort(([, a], [, b]) => a.milliseconds - b.milliseconds))
      if ((spent += milliseconds) <= this.allowance) wanted.add(scope);
    return wanted;
  }
}
