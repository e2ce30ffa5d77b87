import { resolve } from 'node:path';
import { formatPlace, type Place } from '../order.js';
import { createReport, type BrokenTest, type Finding } from '../report/finding.js';
import type { LeftFinding } from '../report/fix-report.js';
import { joinFindings } from '../report/join.js';
import { keyOfTest } from './brittle-tests.js';
import type { Fixer } from './fixer.js';
import { keyOf } from './repair.js';
import { isAboutOthers } from './whole-causes.js';
import { changesOf, placeAfter } from './workspace.js';

export const NO_EDIT =
  'No edit was found that takes the order, and nothing else, out of this test. Sort where it arises, or mark it @ordered.';

/** The finding with every place in it moved, also those inside its message and its replays. */
export function moved<Found extends Finding>(finding: Found, move: <At extends Place>(place: At) => At): Found {
  const { origin, together, uses, replay, message, tests } = finding;
  const inText = (text: string): string =>
    [origin, ...(together ?? [])].reduce(
      (result, site) => result.replaceAll(formatPlace(site), () => formatPlace(move(site))),
      text,
    );
  const movedTest = (test: BrokenTest): BrokenTest => ({
    ...test,
    ...(test.at && { at: move(test.at) }),
    ...(test.replay && { replay: inText(test.replay) }),
  });
  return {
    ...move(finding),
    origin: move(origin),
    message: message.replace(`${origin.file}:${origin.line}.`, () => `${origin.file}:${move(origin).line}.`),
    tests: tests.map(movedTest),
    ...(replay && { replay: inText(replay) }),
    ...(together && { together: together.map(move) }),
    ...(uses && { uses: uses.map(move) }),
  };
}

/** What the repairs leave, each with the reason why. With `areMade`, places are in the files as they are now. */
export function leftOver(fixer: Fixer, causes: readonly Finding[], cwd: string, areMade: boolean): LeftFinding[] {
  const settled = new Set(fixer.repairs.flatMap(({ keys }) => keys));
  const reasons = new Map<string, string | undefined>();
  const reasonsOfAssertions = new Map<object, string | undefined>();
  const statics = [...fixer.linted.values()].flatMap(({ analysis: { module, assertions }, results }) => {
    for (const assertion of fixer.tests.length > 0 ? assertions.values() : [])
      reasonsOfAssertions.set(assertion, fixer.reasons.get(keyOf(module, assertion.call.range)));
    return results.flatMap(({ finding, reliance }) => {
      const key = keyOf(module, reliance.node.range);
      reasons.set(formatPlace(finding), fixer.reasons.get(key) ?? reliance.advice);
      return settled.has(key) || !fixer.isChosen(formatPlace(finding.origin)) ? [] : finding;
    });
  });
  const open = new Map(fixer.tests.filter((test) => !fixer.isCured(test)).map((test) => [test.key, test]));
  const chosen = causes.filter(({ origin }) => fixer.isChosen(formatPlace(origin)));
  const remaining = chosen.flatMap((cause): Finding[] => {
    const tests = cause.tests.filter((test) => open.has(keyOfTest(test)));
    const [first] = tests;
    return first ? [{ ...cause, ...first.at, tests, ...(first.replay && { replay: first.replay }) }] : [];
  });
  const reasonsInTests = ({ tests }: Finding): string[] =>
    tests
      .map((test) => open.get(keyOfTest(test))!)
      .flatMap(({ failedAt, assertions }) => [...failedAt, ...assertions])
      .flatMap((assertion) => reasonsOfAssertions.get(assertion) ?? []);
  // That other tests pin an origin says less than why they do.
  const holdingOut = (finding: Finding): string | undefined =>
    reasonsInTests(finding).find((reason) => !isAboutOthers(reason));
  const changes = changesOf(areMade ? fixer.repairs : []);
  const move = <At extends Place>(place: At): At => {
    const change = changes.get(resolve(cwd, place.file));
    return change ? { ...place, ...placeAfter(change, place) } : place;
  };
  const joined = joinFindings(statics, remaining, () => false).map((finding): Finding =>
    finding.status === 'confirmed' ? finding : { ...finding, status: 'static' },
  );
  return createReport(joined, [], {}).findings.map((finding) => {
    const ofCause = fixer.reasons.get(formatPlace(finding.origin));
    const reason =
      ofCause ?? holdingOut(finding) ?? reasons.get(formatPlace(finding)) ?? reasonsInTests(finding)[0] ?? NO_EDIT;
    return moved({ ...finding, reason }, move);
  });
}
