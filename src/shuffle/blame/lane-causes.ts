import { isAboutOrder } from '../../analysis/fixed/test-titles.js';
import { nameOfPass, UNSHUFFLED, type Lane, type Pass, type Refill, type Trial } from '../../runtime/protocol.js';
import { filesOf, type RunResult, type Test } from '../run-result.js';
import type { Perform } from './batch.js';
import { blame, type Verdict } from './blame.js';
import type { Ledger } from './ledger.js';
import { oneSidedFailures } from './one-sided.js';
import type { Suspect } from './suspect.js';

/**
 * The search with switches for a whole lane, for what a test's own sites do not explain: a site that acts while
 * modules load, in a hook around several tests, or in another test.
 */
export class LaneSearch {
  /** The tests that fail on instrumented code with nothing shuffled, and how often in two runs. */
  readonly upset = new Map<Suspect, number>();
  /** The tests that may yet be explained by a site outside this lane. */
  readonly elsewhere = new Set<Suspect>();

  constructor(
    private readonly lane: Lane,
    private readonly ledger: Ledger,
    private readonly perform: Perform,
    /** Whether there is more to try after this search. */
    private readonly hasWider: (suspect: Suspect) => boolean,
  ) {}

  async run(all: readonly Suspect[], passes: readonly Pass[]): Promise<void> {
    const suspects = await this.withoutUpset(all);
    for (const pass of passes) {
      const failing = suspects.filter(
        (suspect) =>
          suspect.failures.some((failure) => nameOfPass(failure.pass) === nameOfPass(pass)) &&
          !this.ledger.doubts.has(suspect.test.id) &&
          !this.elsewhere.has(suspect),
      );
      if (failing.length > 0) await this.searchUnder(pass, failing);
    }
  }

  private rerun(
    suspects: readonly Suspect[],
    trial: Trial,
    refills?: Record<string, Refill>,
  ): Promise<RunResult | undefined> {
    const files = suspects.some(({ company }) => company === 'suite')
      ? undefined
      : filesOf(suspects.map(({ test }) => test));
    return this.perform({ lanes: { [this.lane]: { trial } }, files, refills });
  }

  /** This run also shows the sites that a test meets beyond the point at which it failed. */
  private async withoutUpset(suspects: readonly Suspect[]): Promise<readonly Suspect[]> {
    const unknown = suspects.filter(({ hasPassed }) => !hasPassed);
    const off = unknown.length > 0 ? await this.rerun(unknown, UNSHUFFLED) : undefined;
    for (const suspect of unknown) suspect.hasPassed = off?.passed(suspect.test.id) ?? false;
    const upset = unknown.filter(({ hasPassed }) => !hasPassed);
    const again = off && upset.length > 0 ? await this.rerun(upset, UNSHUFFLED) : undefined;
    for (const suspect of upset) {
      if (again) this.upset.set(suspect, again.failed(suspect.test.id) ? 2 : 1);
      else this.ledger.doubt(suspect.test, 'out-of-time');
    }
    return suspects.filter(({ hasPassed }) => hasPassed);
  }

  private async searchUnder(pass: Pass, suspects: readonly Suspect[]): Promise<void> {
    const { ledger, lane } = this;
    const placed = (test: Test): Test => (test.lane === lane ? test : { ...test, lane, scope: undefined });
    const accused = suspects.map(({ test }) => ({
      test: placed(test),
      onlyUnspecified: test.titles.some(isAboutOrder),
      alreadyBlamed: ledger.sitesBlamedFor(test),
    }));
    const suspectsOf = (tests: readonly Test[]): Suspect[] =>
      suspects.filter(({ test }) => tests.some(({ id }) => id === test.id));
    const verdicts = await blame(accused, ledger.map, (switches, tests) =>
      this.rerun(suspectsOf(tests), { ...pass, sites: switches.get(lane) ?? [] }),
    );
    const allOn: Trial = { ...pass, sites: 'all' };
    const guilty = verdicts.filter(
      ({ causes, suspect }) => causes.length > 0 && suspect.alreadyBlamed.length === 0 && !suspect.onlyUnspecified,
    );
    const tests = guilty.map(({ suspect }) => suspect.test);
    const cleared = await oneSidedFailures(tests, (refills) => this.rerun(suspectsOf(tests), allOn, refills));
    for (const [index, verdict] of verdicts.entries()) {
      const suspect = suspects[index]!;
      if (!cleared && guilty.includes(verdict)) ledger.doubt(suspect.test, 'out-of-time');
      else if (!cleared?.has(suspect.test.id)) this.accept(verdict, suspect, pass);
    }
    const unexplained = suspects.filter((_, index) => verdicts[index]!.complete && !verdicts[index]!.explained);
    for (const suspect of unexplained.filter(this.hasWider)) this.elsewhere.add(suspect);
    const last = unexplained.filter((suspect) => !this.elsewhere.has(suspect));
    const again = last.length > 0 ? await this.rerun(last, allOn) : undefined;
    for (const { test, failures } of last) {
      if (!again) ledger.doubt(test, 'out-of-time');
      else if (again.failed(test.id)) ledger.doubt(test, 'unexplained');
      // A failure that only a repeat has shown is no evidence against the test.
      else if (failures.some((failure) => failure.isFresh && nameOfPass(failure.pass) === nameOfPass(pass)))
        ledger.doubt(test, 'unrepeatable');
    }
  }

  private accept({ causes, complete }: Verdict, { test }: Suspect, pass: Pass): void {
    for (const { run, ...cause } of causes) {
      if (!this.ledger.isFallout({ ...test, lane: this.lane }, cause.sites[0]!))
        this.ledger.add({ ...cause, test, pass, inTest: false, isShown: true }, run);
    }
    if (!complete) this.ledger.doubt(test, 'out-of-time');
  }
}
