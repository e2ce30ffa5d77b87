import { groupBy } from '../../multimap.js';
import { nameOfPass, type Cause, type Pass, type Refill, type SiteId } from '../../runtime/protocol.js';
import { MAX_REFILL_ROUNDS } from '../../runtime/repeats/refills.js';
import type { RunResult } from '../run-result.js';
import type { Perform } from './batch.js';
import { inTests, oneForEachScope } from './in-test.js';
import type { Suspect } from './suspect.js';

/** That a test fails under a pass with only one witness on. Several causes may share the witness. */
export interface Claim {
  suspect: Suspect;
  pass: Pass;
  causes: Cause[];
  /** `one-sided`: it fails only because a dependency saw as written what a site saw shuffled. */
  state: 'open' | 'shown' | 'one-sided' | 'refuted';
  /** The run that showed it, with no collection refilled. */
  run?: RunResult;
  refills: Record<string, Refill>;
  rounds: number;
}

function claimsOf(suspect: Suspect): Claim[] {
  const all = suspect.leads!.flatMap(({ pass, causes }) => causes.map((cause) => ({ pass, cause })));
  const byWitness = groupBy(all, ({ pass, cause }) => [nameOfPass(pass), ...cause.witness].join('\n'));
  return [...byWitness.values()].map((same) => ({
    suspect,
    pass: same[0]!.pass,
    causes: same.map(({ cause }) => cause),
    state: 'open',
    refills: {},
    rounds: 0,
  }));
}

const sitesOf = ({ causes }: Claim): SiteId[] => causes.map(({ sites }) => sites[0]!);

/** Shows in fresh processes what the leads suggest: each test with one of its causes, and each cause in one of its tests. */
export class Confirmation {
  private readonly claims: Map<Suspect, Claim[]>;
  private readonly shownSites = new Set<SiteId>();

  constructor(
    suspects: readonly Suspect[],
    private readonly repeats: boolean,
  ) {
    this.claims = new Map(suspects.map((suspect) => [suspect, claimsOf(suspect)]));
  }

  /** Calls `onTrue` once for each claim that holds, as soon as that is known. Returns the tests that it could not settle. */
  async run(perform: Perform, onTrue: (claim: Claim, run: RunResult) => void): Promise<Suspect[]> {
    const told = new Set<Claim>();
    for (let next = this.choose(); next.length > 0; next = this.choose()) {
      const trials = new Map(
        next.map(({ suspect, pass, causes }) => [suspect.test, { ...pass, sites: causes[0]!.witness }]),
      );
      const mayRepeat = this.repeats && next.some(({ suspect }) => suspect.isRepeatable);
      const run = await perform({
        ...inTests(trials, mayRepeat ? { repeats: { purpose: 'refill' } } : {}),
        refills: Object.fromEntries(next.flatMap(({ refills }) => Object.entries(refills))),
      });
      if (!run) break;
      for (const claim of next) this.judge(claim, run);
      for (const claims of this.claims.values()) {
        const shown = claims.find(({ state }) => state === 'shown');
        for (const claim of shown ? claims.filter((one) => !told.has(one) && this.holds(one)) : []) {
          told.add(claim);
          onTrue(claim, claim.run ?? shown!.run!);
        }
      }
    }
    const isSettled = (claim: Claim): boolean => told.has(claim) || claim.state === 'one-sided';
    return [...this.claims].filter(([, claims]) => !claims.every(isSettled)).map(([suspect]) => suspect);
  }

  private holds(claim: Claim): boolean {
    return (
      claim.state === 'shown' ||
      (claim.state === 'open' && claim.rounds === 0 && sitesOf(claim).every((site) => this.shownSites.has(site)))
    );
  }

  /** At most one claim of each test. Those with the fewest choose first, so that the others can take the rarer causes. */
  private choose(): Claim[] {
    const covered = new Set(this.shownSites);
    const byChoice = [...this.claims.values()].sort((a, b) => a.length - b.length);
    const chosen = byChoice.flatMap((claims) => {
      if (claims.some(({ state }) => state === 'refuted')) return [];
      const open = claims.filter(({ state }) => state === 'open');
      const claim =
        open.find(({ rounds }) => rounds > 0) ??
        open.find((one) => sitesOf(one).some((site) => !covered.has(site))) ??
        (claims.some(({ state }) => state === 'shown') ? undefined : open[0]);
      for (const site of claim ? sitesOf(claim) : []) covered.add(site);
      return claim ?? [];
    });
    return withoutRivalRefills(oneForEachScope(chosen));
  }

  private judge(claim: Claim, run: RunResult): void {
    const { test, isRepeatable } = claim.suspect;
    const isRefilled = claim.rounds++ > 0;
    if (!run.failed(test.id)) {
      claim.state = isRefilled && run.passed(test.id) ? 'one-sided' : 'refuted';
      return;
    }
    claim.run ??= run;
    const handed = run.handedIn(test).filter(({ name }) => !(name in claim.refills));
    const hasFailedRefilled =
      isRepeatable && run.refilled.some(({ lane, scope }) => lane === test.lane && scope === test.scope);
    for (const { name, refill } of handed) claim.refills[name] = refill;
    if (handed.length > 0 && !hasFailedRefilled && claim.rounds < MAX_REFILL_ROUNDS) return;
    claim.state = 'shown';
    for (const site of sitesOf(claim)) this.shownSites.add(site);
  }
}

/** A collection that several tests use can be filled in only one order in a run. */
function withoutRivalRefills(claims: readonly Claim[]): Claim[] {
  const taken = new Map<string, string>();
  return claims.filter(({ refills }) => {
    const wishes = Object.entries(refills).map(([name, { seed, variant }]) => [name, `${seed} ${variant}`] as const);
    if (wishes.some(([name, order]) => (taken.get(name) ?? order) !== order)) return false;
    for (const [name, order] of wishes) taken.set(name, order);
    return true;
  });
}
