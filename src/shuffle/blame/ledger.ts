import type { SiteId } from '../../runtime/protocol.js';
import { SiteMap } from '../../runtime/search/site-map.js';
import type { Excuses } from '../excuses.js';
import type { RunResult, Test, TestId } from '../run-result.js';
import type { Breakage, Doubt } from './suspect.js';

/** All that is known so far. It is true at any moment, so that a search which is cut short still has a result. */
export class Ledger {
  readonly map = new SiteMap();
  readonly breakages: Breakage[] = [];
  readonly doubts = new Map<TestId, { test: Test; doubt: Doubt }>();
  private readonly blamed = new Map<TestId, SiteId[]>();
  private readonly runs: RunResult[] = [];

  constructor(
    private readonly excuses: Excuses,
    private readonly onBreakage?: (breakage: Breakage) => void,
  ) {}

  learn(run: RunResult): void {
    this.map.learn(run);
    this.runs.push(run);
  }

  sitesBlamedFor({ id }: Test): SiteId[] {
    return [...(this.blamed.get(id) ?? [])];
  }

  isFallout(test: Test, site: SiteId): boolean {
    return this.excuses.isFallout(test, site, this.map);
  }

  /** `run` is the one that shows the failure most plainly. */
  add(found: Omit<Breakage, 'source' | 'sample' | 'helpers'>, run: RunResult | undefined): void {
    const site = found.sites[0]!;
    const test = run?.tests.get(found.test.id) ?? found.test;
    const blamed = this.sitesBlamedFor(test);
    if (blamed.includes(site) || this.excuses.failsUnderMark(test)) return;
    this.blamed.set(test.id, [...blamed, site]);
    const sample = run?.sampleOf(test, site) ?? this.runs[0]?.sampleOf(test, site);
    const known = this.map.sources.get(site)!;
    // One line may send many statements, each open in its own way.
    const rowsRun = known.kind === 'rows' ? (run ?? this.runs[0]) : undefined;
    const source = rowsRun?.changeOf(test, site)?.source ?? known;
    const breakage = { ...found, test, source, sample, helpers: rowsRun?.helpersOf(site) ?? [] };
    this.breakages.push(breakage);
    this.onBreakage?.(breakage);
  }

  doubt(test: Test, doubt: Doubt): void {
    this.doubts.set(test.id, { test, doubt });
  }
}
