import {
  nameOfPass,
  type Lane,
  type Lead,
  type Pass,
  type RepeatedRecord,
  type RepeatPlan,
  type Scope,
  type SiteId,
  type Trial,
} from '../protocol.js';
import { OwnSearch, type Attempts } from '../search/own-search.js';
import { SiteMap } from '../search/site-map.js';
import { hasNeed, type Journal } from './journal.js';
import type { LaterPasses } from './later-passes.js';
import type { FirstRound, Rounds } from './round.js';

/** A test this quick shows its first cause once more, so that chance can hardly pass for one. */
const QUICK_MILLISECONDS = 50;

type SearchPlan = Extract<RepeatPlan, { purpose: 'search' }>;

/** Searches for the causes of each failing test in turn, running nothing else meanwhile. */
export class Searches {
  private readonly map = new SiteMap();
  private readonly known: Set<SiteId>;
  private readonly leads: Lead[] = [];
  /** The failing tests whose search has not come to a good end. */
  private readonly open: Set<Scope>;

  constructor(
    private readonly lane: Lane,
    private readonly plan: SearchPlan,
    private readonly firstPass: Pass,
    private readonly first: FirstRound,
    private readonly later: LaterPasses,
    journals: readonly Journal[],
  ) {
    for (const journal of journals) this.map.learn(journal);
    const scopes = [...first.journal.tests.keys()];
    this.open = new Set(scopes.filter((scope) => first.failed.get(scope) === true || later.failures.has(scope)));
    this.map.rank([...this.open].map((scope) => ({ lane, scope })));
    this.known = new Set(Object.values(plan.blamed).flat());
  }

  *run(): Rounds {
    for (const scope of [...this.open]) {
      const test = { lane: this.lane, scope };
      if (!this.first.mayRepeat(this.first.journal.tests.get(scope)!.file) || this.map.ownSites(test).length === 0)
        continue;
      const search = new OwnSearch(test, this.map, this.known, this.plan.blamed[scope]);
      if (!(yield* this.searchAll(scope, search))) continue;
      this.leads.push(...search.leads);
      this.open.delete(scope);
    }
  }

  /** True at any moment, since the runner may end the repeats early. */
  get findings(): Pick<RepeatedRecord, 'leads' | 'left'> {
    const entries = [...this.open].map((scope) => [scope, this.first.journal.tests.get(scope)!] as const);
    // A test that failed meets no more sites than it did, unless it reached one.
    const unsettled = entries.filter(
      ([scope, { reaches }]) => this.later.failures.has(scope) || hasNeed(reaches, 'several'),
    );
    const left = [...this.later.left].map(([pass, files]) => [
      pass,
      [...new Set([...files, ...unsettled.map(([, { file }]) => file)])],
    ]);
    return { leads: this.leads, left: Object.fromEntries(left) as RepeatedRecord['left'] };
  }

  private *searchAll(scope: Scope, search: OwnSearch): Rounds<boolean> {
    const entry = this.first.journal.tests.get(scope)!;
    const reaches = [...entry.reaches];
    const drive = <Result>(attempts: Attempts<Result>): Rounds<Result> => this.drive(scope, attempts, reaches);
    const failedUnder = this.later.failures.get(scope) ?? this.firstPass;
    if (!(yield* drive(search.under(failedUnder)))) return false;
    const [cause] = search.leads[0]!.causes;
    if (cause && entry.milliseconds < QUICK_MILLISECONDS && !(yield* drive(showsAgain(failedUnder, cause.witness))))
      return false;
    const passes = this.plan.later.slice(
      this.plan.later.findIndex((pass) => nameOfPass(pass) === nameOfPass(failedUnder)) + 1,
    );
    for (const { seed, order, need } of passes) {
      // What the test meets beyond the point at which it failed has not been seen in any order.
      const isDue =
        this.later.left.has(nameOfPass({ seed, order })) && hasNeed(reaches, need === 'twins' ? need : 'several');
      if (isDue && !(yield* drive(search.under({ seed, order })))) return false;
    }
    return true;
  }

  private *drive<Result>(scope: Scope, attempts: Attempts<Result>, reaches: Journal['reaches']): Rounds<Result> {
    let step = attempts.next();
    while (!step.done) {
      const own: Trial = step.value;
      // Hooks take the whole order, so that a cause in them shows as a failure that the test's own sites do not explain.
      const { journal, failed } = yield {
        trial: { ...own, sites: 'all' },
        tests: { [scope]: own },
        scopes: new Set([scope]),
      };
      this.map.learn(journal);
      const met = journal.tests.get(scope)?.reaches ?? [];
      reaches.push(...met);
      step = attempts.next(
        failed.has(scope) ? { failed: failed.get(scope)!, met: met.map(({ site }) => site) } : undefined,
      );
    }
    return step.value;
  }
}

function* showsAgain(pass: Pass, witness: readonly SiteId[]): Attempts<boolean> {
  return (yield { ...pass, sites: witness })?.failed === true && (yield { ...pass, sites: [] })?.failed === false;
}
