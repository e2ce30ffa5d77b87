// People decide by origin, however many findings lean on it.
import { groupBy } from '../multimap.js';
import { formatPlace, type Place } from '../order.js';
import type { Settling } from './commands.js';
import { comparePlaces, type BrokenTest, type Cause, type Finding, type Rank, type Report } from './finding.js';
import { strongestSigns } from './signs.js';

export const RANKS: readonly Rank[] = ['flaky', 'brittle', 'meant', 'unproven'];

/** A place that relies on an order. */
export type Reliance = Place & { rule: Finding['rule']; message: string };

/** A cause with all that a person is shown of it. */
export interface Entry {
  cause: Cause;
  findings: Finding[];
  /** The finding that speaks for all. */
  lead: Finding;
  /** The one that the lead's replay and orders are of comes first. */
  tests: BrokenTest[];
  /** The lead's comes first. */
  places: Reliance[];
}

const weightOf = ({ status, risk }: Finding): number =>
  (status === 'confirmed' ? 4 : 0) + (risk === 'unspecified' ? 2 : 0) + (status === 'unconfirmed' ? 1 : 0);

function looksMeant(meant: Cause['meant'], findings: readonly Finding[], tests: readonly BrokenTest[]): boolean {
  // A missing sort is a fault in the code, however much the order is meant.
  if (meant.some(({ kind }) => kind === 'missing-sort')) return false;
  if (meant.some(({ scope }) => scope === 'origin')) return true;
  // One title does not speak for forty tests.
  const votes = tests.length > 0 ? tests.map((test) => test.looksMeant) : findings.map((finding) => finding.meant);
  return votes.filter(Boolean).length * 2 >= votes.length;
}

function rankOf({ status, risk }: Finding, isMeant: boolean): Rank {
  if (status === 'unconfirmed' || status === 'unreached') return 'unproven';
  return risk === 'unspecified' ? 'flaky' : isMeant ? 'meant' : 'brittle';
}

const distinct = <Item>(items: readonly Item[], keyOf: (item: Item) => string): Item[] =>
  // @ordered: each where it first stands
  [...groupBy(items, keyOf).values()].map(([first]) => first!);

function entryOf(all: readonly Finding[], indexes: number[]): Entry {
  const findings = indexes.map((index) => all[index]!);
  const lead = findings.reduce((best, next) => (weightOf(next) > weightOf(best) ? next : best));
  const tests = distinct(
    [...lead.tests.filter(({ replay }) => replay === lead.replay), ...findings.flatMap(({ tests }) => tests)],
    ({ file, name }) => `${file}\0${name}`,
  );
  const places = distinct<Reliance>([lead, ...findings.flatMap((one) => [one, ...(one.uses ?? [])])], formatPlace);
  const meant = strongestSigns(findings);
  const { origin, source, risk, status } = lead;
  const rank = rankOf(lead, looksMeant(meant, findings, tests));
  const cause = { origin, source, risk, status, rank, testCount: tests.length, findings: indexes, meant };
  return { cause, findings, lead, tests, places };
}

/** Whether a way of settling a cause makes sense for these findings. */
export function suits(way: Settling['way'], findings: readonly Finding[]): boolean {
  if (way === 'accept') return true;
  if (findings.some(({ rule }) => rule === 'test-order-dependence')) return false;
  if (way === 'relax')
    return findings.some(({ tests, rule }) => tests.length > 0 || String(rule) === 'no-positional-assertion');
  return !findings[0]!.origin.file.split('/').includes('node_modules');
}

/** One for each origin, the most urgent first. */
export function entriesByOrigin(findings: readonly Finding[]): Entry[] {
  const byOrigin = groupBy(findings.keys(), (index) => formatPlace(findings[index]!.origin));
  const isUnspecified = ({ cause }: Entry): number => Number(cause.risk === 'unspecified');
  return [...byOrigin.values()]
    .map((indexes) => entryOf(findings, indexes))
    .sort(
      (a, b) =>
        RANKS.indexOf(a.cause.rank) - RANKS.indexOf(b.cause.rank) ||
        isUnspecified(b) - isUnspecified(a) ||
        b.tests.length - a.tests.length ||
        b.places.length - a.places.length ||
        comparePlaces(a.cause.origin, b.cause.origin),
    );
}

export const withCauses = (report: Report): Report => ({
  ...report,
  causes: entriesByOrigin(report.findings).map(({ cause }) => cause),
});
