import { gradeOf } from '../../order.js';
import { MARKED, type Cause, type SiteId } from '../protocol.js';
import type { Field, Group } from './site-map.js';
import { FIRST_CUTS, smallestSet, type Search } from './smallest-set.js';
import { soleCause } from './sole-cause.js';

/** "Does the test fail with these sites on?" */
export type Question = readonly SiteId[];

export interface Suspicion {
  /** The test is about order, so only an unspecified order is a fault. */
  onlyUnspecified: boolean;
  /** Sites that were blamed for this test under an earlier order. */
  alreadyBlamed: readonly SiteId[];
}

/** The search for all that makes one test fail under one order. */
export class TestSearch<Suspect extends Suspicion = Suspicion> {
  readonly causes: Cause[] = [];
  /** The sites whose switches matter to this test. Other tests may set the rest as they like. */
  readonly view: Set<SiteId>;
  /** The failure is accounted for, even if by no new cause. */
  explained = false;
  /** The test has been seen to pass with all but its causes shuffled. */
  isExhausted = false;
  finished = false;
  private readonly ranking: readonly SiteId[];
  private readonly groups: readonly Group[];
  private readonly seen: ReadonlySet<SiteId>;
  private readonly candidates = new Set<Group>();

  constructor(
    readonly suspect: Suspect,
    { sources, ranking, groups, seen }: Field,
  ) {
    [this.ranking, this.groups, this.seen] = [ranking, groups, seen];
    const reached = groups.filter((group) => group.some((site) => this.seen.has(site)));
    this.view = new Set(reached.flat());
    const isUnspecified = (site: SiteId): boolean => gradeOf(sources.get(site)!) === 'unspecified';
    for (const group of reached)
      if (!suspect.onlyUnspecified || unmarked(group).some(isUnspecified)) this.candidates.add(group);
  }

  /** Whether the test passes with the top suspects on, so that its cause has to be searched for. */
  *isObscure(): Search<Question, boolean> {
    if (this.suspect.onlyUnspecified || this.suspect.alreadyBlamed.length > 0) return false;
    for (const cut of FIRST_CUTS) if (yield* failsWith(this.groups.slice(0, cut))) return false;
    return true;
  }

  /** In a `crowd` of tests with obscure causes, halving would take each its own way, and each way its own runs. */
  *run(crowd = false): Search<Question, void> {
    const sole = crowd ? yield* soleCause(this.groups, failsWith) : undefined;
    if (sole && this.candidates.has(sole)) {
      // The other groups have been seen not to matter, and other tests may now set them.
      for (const site of this.view) if (!sole.includes(site)) this.view.delete(site);
      yield* this.record([sole]);
    } else yield* this.findEachCause();
    this.finished = true;
  }

  private *findEachCause(): Search<Question, void> {
    const { alreadyBlamed, onlyUnspecified } = this.suspect;
    const remaining = (): SiteId[] => unmarked([...this.candidates].flat());
    this.explained = onlyUnspecified || alreadyBlamed.length > 0;
    let stillFails = !this.explained || (yield remaining().filter((site) => !alreadyBlamed.includes(site)));
    while (stillFails) {
      const guilty = yield* smallestSet(this.groups, this.candidates, failsWith);
      if (!guilty) break;
      yield* this.record(guilty);
      for (const group of guilty) this.candidates.delete(group);
      stillFails = yield remaining();
    }
    this.isExhausted = !stillFails;
  }

  private *record(guilty: readonly Group[]): Search<Question, void> {
    const members = guilty.flat();
    const witness = unmarked(members);
    this.explained = true;
    // Shuffling `values(o)` while `keys(o)` is marked and stays put is no legal order. If that is all, nobody is at fault.
    if (witness.length < members.length && !(yield members)) return;
    const culprits: SiteId[][] = [];
    for (const group of guilty) culprits.push(yield* this.culpritsIn(unmarked(group), witness));
    const [first = [], ...partners] = culprits.sort((a, b) => (a[0]! < b[0]! ? -1 : 1));
    for (const site of first) this.causes.push({ sites: [site, ...partners.flat()], witness });
  }

  /**
   * Within a group, switching on only some sites is no legal order, and its failure would prove nothing. So this
   * asks the opposite: which sites must be left alone for the test to pass.
   */
  private *culpritsIn(group: readonly SiteId[], witness: readonly SiteId[]): Search<Question, SiteId[]> {
    const reached = group.filter((site) => this.seen.has(site));
    if (group.length === 1) return [...group];
    const passesWithout = function* (spared: SiteId[]): Search<Question, boolean> {
      return !(yield witness.filter((site) => !spared.includes(site)));
    };
    const spared =
      (yield* smallestSet(this.ranking, new Set(reached), passesWithout)) ??
      (yield* smallestSet(this.ranking, new Set(group), passesWithout)) ??
      reached;
    // A cut between an innocent pair of sites breaks the pair, and so drags both in beside the guilty one.
    if (spared.length > 2) for (const site of spared) if (yield* passesWithout([site])) return [site];
    return spared;
  }
}

const unmarked = (sites: readonly SiteId[]): SiteId[] => sites.filter((site) => !site.startsWith(MARKED));

function* failsWith(groups: readonly Group[]): Search<Question, boolean> {
  return yield unmarked(groups.flat());
}
