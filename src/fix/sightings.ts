import type { Assertion } from '../analysis/assertions/recognise.js';
import type { FileAnalysis } from '../analysis/checks/check.js';
import { append } from '../analysis/syntax/tree-index.js';
import { filesOf } from '../shuffle/controls.js';
import type { Shape } from '../shuffle/protocol.js';
import type { RunResult } from '../shuffle/run-result.js';
import type { Sightings } from './proposer.js';
import type { Failure, Trials } from './trials.js';

/** The assertions on a line. A stack trace names the line of the matcher, which may lie below that of `expect`. */
export function assertionsAt({ module, assertions }: FileAnalysis, line: number): Assertion[] {
  return [...assertions.values()].filter(
    ({ call }) => module.lines.at(call.range[0]).line <= line && line <= module.lines.at(call.range[1]).line,
  );
}

/** Reruns the failing tests with their failed assertions watched, once plain and once under each pass that fails. */
export async function watchAssertions(
  trials: Trials,
  failures: readonly Failure[],
  files: ReadonlyMap<string, FileAnalysis>,
): Promise<Sightings> {
  const watched = new Map<string, Assertion>();
  const offsets = new Map<string, number[]>();
  const located = failures.filter(({ place }) => {
    const file = place && files.get(place.file);
    const found = file ? assertionsAt(file, place.line).filter(({ comparison }) => comparison) : [];
    for (const assertion of found) {
      watched.set(`${place!.file}:${assertion.call.range[0]}`, assertion);
      append(offsets, place!.file, assertion.call.range[0]);
    }
    return found.length > 0;
  });
  const sightings = new Map<Assertion, [Shape, Shape][]>();
  if (located.length === 0) return sightings;

  const observe = Object.fromEntries(offsets);
  const seenIn = (run: RunResult, id: string): Shape[] =>
    run.values.filter((record) => record.id === id).map(({ shape }) => shape);
  const plain = await trials.observe(observe, filesOf(located.map(({ test }) => test)));
  for (const pass of new Set(located.map((failure) => failure.pass))) {
    const shuffled = await trials.observe(
      observe,
      filesOf(located.filter((failure) => failure.pass === pass).map(({ test }) => test)),
      pass,
    );
    for (const [id, assertion] of watched) {
      const before = seenIn(plain, id);
      for (const [index, shape] of seenIn(shuffled, id).slice(0, before.length).entries())
        append(sightings, assertion, [before[index]!, shape]);
    }
  }
  return sightings;
}
