import type { Source } from '../order.js';
import { FIRST_VARIANT, hashText, permutation, rankingText } from '../hash/seeded-order.js';
import { labelItems } from './item-labels.js';
import {
  BY_KEY,
  LANE_VARIABLE,
  MARKED,
  nameInScope,
  UNSHUFFLED,
  WHOLE_RUN,
  type Lane,
  type LanePlan,
  type Plan,
  type RunRecord,
  type Scope,
  type SiteId,
  type Trial,
} from './protocol.js';
import { rawOf } from './reactive.js';

const SAMPLE_SIZE = 6;

// Captured now, since tests may mock them later.
const { hasOwn } = Object;

const enum Met {
  Something = 1,
  Several = 2,
  Change = 4,
  Unswapped = 8,
  Twins = 16,
}

interface Site {
  id: SiteId;
  isMarked: boolean;
  isByKey: boolean;
  /** Whether the site is on in `judgedFor`. */
  on: boolean;
  judgedFor?: Trial;
  /** What was reported of this site in `reportedIn`. */
  met: number;
  reportedIn: number;
  linked: Set<SiteId>;
}

/** How a collection enumerates, and when that was settled. */
interface Setting {
  trial: Trial;
  variant: number;
  scope: Scope | undefined;
  round: number;
  isFromLoad: boolean;
}

interface Tracked {
  firstSite: SiteId;
  setting?: Setting;
}

/** Follows the tests of a lane, in order to run them again. */
export interface Observer {
  /** Called for each enumeration of several items at a site that is not marked. */
  count(site: SiteId): void;
  /** The running test has put a value where a later one can read it. */
  share(): void;
  /** Returns whether the record is to be sent. */
  see(record: RunRecord): boolean;
  enterScope(scope: Scope | undefined): void;
}

/** Decides the order of every enumeration in a test process, and reports which sites each test reaches. */
export class Shuffler {
  private sites = new Map<SiteId, Site>();
  private readonly tracked = new WeakMap<object, Tracked>();
  private readonly pinned = new WeakSet<object>();
  /** Under `per-object`: the variant that the next collection with these keys gets. */
  private nextVariants = new Map<number, number>();
  /** The first collection that was met with these keys. None once a second has been. */
  private firstWithKeys: Map<number, object> | undefined = new Map();
  lane: Lane = process.env[LANE_VARIABLE] ?? WHOLE_RUN;
  scope: Scope | undefined;
  private around: readonly Scope[] = [];
  scopeCount = 0;
  /** 0 while the lane's tests run for the first time. */
  round = 0;
  lanePlan: LanePlan;
  /** What holds just now. */
  trial: Trial;
  private isLoading = true;
  observer: Observer | undefined;
  /** The global object that tests see. Jest gives each file its own. */
  realm: typeof globalThis = globalThis;
  /** Told of each collection whose order a site changes. */
  onShuffle: ((collection: object, seed: number, variant: number) => void) | undefined;
  /** Asked whether a collection has really been filled in its shuffled order. */
  isInOrder: ((collection: object, size: number) => boolean) | undefined;
  private realTimer: unknown = globalThis.setTimeout;
  private scopeListener = (): void => {};

  constructor(
    readonly plan: Plan,
    private readonly write: (record: RunRecord) => void,
  ) {
    this.lanePlan = this.planOfLane();
    this.trial = this.lanePlan.trial;
  }

  send(record: RunRecord): void {
    if (this.observer?.see(record) ?? true) this.write(record);
  }

  enterLane(lane: Lane): void {
    this.lane = process.env[LANE_VARIABLE] = this.realm.process.env[LANE_VARIABLE] = lane;
    this.realTimer = this.realm.setTimeout;
    this.observer = undefined;
    if (lane !== WHOLE_RUN) this.send({ type: 'lane', lane });
    this.sites = new Map();
    this.lanePlan = this.planOfLane();
    this.round = 0;
    this.isLoading = true;
    this.enterScope(undefined);
  }

  /** Tests of this lane are about to run again. */
  enterRound(plan: LanePlan): void {
    this.lanePlan = plan;
    this.round++;
    this.enterScope(undefined);
  }

  /** A test begins, or with `undefined` ends. It may run inside other tests. */
  enterScope(scope: Scope | undefined, around: readonly Scope[] = []): void {
    this.scope = scope;
    this.around = around;
    this.scopeCount++;
    if (scope !== undefined) this.isLoading = false;
    this.trial = (scope === undefined ? undefined : this.ownTrial(scope)) ?? this.lanePlan.trial;
    this.scopeListener();
    this.observer?.enterScope(scope);
    // Counting afresh keeps a test's order independent of the tests before it.
    this.nextVariants = new Map();
    this.firstWithKeys = new Map();
  }

  get leavesTestsOut(): boolean {
    return this.lanePlan.tests !== undefined && !this.plan.inContact.includes(this.lane);
  }

  /** Whether the plan has this test run. */
  isWanted(scope: Scope): boolean {
    return !this.leavesTestsOut || this.ownTrial(scope) !== undefined;
  }

  onScopeChange(listener: () => void): void {
    this.scopeListener = listener;
  }

  /** A test that drives the clock also sets the order in which things finish. */
  get hasFakeTimers(): boolean {
    const timer = this.realm.setTimeout;
    return timer !== this.realTimer || 'clock' in timer || '_isMockFunction' in timer;
  }

  pin(collection: object): void {
    this.pinned.add(rawOf(this.realm, collection));
  }

  /**
   * The positions of `keys` in the order to enumerate them, or none to leave them as they are. Without a
   * collection the items are a fresh result, and the same items always come in the same order. `restrict`
   * restores what the source promises about its order.
   */
  order(
    id: SiteId,
    source: Source,
    keys: readonly unknown[],
    given?: object,
    shown = keys,
    restrict = (positions: number[]) => positions,
  ): number[] | undefined {
    const collection = given && rawOf(this.realm, given);
    const site = this.site(id);
    const isSelected = this.plan.only?.includes(source.kind) ?? true;
    if (keys.length < 2 || !isSelected || (collection && this.pinned.has(collection))) {
      this.report(site, source, Met.Something);
      return undefined;
    }
    if (!site.isMarked) this.observer?.count(site.id);
    const setting = collection && this.track(site, collection, keys);
    const trial = setting?.trial ?? this.trial;
    const variant = setting?.variant ?? FIRST_VARIANT[trial.order];
    const on = this.isOn(site, trial);
    const ranked = (): number[] => (trial.sorts ? ascending(keys) : restrict(permutation(trial.seed, variant, keys)));
    const positions = on || this.plan.ranksAnyway ? ranked() : undefined;
    let met = Met.Something | Met.Several;
    if (collection && !site.isMarked && !site.isByKey && this.isTwin(collection, keys)) met |= Met.Twins;
    if (on && positions?.some((position, index) => position !== keys.length - 1 - index)) met |= Met.Unswapped;
    const isInOrder = collection && this.isInOrder?.(collection, keys.length);
    if (!on || !positions || isInOrder || positions.every((position, index) => position === index)) {
      this.report(site, source, met);
      return undefined;
    }
    this.report(site, source, met | Met.Change, shown, positions);
    if (collection) this.onShuffle?.(collection, trial.seed, variant);
    return positions;
  }

  /** A site was reached with nothing that has an order. */
  touch(id: SiteId, source: Source): void {
    this.report(this.site(id), source, Met.Something);
  }

  private planOfLane(): LanePlan {
    const { lanes } = this.plan;
    return (hasOwn(lanes, this.lane) ? lanes[this.lane] : lanes[WHOLE_RUN]) ?? { trial: UNSHUFFLED };
  }

  private ownTrial(scope: Scope): Trial | undefined {
    const { tests } = this.lanePlan;
    if (!tests) return undefined;
    const key = hasOwn(tests, scope) ? scope : nameInScope(scope);
    return hasOwn(tests, key) ? tests[key] : undefined;
  }

  private site(written: string): Site {
    let site = this.sites.get(written);
    if (!site) {
      const isByKey = written.endsWith(BY_KEY);
      const id = isByKey ? written.slice(0, -BY_KEY.length) : written;
      site = { id, isMarked: id.startsWith(MARKED), isByKey, on: false, met: 0, reportedIn: -1, linked: new Set() };
      this.sites.set(written, site);
    }
    return site;
  }

  private isOn(site: Site, trial: Trial): boolean {
    if (site.judgedFor !== trial) {
      site.judgedFor = trial;
      site.on = trial.seed !== 0 && (trial.sites === 'all' ? !site.isMarked : trial.sites.includes(site.id));
    }
    return site.on;
  }

  /** Runs whether or not the site is on, so that switching a site never changes the order at another. */
  private track(site: Site, collection: object, keys: readonly unknown[]): Setting {
    let tracked = this.tracked.get(collection);
    if (!tracked) this.tracked.set(collection, (tracked = { firstSite: site.id }));
    if (tracked.firstSite !== site.id && !site.linked.has(tracked.firstSite)) {
      site.linked.add(tracked.firstSite);
      this.send({ type: 'link', lane: this.lane, sites: [tracked.firstSite, site.id] });
    }
    const { trial, scope, round, isLoading } = this;
    const kept = tracked.setting && this.stillHolds(tracked.setting) ? tracked.setting : undefined;
    let variant = kept?.variant ?? FIRST_VARIANT[trial.order];
    if (trial.order === 'per-object') {
      const signature = signatureOf(keys);
      const next = this.nextVariants.get(signature) ?? FIRST_VARIANT[trial.order];
      if (!kept) variant = next;
      if (variant >= next) this.nextVariants.set(signature, variant + 1);
    }
    return (tracked.setting = kept ?? { trial, variant, scope, round, isFromLoad: isLoading });
  }

  /**
   * A test may have a trial of its own, but what ran around it may have kept what it read. No program sees one
   * collection in two orders, so such a collection keeps the order that it had there.
   */
  private stillHolds({ trial, scope, round, isFromLoad }: Setting): boolean {
    if (isFromLoad) return true;
    if (round !== this.round) return false;
    return trial === this.trial || scope === undefined || this.around.includes(scope);
  }

  private isTwin(collection: object, keys: readonly unknown[]): boolean {
    if (!this.firstWithKeys) return false;
    const signature = signatureOf(keys);
    const first = this.firstWithKeys.get(signature) ?? collection;
    if (first === collection) this.firstWithKeys.set(signature, collection);
    else this.firstWithKeys = undefined;
    return first !== collection;
  }

  private report(
    site: Site,
    source: Source,
    met: number,
    keys?: readonly unknown[],
    positions?: readonly number[],
  ): void {
    // That a site was merely touched is worth saying only once.
    const known = site.reportedIn === this.scopeCount || met === (Met.Something as number) ? site.met : 0;
    if ((met & ~known) === 0) return;
    site.met = known | met;
    site.reportedIn = this.scopeCount;
    const sample = keys && positions && sampleOf(keys, positions);
    this.send({
      type: 'reach',
      lane: this.lane,
      scope: this.scope,
      site: site.id,
      source,
      several: (met & Met.Several) !== 0,
      unswapped: (met & Met.Unswapped) !== 0 || undefined,
      twins: (met & Met.Twins) !== 0 || undefined,
      byKey: site.isByKey || undefined,
      sample,
    });
  }
}

function ascending(keys: readonly unknown[]): number[] {
  const keyAt = (position: number): string => (typeof keys[position] === 'symbol' ? '' : (keys[position] as string));
  return keys.map((_, position) => position).sort((a, b) => (keyAt(a) < keyAt(b) ? -1 : Number(keyAt(a) > keyAt(b))));
}

/** The same for collections with the same keys, in whatever order. */
function signatureOf(keys: readonly unknown[]): number {
  let signature = 0;
  for (let i = 0; i < keys.length; i++) signature = (signature + hashText(0, rankingText(keys[i], i))) | 0;
  return signature;
}

function sampleOf(keys: readonly unknown[], positions: readonly number[]): { plain: string[]; shuffled: string[] } {
  const shuffled = positions.slice(0, SAMPLE_SIZE);
  const plain = shuffled.map((_, position) => position);
  const labels = labelItems(keys, [...plain, ...shuffled.filter((position) => position >= plain.length)]);
  const rest = positions.length > SAMPLE_SIZE ? ['…'] : [];
  const shown = (order: number[]): string[] => [...order.map((position) => labels.get(position)!), ...rest];
  return { plain: shown(plain), shuffled: shown(shuffled) };
}
