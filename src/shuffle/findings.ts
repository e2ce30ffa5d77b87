import { resolve } from 'node:path';
import { adviceForTest, cureAtSource } from '../analysis/reliance/wording.js';
import { isAboutOrder } from '../analysis/fixed/test-titles.js';
import { explainOrder, gradeOf, type Place } from '../order.js';
import { wantedUnder, type Ignored } from '../project/files.js';
import { relativePath } from '../project/paths.js';
import { Project } from '../syntax/project.js';
import { append } from '../multimap.js';
import { compareTests, type BrokenTest, type Finding, type Problem } from '../report/finding.js';
import { fingerprintAt } from '../report/fingerprint.js';
import { plural } from '../report/text.js';
import { failurePlace } from './failure-place.js';
import type { Breakage, Doubt } from './blame/suspect.js';
import { weigherOfCauses } from './meant.js';
import type { Outcome } from './outcome.js';
import type { SiteId } from '../runtime/protocol.js';
import { nameOf, replayCommand } from './replay-command.js';
import { COMMAND_ID, type Test } from './run-result.js';
import type { RunOptions } from './test-runs.js';
import { unseenMessage } from './start-failure.js';

const MAX_MESSAGE_LENGTH = 4000;

export function placeOfSite(site: SiteId): Place {
  const [, file = '', line, column] = /^([^]*):(\d+):(\d+)$/.exec(site) ?? [];
  return { file, line: Number(line), column: Number(column) };
}

const fileOf = (cwd: string, test: Test): string => test.file && relativePath(cwd, test.file);

export function brokenTest(cwd: string, test: Test): BrokenTest {
  const place = failurePlace(test);
  const at = place && { ...place, file: relativePath(cwd, place.file) };
  return {
    file: fileOf(cwd, test) || (at?.file ?? ''),
    name: nameOf(test) || '(the file itself)',
    ...(test.message && { message: test.message.slice(0, MAX_MESSAGE_LENGTH) }),
    ...(at && { at }),
  };
}

function findingOf(site: SiteId, breakages: readonly Breakage[], options: RunOptions, project: Project): Finding {
  const origin = placeOfSite(site);
  const fingerprintOf = (place: Place): string =>
    fingerprintAt(project.tryOpen(resolve(options.cwd, place.file)), place);
  const helpersField = ({ helpers }: Breakage): Pick<BrokenTest, 'helpers'> =>
    helpers.length > 0
      ? { helpers: helpers.map(placeOfSite).map((place) => ({ file: place.file, fingerprint: fingerprintOf(place) })) }
      : {};
  const entries = breakages
    .map((breakage) => ({
      breakage,
      shown: {
        ...brokenTest(options.cwd, breakage.test),
        replay: replayCommand(breakage, options),
        ...helpersField(breakage),
      },
    }))
    .sort((a, b) => compareTests(a.shown, b.shown));
  const { breakage: lead, shown } = entries.find(({ breakage }) => breakage.isShown) ?? entries[0]!;
  const { source, pass, sample } = lead;
  const together = [...new Set(breakages.flatMap(({ sites }) => sites.slice(1)))].sort().map(placeOfSite);
  const advice = breakages.some(({ test }) => test.titles.some(isAboutOrder))
    ? `Order is the subject of a test here, so the fault is in the product: ${cureAtSource(source)}.`
    : adviceForTest(source, 'unknown');
  return {
    rule: 'order-dependent-test',
    risk: gradeOf(source),
    status: 'confirmed',
    ...(shown.at ?? origin),
    origin,
    source: source.label,
    message: `A test relies on the order of ${source.label} in ${origin.file}:${origin.line}. ${explainOrder(source)} ${advice}`,
    tests: [...new Map(entries.map(({ shown: test }) => [`${test.file}\0${test.name}`, test])).values()],
    fingerprint: fingerprintOf(origin),
    replay: shown.replay,
    evidence: { ...pass, ...(sample && { passed: sample.plain, failed: sample.shuffled }) },
    ...(together.length > 0 && { together }),
  };
}

/** One finding for each site that breaks a test. */
export function findingsOf({ breakages }: Pick<Outcome, 'breakages'>, options: RunOptions): Finding[] {
  const bySite = new Map<SiteId, Breakage[]>();
  for (const breakage of breakages) append(bySite, breakage.sites[0]!, breakage);
  const project = new Project();
  const weigh = weigherOfCauses(options.cwd, project);
  return [...bySite].map(([site, list]) => weigh(findingOf(site, list, options, project)));
}

/** Tells of each test that a cause is confirmed to break. */
export function announcer(options: RunOptions): (breakage: Breakage) => void {
  const project = new Project();
  return (breakage) => options.onCause?.(findingOf(breakage.sites[0]!, [breakage], options, project));
}

const DOUBTS: Record<Doubt, string> = {
  failing: 'fails by itself, with nothing shuffled',
  flaky: 'is flaky by itself: it both passed and failed with nothing shuffled',
  disturbed:
    'fails on instrumented code even with nothing shuffled, so it cannot be judged (does it have a tight time limit, read a function as text, or look into an iterator or the wording of an error?)',
  absent: 'failed, but did not run under that name when rerun without the shuffle',
  unrepeatable: 'failed once, and passed when rerun in the same order, so it is flaky',
  unexplained: 'fails when shuffled and passes otherwise, but no smaller change repeats the failure',
  'out-of-time':
    'fails when shuffled and passes otherwise; the time budget ended the search for its causes (raise --budget)',
  interrupted: 'was seen failing, and has no verdict, since the run was interrupted',
};

export function problemsOf({ doubts, passRuns, testsCutOff }: Outcome, cwd: string, ignored?: Ignored): Problem[] {
  const tests = [...doubts.values()].map(({ test, doubt }) => {
    const subject =
      test.id === COMMAND_ID ? 'The test command' : test.titles.length > 0 ? `"${nameOf(test)}"` : 'This file';
    const detail = test.message?.trim().split('\n')[0]?.slice(0, 300);
    return { file: fileOf(cwd, test), message: `${subject} ${DOUBTS[doubt]}.${detail ? ` ${detail}` : ''}` };
  });
  const cutOff = `${plural(testsCutOff, 'test')} never ran shuffled, since a failure before them ended the run in every pass.`;
  const unseen = new Set(passRuns.flatMap((run) => [...run.unseen]));
  const isWanted = wantedUnder(cwd, ignored);
  const skips = passRuns.flatMap((run) => run.skips).filter(({ file }) => isWanted(file));
  return [
    ...tests,
    ...(unseen.size > 0 ? [{ file: '', message: unseenMessage(unseen) }] : []),
    ...(testsCutOff > 0 ? [{ file: '', message: cutOff }] : []),
    ...skips.map(({ file, message }) => ({
      file: relativePath(cwd, file),
      message: message.startsWith('skipped') ? message : `not shuffled, since it ${message}`,
    })),
  ];
}
