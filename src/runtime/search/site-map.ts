import { gradeOf, type Source } from '../../order.js';
import { append } from '../../syntax/tree-index.js';
import { MARKED, WHOLE_RUN, type Lane, type SiteId } from '../protocol.js';
import { COMMAND_ID, type RunResult, type Test } from '../../shuffle/run-result.js';

const scopeKey = (lane: Lane, scope: string | undefined): string => JSON.stringify([lane, scope]);

function addTo<Key>(sets: Map<Key, Set<SiteId>>, key: Key, site: SiteId): void {
  sets.set(key, (sets.get(key) ?? new Set<SiteId>()).add(site));
}

/** Which tests reach which sites with something to shuffle, and which sites share collections. */
export class SiteMap {
  readonly sources = new Map<SiteId, Source>();
  private readonly byScope = new Map<string, Set<SiteId>>();
  private readonly reachers = new Map<SiteId, { lane: Lane; scope: string | undefined }[]>();
  private readonly byLane = new Map<Lane, Set<SiteId>>();
  private readonly neighbours = new Map<Lane, Map<SiteId, Set<SiteId>>>();
  private readonly suspicion = new Map<SiteId, number>();

  /** A test that fails stops early, so the sites it would reach later are known only from the `others`. */
  constructor(shuffled: RunResult, others: readonly RunResult[]) {
    for (const run of [shuffled, ...others]) {
      for (const { lane, scope, site, source, several } of run.reaches) {
        if (!several) continue;
        if (!this.sources.has(site) || gradeOf(source) === 'unspecified') this.sources.set(site, source);
        append(this.reachers, site, { lane, scope });
        addTo(this.byScope, scopeKey(lane, scope), site);
        for (const key of [lane, WHOLE_RUN]) addTo(this.byLane, key, site);
      }
      for (const { lane, sites } of run.links) for (const key of [lane, WHOLE_RUN]) this.link(key, ...sites);
    }
    this.rank(shuffled);
  }

  /** The sites that can switch on in a lane, the most suspect first. */
  sitesOf(lane: Lane): SiteId[] {
    const suspicion = (site: SiteId): number => this.suspicion.get(site) ?? 0;
    return [...(this.byLane.get(lane) ?? [])]
      .filter((site) => !site.startsWith(MARKED))
      .sort((a, b) => suspicion(b) - suspicion(a) || (a < b ? -1 : 1));
  }

  /** The sites that a test reaches itself, or that its lane reaches outside any test. */
  sitesSeenBy({ id, lane, scope }: Test): Set<SiteId> {
    if (scope === undefined || id === COMMAND_ID) return new Set(this.byLane.get(lane));
    return new Set([
      ...(this.byScope.get(scopeKey(lane, scope)) ?? []),
      ...(this.byScope.get(scopeKey(lane, undefined)) ?? []),
    ]);
  }

  /** Whether, in the lane of these tests, nothing else reaches a site. */
  isReachedOnlyBy(tests: readonly Test[], lane: Lane, site: SiteId): boolean {
    const own = new Set(tests.map((test) => scopeKey(test.lane, test.scope ?? '')));
    const reaching = this.reachers.get(site)?.filter((reach) => lane === WHOLE_RUN || reach.lane === lane) ?? [];
    return reaching.length > 0 && reaching.every((reach) => own.has(scopeKey(reach.lane, reach.scope)));
  }

  /** A site with all that share a collection with it, directly or not. Only together do they give a legal order. */
  groupOf(lane: Lane, site: SiteId): SiteId[] {
    const group = new Set([site]);
    for (const member of group) for (const next of this.neighbours.get(lane)?.get(member) ?? []) group.add(next);
    return [...group].sort();
  }

  private link(lane: Lane, a: SiteId, b: SiteId): void {
    const neighbours = this.neighbours.get(lane) ?? new Map<SiteId, Set<SiteId>>();
    this.neighbours.set(lane, neighbours);
    addTo(neighbours, a, b);
    addTo(neighbours, b, a);
  }

  /** The Ochiai score of fault localisation: high for a site that changed an order in failing tests, and in few others. */
  private rank(run: RunResult): void {
    const failing = new Set(
      run.failures.flatMap(({ lane, scope }) => [scopeKey(lane, scope), scopeKey(lane, undefined)]),
    );
    const counts = new Map<SiteId, { failing: number; all: number }>();
    for (const { lane, scope, site, sample } of run.reaches) {
      if (!sample) continue;
      const key = scopeKey(lane, scope);
      const count = counts.get(site) ?? { failing: 0, all: 0 };
      counts.set(site, { failing: count.failing + Number(failing.has(key)), all: count.all + 1 });
    }
    for (const [site, count] of counts) this.suspicion.set(site, count.failing / Math.sqrt(count.all));
  }
}
