import type { LibraryKind } from '../libraries/unknown.js';
import type { Grade, Place } from '../order.js';
import type { FailOn } from '../project/config.js';
import type { SideKind } from '../project/side-files.js';
import type { OrderName } from '../hash/seeded-order.js';

// eslint-disable-next-line @typescript-eslint/no-empty-object-type -- rules/names.ts adds a key for each rule
export interface KnownRules {}

export type RuleName = keyof KnownRules;

/**
 * - `static`: found in the source, and not run.
 * - `confirmed`: a test fails when the origin is shuffled.
 * - `unconfirmed`: the origin was shuffled, and no test noticed.
 * - `unreached`: no test got to the origin.
 */
export type Status = 'static' | 'confirmed' | 'unconfirmed' | 'unreached';

export interface BrokenTest {
  file: string;
  /** Suites and title, joined by ` > `. */
  name: string;
  /** The failed assertion's own words. */
  message?: string;
  /** Where it failed. */
  at?: Place;
  /** Shows this test's failure again. */
  replay?: string;
  /** The test itself has a sign that the order is meant. */
  looksMeant?: true;
  /** The calls that run the SQL of the origin, if it goes through a helper. A baseline may name one as the cause. */
  helpers?: { file: string; fingerprint: string }[];
}

/** A piece of evidence that an order is meant. */
export interface Sign {
  kind: 'mark' | 'arrangement' | 'type' | 'pairing' | 'missing-sort' | 'name' | 'words';
  strength: 'conclusive' | 'suggestive';
  /** Whether it speaks for the origin, or for one test. */
  scope: 'origin' | 'test';
  place: Place;
  sentence: string;
}

/** `file`, `line` and `column` are where the order is relied on. */
export interface Finding extends Place {
  /** `order-dependent-test` is a cause that only the shuffler saw, and `test-order-dependence` one that `--tests` did. */
  rule: RuleName | 'order-dependent-test' | 'test-order-dependence';
  risk: Grade;
  status: Status;
  /** The enumeration, listing or query. */
  origin: Place;
  /** What the order arises from, such as `Object.keys()`. */
  source: string;
  message: string;
  tests: BrokenTest[];
  /** Stays the same when code moves or is reformatted. Of the origin when confirmed, else of the place. */
  fingerprint: string;
  /** When confirmed: a shell command that shows the failure again and exits 1. */
  replay?: string;
  /** When confirmed: the pass that showed it, and the first items in both orders. */
  evidence?: { seed: number; order: OrderName; passed?: string[]; failed?: string[] };
  /** When confirmed: further origins that must change too before a test fails. */
  together?: Place[];
  /** When confirmed: every static finding with this origin. */
  uses?: (Place & { rule: RuleName; message: string; fingerprint: string })[];
  /** The strongest signs that the order is meant. Absent if there are none. */
  meant?: Sign[];
}

/**
 * - `flaky`: nothing guarantees the order, so it can differ today.
 * - `brittle`: it is stable today.
 * - `meant`: it is stable today, and there are signs that it is meant.
 * - `unproven`: the tests ran, and none failed because of it.
 */
export type Rank = 'flaky' | 'brittle' | 'meant' | 'unproven';

/** All findings with one origin. `source`, `risk` and `status` are those of the gravest. */
export interface Cause extends Pick<Finding, 'origin' | 'source' | 'risk' | 'status'> {
  rank: Rank;
  /** How many tests it breaks. */
  testCount: number;
  /** Indexes into the report's `findings`. */
  findings: number[];
  meant: Sign[];
}

/** Something that could not be judged. */
export interface Problem {
  file: string;
  message: string;
}

/** A file that was not read, and need not be: it is no source of the project, and no source imports it. */
export interface Note {
  file: string;
  kind: SideKind;
  /** Why it was not read. */
  message: string;
}

/** A package that leaves an order open in a way that is not checked, with a file that imports it. */
export interface UnknownLibrary {
  name: string;
  kind: LibraryKind;
  file: string;
}

/** What was checked, so that a clean result can be told from an empty one. */
export interface Summary {
  /** The work was cut short, so findings may be missing. Such a report always has a problem that says so. */
  partial?: 'interrupted' | 'budget';
  filesLinted?: number;
  /** With `changed`. */
  filesChanged?: number;
  seed?: number;
  runner?: string;
  tests?: number;
  /** How many of `tests` were not run, since the cache knows them to be clean. Absent if none. */
  testsCached?: number;
  passes?: number;
  /** Runs of the test command in all, with those that confirm and search. */
  runs?: number;
  /** Sites that tests reached with two or more items. */
  sitesShuffled?: number;
  /** Absent if there are none. They never affect the exit status. */
  notes?: Note[];
  /** Queries that were not checked, since their SQL could not be read. Absent if there are none. */
  unreadQueries?: Place[];
  /** Queries that leave an order open which the shuffler cannot vary. Absent if there are none. */
  unvariedQueries?: Place[];
  /** Absent if there are none. They never affect the exit status. */
  unknownLibraries?: UnknownLibrary[];
  /** The runners of the test command whose tests were not shuffled. Absent if there are none. */
  unshuffledRunners?: string[];
}

/** One accepted place in the source, or with `test`, one test that leans on the cause in `file`. */
export interface BaselineEntry {
  file: string;
  rule: string;
  fingerprint: string;
  testFile?: string;
  test?: string;
  /** An entry accepts no finding of another risk. */
  risk?: Grade;
  /** A run without these cannot call the entry stale. */
  foundWith?: readonly Mode[];
}

/** The flags that make a run find more, or other things. */
export type Mode = 'strict' | 'types' | 'tests' | 'coarse-clock' | `seed:${number}` | `dependency:${string}`;

export interface Report {
  version: 1;
  findings: Finding[];
  problems: Problem[];
  summary: Summary;
  exitStatus: 0 | 1 | 2;
  /** The findings by origin, the most urgent first. Absent from the report of `fix`. */
  causes?: Cause[];
  /** Which findings give exit status 1. Absent if all do. */
  failOn?: readonly FailOn[];
  /** With a baseline, `findings` holds only what is new. */
  baseline?: { file: string; accepted: number; stale: BaselineEntry[]; written: boolean };
  /** What `merge` needs. The form of the evidence may change between releases. */
  shard?: { index: number; total: number; evidence: unknown };
}

const compareText = (a: string, b: string): number => (a < b ? -1 : Number(a > b));

export const comparePlaces = (a: Place, b: Place): number =>
  compareText(a.file, b.file) || a.line - b.line || a.column - b.column;

const PARTIAL = {
  interrupted: 'This report is partial: the run was interrupted.',
  budget: 'This report is partial: the time budget was spent before every failing test had a verdict.',
};

/** Confirmed causes first, those that break most tests on top. The order never depends on timing. */
export function createReport(findings: readonly Finding[], given: readonly Problem[], summary: Summary): Report {
  const problems = summary.partial ? [{ file: '', message: PARTIAL[summary.partial] }, ...given] : given;
  const distinct = new Map(problems.map((problem) => [`${problem.file}\0${problem.message}`, problem]));
  return {
    version: 1,
    findings: findings.toSorted(
      (a, b) =>
        b.tests.length - a.tests.length ||
        comparePlaces(a, b) ||
        comparePlaces(a.origin, b.origin) ||
        compareText(a.rule, b.rule),
    ),
    problems: [...distinct.values()].sort((a, b) => compareText(a.file, b.file) || compareText(a.message, b.message)),
    summary,
    exitStatus: exitStatusOf({ findings, problems }),
  };
}

/** The part of a summary that holds these notes, one for each file. */
export function notesField(notes: readonly Note[]): Pick<Summary, 'notes'> {
  const sorted = notes.toSorted((a, b) => compareText(a.file, b.file) || compareText(a.message, b.message));
  return notes.length > 0 ? { notes: sorted.filter(({ file }, index) => file !== sorted[index - 1]?.file) } : {};
}

const onePerLine = (places: readonly Place[]): Place[] =>
  places
    .toSorted(comparePlaces)
    .filter(({ file, line }, index, sorted) => file !== sorted[index - 1]?.file || line !== sorted[index - 1]?.line);

/** The part of a summary that holds these queries, one for each line. */
export const unreadQueriesField = (places: readonly Place[]): Pick<Summary, 'unreadQueries'> =>
  places.length > 0 ? { unreadQueries: onePerLine(places) } : {};

export const unvariedQueriesField = (places: readonly Place[]): Pick<Summary, 'unvariedQueries'> =>
  places.length > 0 ? { unvariedQueries: onePerLine(places) } : {};

/** The part of a summary that holds these libraries, each once. */
export function unknownLibrariesField(found: readonly UnknownLibrary[]): Pick<Summary, 'unknownLibraries'> {
  const unknownLibraries = found
    .toSorted((a, b) => compareText(a.name, b.name) || compareText(a.file, b.file))
    .filter(({ name }, index, sorted) => name !== sorted[index - 1]?.name);
  return unknownLibraries.length > 0 ? { unknownLibraries } : {};
}

export const compareTests = (a: BrokenTest, b: BrokenTest): number =>
  compareText(a.file, b.file) || (a.at?.line ?? 0) - (b.at?.line ?? 0) || compareText(a.name, b.name);

const isRisk = (word: FailOn): word is Grade => word === 'unspecified' || word === 'incidental';
export const isStatus = (word: FailOn): word is Status => !isRisk(word) && word !== 'none';

/** Whether a finding fails the run. */
export function failsUnder(failOn: readonly FailOn[] = []): (finding: Finding) => boolean {
  const risks = failOn.filter(isRisk);
  // `none` counts as a status here, and no finding has it.
  const statuses: string[] = failOn.filter((word) => !isRisk(word));
  return ({ risk, status }) =>
    (risks.length === 0 || risks.includes(risk)) && (statuses.length === 0 || statuses.includes(status));
}

export const exitStatusOf = (
  { findings, problems }: { findings: readonly Finding[]; problems: readonly Problem[] },
  failOn?: readonly FailOn[],
): Report['exitStatus'] => (findings.some(failsUnder(failOn)) ? 1 : problems.length > 0 ? 2 : 0);
