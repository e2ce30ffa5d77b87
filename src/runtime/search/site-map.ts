import { gradeOf, type Source } from '../../order.js';
import {
  MARKED,
  WHOLE_RUN,
  type Lane,
  type LinkRecord,
  type ReachRecord,
  type Scope,
  type SiteId,
} from '../protocol.js';

/** A test, or with no scope all that its lane does outside tests. */
export interface Reacher {
  lane: Lane;
  scope?: Scope | undefined;
}

export interface Sightings {
  reaches: readonly ReachRecord[];
  links: readonly LinkRecord[];
}

/** Sites that share a collection, directly or not. Only together do they give a legal order. */
export type Group = readonly SiteId[];

/** Where to look for a test's causes. */
export interface Field {
  sources: ReadonlyMap<SiteId, Source>;
  /** The most suspect first, as are the groups. */
  ranking: readonly SiteId[];
  groups: readonly Group[];
  /** The sites that may bear on the test. */
  seen: ReadonlySet<SiteId>;
}

const keyOf = ({ lane, scope }: Reacher): string => JSON.stringify([lane, scope]);

function addTo<Key, Item>(sets: Map<Key, Set<Item>>, key: Key, item: Item): void {
  sets.set(key, (sets.get(key) ?? new Set<Item>()).add(item));
}

/** Which tests reach which sites with something to shuffle, and which sites share collections. */
export class SiteMap {
  readonly sources = new Map<SiteId, Source>();
  private readonly byReacher = new Map<string, Set<SiteId>>();
  private readonly changedBy = new Map<string, Set<SiteId>>();
  private readonly reachersIn = new Map<Lane, Map<SiteId, Set<string>>>();
  private readonly neighbours = new Map<Lane, Map<SiteId, Set<SiteId>>>();
  private readonly suspicion = new Map<SiteId, number>();

  /** A test that fails stops early, so the sites that it would reach later are known only from other runs. */
  learn({ reaches, links }: Sightings): this {
    for (const reach of reaches) {
      const { lane, site, source, several, sample } = reach;
      if (!several) continue;
      const key = keyOf(reach);
      if (!this.sources.has(site) || gradeOf(source) === 'unspecified') this.sources.set(site, source);
      addTo(this.byReacher, key, site);
      if (sample) addTo(this.changedBy, key, site);
      for (const place of [lane, WHOLE_RUN]) {
        if (!this.reachersIn.has(place)) this.reachersIn.set(place, new Map());
        addTo(this.reachersIn.get(place)!, site, key);
      }
    }
    for (const { lane, sites } of links) for (const place of [lane, WHOLE_RUN]) this.link(place, ...sites);
    return this;
  }

  /** The Ochiai score of fault localisation: high for a site that changed an order in failing tests, and in few others. */
  rank(failures: readonly Reacher[]): this {
    const failing = new Set(failures.flatMap((test) => [keyOf(test), keyOf({ lane: test.lane })]));
    const counts = new Map<SiteId, { failing: number; all: number }>();
    for (const [key, sites] of this.changedBy) {
      for (const site of sites) {
        const count = counts.get(site) ?? { failing: 0, all: 0 };
        counts.set(site, { failing: count.failing + Number(failing.has(key)), all: count.all + 1 });
      }
    }
    for (const [site, count] of counts) this.suspicion.set(site, count.failing / Math.sqrt(count.all));
    return this;
  }

  /** The sites that a test reaches itself, or that its lane reaches outside tests. Marked ones are left out. */
  ownSites(reacher: Reacher): SiteId[] {
    return [...(this.byReacher.get(keyOf(reacher)) ?? [])].filter((site) => !site.startsWith(MARKED));
  }

  /** Every site of a lane, for experiments that switch the lane as a whole. */
  laneField(lane: Lane): Field {
    const all = [...(this.reachersIn.get(lane)?.keys() ?? [])].filter((site) => !site.startsWith(MARKED));
    const ranking = all.sort((a, b) => this.suspicionOf(b) - this.suspicionOf(a) || (a < b ? -1 : 1));
    return { sources: this.sources, ranking, groups: this.groupsOf(lane, ranking), seen: new Set(ranking) };
  }

  /** The part of its lane's field that a test meets. */
  narrowed(field: Field, { lane, scope }: Reacher): Field {
    if (scope === undefined) return field;
    const met = [{ lane, scope }, { lane }].flatMap((reacher) => [...(this.byReacher.get(keyOf(reacher)) ?? [])]);
    return { ...field, seen: new Set(met) };
  }

  /**
   * The sites of one test, for experiments that switch it alone. First come those whose order it saw changed: the
   * `known` causes of other tests, and then those that it met last, since a test ends at the assertion that fails.
   */
  ownField(test: Reacher, known: ReadonlySet<SiteId>): Field {
    const seen = this.byReacher.get(keyOf(test)) ?? new Set<SiteId>();
    const changed = this.changedBy.get(keyOf(test));
    const weight = (site: SiteId): number => (changed?.has(site) ? 2 : 0) + (known.has(site) ? 1 : 0);
    const ranking = this.ownSites(test)
      .reverse()
      .sort((a, b) => weight(b) - weight(a) || this.suspicionOf(b) - this.suspicionOf(a));
    const groups = this.groupsOf(test.lane, ranking).map((group) => group.filter((site) => seen.has(site)));
    return { sources: this.sources, ranking, groups, seen };
  }

  /** Whether, in the lane of these tests, nothing else reaches a site. */
  isReachedOnlyBy(tests: readonly Reacher[], lane: Lane, site: SiteId): boolean {
    const own = new Set(tests.map((test) => keyOf({ lane: test.lane, scope: test.scope ?? '' })));
    const reachers = [...(this.reachersIn.get(lane)?.get(site) ?? [])];
    return reachers.length > 0 && reachers.every((key) => own.has(key));
  }

  private suspicionOf(site: SiteId): number {
    return this.suspicion.get(site) ?? 0;
  }

  private groupsOf(lane: Lane, sites: readonly SiteId[]): Group[] {
    const grouped = new Set<SiteId>();
    return sites.flatMap((site) => {
      if (grouped.has(site)) return [];
      const group = new Set([site]);
      for (const member of group) for (const next of this.neighbours.get(lane)?.get(member) ?? []) group.add(next);
      for (const member of group) grouped.add(member);
      return [[...group].sort()];
    });
  }

  private link(lane: Lane, a: SiteId, b: SiteId): void {
    const neighbours = this.neighbours.get(lane) ?? new Map<SiteId, Set<SiteId>>();
    this.neighbours.set(lane, neighbours);
    addTo(neighbours, a, b);
    addTo(neighbours, b, a);
  }
}
