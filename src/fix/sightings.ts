import type { Assertion } from '../analysis/assertions/recognise.js';
import type { FileAnalysis } from '../analysis/reliance/file-analysis.js';
import { append } from '../multimap.js';
import type { LintedFile } from '../lint/linter.js';
import { nameOfPass, type Pass, type Shape, type SiteId } from '../runtime/protocol.js';
import type { RunResult } from '../shuffle/run-result.js';
import type { Mirroring } from './mirroring.js';
import type { Failure, Trials } from './trials.js';

/** The assertions on a line. A stack trace names the line of the matcher, which may lie below that of `expect`. */
export function assertionsAt({ module, assertions }: FileAnalysis, line: number): Assertion[] {
  return [...assertions.values()].filter(
    ({ call }) => module.lines.at(call.range[0]).line <= line && line <= module.lines.at(call.range[1]).line,
  );
}

export interface Sightings {
  /** What each failed assertion was handed each time it ran, plain and under a pass that fails. */
  moves: Map<Assertion, (readonly [plain: Shape, shuffled: Shape])[]>;
  mirrorings: Map<Assertion, Mirroring[]>;
  /** The sites that changed an order meanwhile. */
  shuffledSites: Set<SiteId>;
}

export const noSightings = (): Sightings => ({ moves: new Map(), mirrorings: new Map(), shuffledSites: new Set() });

/** Reruns the tests with the assertions watched that fail, or that the linter reports. */
export async function watchAssertions(
  trials: Trials,
  failures: readonly Failure[],
  linted: readonly LintedFile[],
): Promise<Sightings> {
  const ids = new Map<Assertion, string>();
  const offsets = new Map<string, number[]>();
  const failedUnder = new Map<Assertion, Pass[]>();
  for (const { analysis, results } of linted) {
    const { file } = analysis.module;
    const failed = failures.flatMap(({ place, pass }) => {
      const found = place?.file === file ? assertionsAt(analysis, place.line) : [];
      for (const assertion of found) append(failedUnder, assertion, pass);
      return found;
    });
    const reported = results.flatMap(({ reliance }) => analysis.assertions.get(reliance.node) ?? []);
    for (const assertion of new Set([...failed, ...reported])) {
      if (!/^(?:equal|same|snapshot)$/.test(assertion.comparison ?? '')) continue;
      ids.set(assertion, `${file}:${assertion.call.range[0]}`);
      append(offsets, file, assertion.call.range[0]);
    }
  }
  const sightings = noSightings();
  if (ids.size === 0) return sightings;

  const observe = Object.fromEntries(offsets);
  const lanes = trials.lanesAffectedBy([...offsets.keys()]);
  const plain = await trials.observe(observe, lanes);
  const runs = new Map<string, RunResult>();
  for (const pass of [...trials.mirroredPair, ...failures.map((failure) => failure.pass)]) {
    if (!runs.has(nameOfPass(pass))) runs.set(nameOfPass(pass), await trials.observe(observe, lanes, pass));
  }
  for (const { site, sample } of [...runs.values()].flatMap(({ reaches }) => reaches))
    if (sample) sightings.shuffledSites.add(site);
  for (const [assertion, id] of ids) {
    const seenIn = (run: RunResult): Shape[] =>
      run.values.filter((record) => record.id === id).map(({ shape }) => shape);
    const seenUnder = (pass: Pass): Shape[] => seenIn(runs.get(nameOfPass(pass))!);
    const before = seenIn(plain);
    for (const pass of new Set(failedUnder.get(assertion))) {
      for (const [index, shape] of seenUnder(pass).slice(0, before.length).entries())
        append(sightings.moves, assertion, [before[index]!, shape] as const);
    }
    const [byKey = [], mirrored = []] = trials.mirroredPair.map(seenUnder);
    for (const [index, shape] of before.slice(0, Math.min(byKey.length, mirrored.length)).entries())
      append(sightings.mirrorings, assertion, [shape, byKey[index]!, mirrored[index]!] as const);
  }
  return sightings;
}
