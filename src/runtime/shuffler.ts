import type { Source } from '../order.js';
import { FIRST_VARIANT, hashText, permutation, rankingText } from '../hash/seeded-order.js';
import { LANE_VARIABLE, MARKED, WHOLE_RUN, type Lane, type Plan, type RunRecord, type SiteId } from './protocol.js';

const SAMPLE_SIZE = 6;

const enum Reach {
  None,
  Touched,
  Several,
  Changed,
}

interface Site {
  id: SiteId;
  on: boolean;
  /** The most that was reported of this site in `reportedIn`. */
  reach: Reach;
  reportedIn: number;
  linked: Set<SiteId>;
}

interface Tracked {
  variant: number;
  firstSite: SiteId;
}

/** Decides the order of every enumeration in a test process, and reports which sites each test reaches. */
export class Shuffler {
  private sites = new Map<SiteId, Site>();
  private readonly tracked = new WeakMap<object, Tracked>();
  private readonly pinned = new WeakSet<object>();
  /** Under `per-object`: the variant that the next collection with these keys gets. */
  private nextVariants = new Map<number, number>();
  lane: Lane = process.env[LANE_VARIABLE] ?? WHOLE_RUN;
  scope: string | undefined;
  scopeCount = 0;
  /** The global object that tests see. Jest gives each file its own. */
  realm: typeof globalThis = globalThis;
  /** Told of each collection whose order a site changes. */
  onShuffle: ((collection: object, variant: number) => void) | undefined;
  /** Asked whether a collection has really been filled in its shuffled order. */
  isInOrder: ((collection: object, size: number) => boolean) | undefined;
  private realTimer: unknown = globalThis.setTimeout;
  private scopeListener = (): void => {};

  constructor(
    readonly plan: Plan,
    readonly send: (record: RunRecord) => void,
  ) {}

  enterLane(lane: Lane): void {
    this.lane = process.env[LANE_VARIABLE] = this.realm.process.env[LANE_VARIABLE] = lane;
    this.realTimer = this.realm.setTimeout;
    if (lane !== WHOLE_RUN) this.send({ type: 'lane', lane });
    this.sites = new Map();
    this.enterScope(undefined);
  }

  /** A test begins, or with `undefined` ends. */
  enterScope(scope: string | undefined): void {
    this.scope = scope;
    this.scopeCount++;
    this.scopeListener();
    // Counting afresh keeps a test's order independent of the tests before it.
    this.nextVariants = new Map();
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
    this.pinned.add(collection);
  }

  /**
   * The positions of `keys` in the order to enumerate them, or none to leave them as they are. Without a
   * `collection` the items are a fresh result, and the same items always come in the same order. `restrict`
   * restores what the source promises about its order.
   */
  order(
    id: SiteId,
    source: Source,
    keys: readonly unknown[],
    collection?: object,
    shown = keys,
    restrict = (positions: number[]) => positions,
  ): number[] | undefined {
    const site = this.site(id);
    const isSelected = this.plan.only?.includes(source.kind) ?? true;
    if (keys.length < 2 || !isSelected || (collection && this.pinned.has(collection))) {
      this.report(site, source, Reach.Touched);
      return undefined;
    }
    const variant = collection ? this.track(site, collection, keys) : FIRST_VARIANT[this.plan.order];
    const positions =
      site.on || this.plan.ranksAnyway ? restrict(permutation(this.plan.seed, variant, keys)) : undefined;
    const isInOrder = collection && this.isInOrder?.(collection, keys.length);
    if (!site.on || !positions || isInOrder || positions.every((position, index) => position === index)) {
      this.report(site, source, Reach.Several);
      return undefined;
    }
    this.report(site, source, Reach.Changed, shown, positions);
    if (collection) this.onShuffle?.(collection, variant);
    return positions;
  }

  /** A site was reached with nothing that has an order. */
  touch(id: SiteId, source: Source): void {
    this.report(this.site(id), source, Reach.Touched);
  }

  private site(id: SiteId): Site {
    let site = this.sites.get(id);
    if (!site) {
      const { switches, seed } = this.plan;
      const listed = (Object.hasOwn(switches, this.lane) ? switches[this.lane] : switches[WHOLE_RUN]) ?? [];
      const on = seed !== 0 && (listed === 'all' ? !id.startsWith(MARKED) : listed.includes(id));
      this.sites.set(id, (site = { id, on, reach: Reach.None, reportedIn: -1, linked: new Set() }));
    }
    return site;
  }

  /** Runs whether or not the site is on, so that switching a site never changes the order at another. */
  private track(site: Site, collection: object, keys: readonly unknown[]): number {
    let tracked = this.tracked.get(collection);
    const first = FIRST_VARIANT[this.plan.order];
    if (this.plan.order === 'per-object') {
      let signature = 0;
      for (let i = 0; i < keys.length; i++) signature = (signature + hashText(0, rankingText(keys[i], i))) | 0;
      const next = this.nextVariants.get(signature) ?? first;
      tracked ??= this.remember(collection, next, site);
      if (tracked.variant >= next) this.nextVariants.set(signature, tracked.variant + 1);
    }
    tracked ??= this.remember(collection, first, site);
    if (tracked.firstSite !== site.id && !site.linked.has(tracked.firstSite)) {
      site.linked.add(tracked.firstSite);
      this.send({ type: 'link', lane: this.lane, sites: [tracked.firstSite, site.id] });
    }
    return tracked.variant;
  }

  private remember(collection: object, variant: number, site: Site): Tracked {
    const tracked = { variant, firstSite: site.id };
    this.tracked.set(collection, tracked);
    return tracked;
  }

  private report(
    site: Site,
    source: Source,
    reach: Reach,
    keys?: readonly unknown[],
    positions?: readonly number[],
  ): void {
    const isSameScope = site.reportedIn === this.scopeCount;
    // That a site was merely touched is worth saying only once.
    if ((isSameScope || reach === Reach.Touched) && site.reach >= reach) return;
    site.reach = reach;
    site.reportedIn = this.scopeCount;
    const sample = keys &&
      positions && {
        plain: shorten(
          keys.map((_, position) => position),
          keys,
        ),
        shuffled: shorten(positions, keys),
      };
    const { lane, scope } = this;
    this.send({ type: 'reach', lane, scope, site: site.id, source, several: reach >= Reach.Several, sample });
  }
}

function shorten(positions: readonly number[], keys: readonly unknown[]): string[] {
  const shown = positions.slice(0, SAMPLE_SIZE).map((position) => {
    const key = keys[position];
    const isObject = (typeof key === 'object' && key !== null) || typeof key === 'function';
    return isObject ? `#${position + 1}` : String(key).slice(0, 40);
  });
  return positions.length > SAMPLE_SIZE ? [...shown, '…'] : shown;
}
