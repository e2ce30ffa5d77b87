import { isDeepStrictEqual } from 'node:util';
import type { Assertion } from '../analysis/assertions/recognise.js';
import { append, groupBy } from '../multimap.js';
import { idOfWatch, nameOfPass, UNSHUFFLED, type Pass, type Shape, type SiteId } from '../runtime/protocol.js';
import type { ValueRecord, Watch } from '../runtime/protocol.js';
import type { Mirroring } from './mirroring.js';
import type { Move } from './moved-expectations.js';

export interface Sightings {
  /** The assertions that hold with nothing shuffled, and fail under a pass. */
  failing: Set<Assertion>;
  /** What each of those was handed each time it ran, plain and under a pass in which it fails. */
  moves: Map<Assertion, (readonly [plain: Shape, shuffled: Shape])[]>;
  mirrorings: Map<Assertion, Mirroring[]>;
  /** What the chosen sorts make of each value, by the name of the test if that is known, and else by ''. */
  sorted: Map<Assertion, Map<string, Move[]>>;
  /** The sites that changed an order meanwhile. */
  shuffledSites: Set<SiteId>;
}

export const noSightings = (): Sightings => ({
  failing: new Set(),
  moves: new Map(),
  mirrorings: new Map(),
  sorted: new Map(),
  shuffledSites: new Set(),
});

/** What watched assertions were handed, plain and under some passes. */
export interface Observation {
  values: ValueRecord[];
  /** The first two show every pair of keys both ways round. */
  passes: readonly Pass[];
  shuffledSites: Set<SiteId>;
  /** The values with the chosen origins sorted. */
  sorted: ValueRecord[];
  nameOfTest: (record: ValueRecord) => string;
}

/** `watched` holds the file of each assertion. Those in `knownToFail` need not be seen to fail again. */
export function sightingsOf(
  { values, passes, shuffledSites, sorted, nameOfTest }: Observation,
  watched: ReadonlyMap<Assertion, string>,
  knownToFail: ReadonlySet<Assertion>,
): Sightings {
  const sightings: Sightings = { ...noSightings(), shuffledSites };
  const byId = groupBy(values, ({ id }) => id);
  const sortedById = groupBy(sorted, ({ id }) => id);
  for (const [assertion, file] of watched) {
    const recordsOf = (watch: Watch): ValueRecord[] => byId.get(idOfWatch(file, assertion.call.range[0], watch)) ?? [];
    const records = [...recordsOf('actual'), ...recordsOf('expected'), ...recordsOf('failure')];
    for (const inTest of groupBy(records, ({ lane, scope }) => JSON.stringify([lane, scope])).values()) {
      const seen = (watch: Watch, pass: Pass): Shape[] =>
        inTest
          .filter(({ id }) => id === idOfWatch(file, assertion.call.range[0], watch))
          .flatMap((record) => (record.pass === nameOfPass(pass) ? [record.shape] : []));
      const sidesAgree = (pass: Pass): boolean => isDeepStrictEqual(seen('actual', pass), seen('expected', pass));
      const before = seen('actual', UNSHUFFLED);
      for (const pass of passes) {
        // The assertions of tape and its kin do not throw.
        const fails =
          seen('failure', pass).length > seen('failure', UNSHUFFLED).length ||
          (!assertion.negated && sidesAgree(UNSHUFFLED) && !sidesAgree(pass));
        if (!fails && !knownToFail.has(assertion)) continue;
        sightings.failing.add(assertion);
        for (const [index, shape] of seen('actual', pass).slice(0, before.length).entries())
          append(sightings.moves, assertion, [before[index]!, shape] as const);
      }
      const { lane, scope } = inTest[0]!;
      const onceSorted = (sortedById.get(idOfWatch(file, assertion.call.range[0], 'actual')) ?? []).filter(
        (record) => record.lane === lane && record.scope === scope,
      );
      for (const [index, record] of onceSorted.slice(0, before.length).entries()) {
        if (isDeepStrictEqual(before[index], record.shape)) continue;
        if (!sightings.sorted.has(assertion)) sightings.sorted.set(assertion, new Map());
        append(sightings.sorted.get(assertion)!, nameOfTest(record), [before[index]!, record.shape] as const);
      }
      const [byKey = [], mirrored = []] = passes.map((pass) => seen('actual', pass));
      for (const [index, shape] of before.slice(0, Math.min(byKey.length, mirrored.length)).entries())
        append(sightings.mirrorings, assertion, [shape, byKey[index]!, mirrored[index]!] as const);
    }
  }
  return sightings;
}
