import type { HandOvers } from '../hand-overs.js';
import type { LanePlan, RepeatedRecord, RepeatPlan, RunRecord, Scope, SiteId } from '../protocol.js';
import type { Observer, Shuffler } from '../shuffler.js';
import { withinBudget } from './budget.js';
import { Journal } from './journal.js';
import { LaterPasses } from './later-passes.js';
import { observeUnder } from './observations.js';
import { reportContacts } from './outside.js';
import { failsRefilled } from './refills.js';
import type { FirstRound, Round, RoundResult, Rounds } from './round.js';
import type { Searches } from './searches.js';

/** A test that has timed out may still be running, and would spoil whatever ran after it. */
const TIMED_OUT = /\btimed out\b|\btimeout of\b/i;

/** What the repeater needs of a runner. */
export interface Host {
  /** How the test did in the round that is running. The text is what it failed with. None if it has no result. */
  outcomeOf(scope: Scope): { failure?: string | undefined } | undefined;
  /** Keeps the rest of the round's tests from running. */
  skipRest(): void;
}

/**
 * Runs tests again in the worker that has them loaded. Repeats begin only when all of the lane's tests have run,
 * so that those results are what a fresh process gives, and no repeat can make one of them fail.
 */
export class Repeater implements Observer {
  /** The test file whose tests and hooks are running, in a lane that has several. */
  file: string;
  private journal = new Journal();
  private host: Host | undefined;
  private rounds: Rounds | undefined;
  private round: Round | undefined;
  private lastScope: Scope | undefined;
  private isOver = false;
  private needsRealTimers = false;
  private readonly writingFiles = new Set<string>();
  private isInContact = false;
  private readonly reported = new Set<SiteId>();
  private findings: () => Pick<RepeatedRecord, 'leads' | 'left'> = () => ({ leads: [], left: {} });
  private readonly lanePlan: LanePlan;

  private constructor(
    private readonly shuffler: Shuffler,
    private readonly handOvers: HandOvers,
    private readonly plan: RepeatPlan,
  ) {
    this.file = shuffler.lane;
    this.lanePlan = shuffler.lanePlan;
    shuffler.observer = this;
  }

  /** To be called as a lane begins. None if its tests are not to be repeated. */
  static start(
    { shuffler, handOvers }: { shuffler: Shuffler; handOvers: HandOvers },
    mayRepeat = true,
  ): Repeater | undefined {
    const { repeats } = shuffler.lanePlan;
    const repeater = repeats && mayRepeat ? new Repeater(shuffler, handOvers, repeats) : undefined;
    reportContacts(shuffler);
    return repeater;
  }

  count(site: SiteId): void {
    this.journal.count(site);
  }

  share(): void {
    this.journal.share();
  }

  see(record: RunRecord): boolean {
    this.journal.add(record);
    if (record.type === 'outside-change') {
      if (record.isLasting || this.journal.tests.size === 0) this.isInContact = true;
      else this.writingFiles.add(this.file);
    }
    if (record.type === 'handed') return !this.round;
    if (record.type !== 'reach') return true;
    // A database keeps what a first run wrote to it.
    if (record.source.kind === 'rows') this.isInContact = true;
    const isNew = !this.reported.has(record.site);
    this.reported.add(record.site);
    return isNew || !this.round;
  }

  enterScope(scope: Scope | undefined): void {
    if (scope === undefined) {
      this.needsRealTimers ||= !this.shuffler.hasFakeTimers;
      return this.journal.enterHooks(this.file);
    }
    if (this.round && this.lastScope !== undefined && this.endsRound(this.lastScope)) this.host?.skipRest();
    this.lastScope = scope;
    this.journal.enterTest(scope, this.file);
  }

  enterFile(file: string): void {
    this.file = file;
    if (this.round || this.journal.tests.size > 0) this.journal.enterHooks(file);
  }

  /** To be called when all tests have run, and after each round. Returns the tests of the next, if there is one. */
  next(host: Host): ReadonlySet<Scope> | undefined {
    // Something other than the runner may have walked the list of tests, before any has run.
    if (!this.round && this.journal.tests.size === 0) this.stop();
    if (this.isOver) return undefined;
    this.host = host;
    const result = this.result(host);
    this.rounds ??= this.begin(result);
    const step = this.isSpoiled(result, host) ? undefined : this.rounds.next(result);
    if (!step || step.done) return void this.stop();
    if (!this.round) this.shuffler.send({ type: 'repeating', lane: this.shuffler.lane });
    this.round = step.value;
    this.journal = new Journal();
    this.lastScope = undefined;
    this.shuffler.enterRound(this.round);
    return this.round.scopes;
  }

  /** Ends the repeats, and reports what they have shown. */
  stop(): void {
    if (this.isOver) return;
    this.isOver = true;
    const { shuffler } = this;
    shuffler.observer = undefined;
    if (this.round) shuffler.enterRound(this.lanePlan);
    shuffler.send({ type: 'repeated', lane: shuffler.lane, ...this.findings() });
  }

  private result(host: Host): RoundResult {
    const scopes = [...this.journal.tests.keys()].filter((scope) => this.round?.scopes.has(scope) ?? true);
    const outcomes = scopes.flatMap((scope) => {
      const outcome = host.outcomeOf(scope);
      return outcome ? [[scope, outcome.failure !== undefined] as const] : [];
    });
    return { journal: this.journal, failed: new Map(outcomes) };
  }

  private isSpoiled({ failed }: RoundResult, host: Host): boolean {
    const hasTimedOut = [...failed.keys()].some((scope) => TIMED_OUT.test(host.outcomeOf(scope)?.failure ?? ''));
    // Under fake timers that a test has left on, an earlier one would wait for ever.
    return (
      hasTimedOut ||
      (this.needsRealTimers && this.shuffler.hasFakeTimers) ||
      (this.isInContact && this.round !== undefined)
    );
  }

  private endsRound(scope: Scope): boolean {
    const outcome = this.host?.outcomeOf(scope);
    if (outcome?.failure !== undefined) return TIMED_OUT.test(outcome.failure);
    return outcome !== undefined && this.round?.endsAfter?.(scope, this.journal) === true;
  }

  private *begin(result: RoundResult): Rounds {
    const { plan, shuffler, lanePlan, isInContact } = this;
    const writing = new Set(this.writingFiles);
    const first: FirstRound = { ...result, mayRepeat: (file) => !isInContact && !writing.has(file) };
    const { lane } = shuffler;
    if (plan.purpose === 'observe') {
      const left = {};
      this.findings = () => ({ leads: [], left });
      return yield* observeUnder(plan.passes, first, left);
    }
    if (plan.purpose === 'refill') {
      for (const [scope, { file }] of first.journal.tests) {
        if (
          first.failed.get(scope) &&
          first.mayRepeat(file) &&
          (yield* failsRefilled(scope, lanePlan, first, this.handOvers))
        )
          shuffler.send({ type: 'refilled', lane, scope });
      }
      return;
    }
    const later = new LaterPasses(first);
    const journals = [first.journal];
    for (const pass of plan.later) yield* later.run(pass, (journal) => journals.push(journal));
    if (later.failures.size === 0 && ![...first.failed.values()].includes(true)) {
      this.findings = () => ({
        leads: [],
        left: Object.fromEntries([...later.left].map(([pass, files]) => [pass, [...files]])),
      });
      return;
    }
    // The search loads only where something has failed.
    const exported = module.require('./searches.js') as { Searches: typeof Searches };
    const { seed, order } = lanePlan.trial;
    const searches = new exported.Searches(lane, plan, { seed, order }, first, later, journals);
    this.findings = () => searches.findings;
    yield* withinBudget(lane, searches.run());
  }
}
