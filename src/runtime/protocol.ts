// What the orderproof process and the test processes tell each other, through files in a temporary directory.
import { resolve, sep } from 'node:path';
import type { Source, SourceKind } from '../order.js';
import type { OrderName } from '../hash/seeded-order.js';

/** Names the directory of the current run. */
export const RUN_VARIABLE = 'ORDERPROOF_RUN';
/** Lets a process that a test starts join that test's lane. */
export const LANE_VARIABLE = 'ORDERPROOF_LANE';
/** Set once a runner is found, and so in all that the tests start. */
export const CLAIMED_VARIABLE = 'ORDERPROOF_RUNNER';
/** A line for each runner of the command that has ended: its status and its directory. */
export const STEPS_FILE = 'steps';
export const SHIM_DIRECTORY = 'orderproof-bin';
export const PLAN_FILE = 'plan.json';
/** Appears once workers are to search for causes no longer. */
export const BUDGET_SPENT_FILE = 'budget-spent';
export const RECORDS_DIRECTORY = 'records';

/** Where orderproof's own files are, which are never instrumented or blamed. */
export const OWN_CODE = resolve(__dirname, '..') + sep;

/** `file:line:column` of an enumeration, after a `!` if it is marked `@ordered`. */
export type SiteId = string;
export const MARKED = '!';
/** A global that Vue's templates can name, and that tests have no cause to replace. It carries the runtime for them. */
export const TEMPLATE_GLOBAL = 'isFinite';
/** Follows the id in instrumented code if the site only looks for an item, or copies each under its key. */
export const BY_KEY = '~';

/**
 * Tests that share their module state, and so must share their switches: the test file where the runner isolates
 * files, and `WHOLE_RUN` where it does not.
 */
export type Lane = string;
export const WHOLE_RUN: Lane = '';

/** Names a test to the runtime: its full name and, after a NUL, whatever tells it from others of that name. */
export type Scope = string;
export const nameInScope = (scope: Scope): string => scope.replace(/\0[^\0]*$/, '');

export interface Pass {
  seed: number;
  order: OrderName;
}

export const nameOfPass = ({ seed, order }: Pass): string => `${seed} ${order}`;

/** An order, and the sites that take it. */
export interface Trial extends Pass {
  sites: 'all' | readonly SiteId[];
  /** They sort by key in place of a shuffle, to show what a sort there would change. */
  sorts?: boolean;
}

export const UNSHUFFLED: Trial = { seed: 0, order: 'by-key', sites: [] };

/** What a site must have met for a pass to show anything that the passes before it did not. */
export type Need = keyof Pick<ReachRecord, 'several' | 'unswapped' | 'twins'>;

export interface LaterPass extends Pass {
  need: Need;
}

/** Once a lane's tests have run, its worker may run some of them again. */
export type RepeatPlan =
  | {
      /** Try the later passes, and search for the causes of what fails. */
      purpose: 'search';
      later: readonly LaterPass[];
      /** What earlier passes have put each test down to. */
      blamed: Record<Scope, readonly SiteId[]>;
    }
  | { /** Try each failing test with its collections really filled in their shuffled order. */ purpose: 'refill' }
  | {
      /** Run the tests that reach a watched assertion under each of these. */ purpose: 'observe';
      passes: readonly Pass[];
    };

export interface LanePlan {
  /** Holds while modules load, in hooks around several tests, and in tests that have no trial of their own. */
  trial: Trial;
  /** Run only these tests, each with a trial of its own. A name stands for all scopes of that name. */
  tests?: Record<Scope, Trial> | undefined;
  repeats?: RepeatPlan | undefined;
}

/** The order in which a collection is to be filled. */
export interface Refill {
  seed: number;
  variant: number;
}

/** An order for the tests of a file. `listed` runs the named tests or suites alone, and of the `hollow` ones only the hooks. */
export type TestOrder =
  | { kind: 'reversed' }
  | { kind: 'seeded'; seed: number }
  | { kind: 'listed'; names: readonly string[]; hollow?: readonly string[] };

/** An order for the test files. Any others come last. */
export interface FileOrder {
  files: readonly string[];
  /** Each is to end before the next begins, even where the runner would run them side by side. */
  isSerial: boolean;
}

export interface Plan {
  /** Paths in site ids are relative to this. */
  root: string;
  command: readonly string[];
  /** How many runs of orderproof this one is inside. */
  depth: number;
  /** How many runners the command is known to start. */
  steps: number;
  /** This is part of a suite that is known to fail with nothing shuffled. */
  failsAnyway: boolean;
  /** Where instrumented source is kept between the runs of one invocation. */
  cacheDirectory: string;
  /** False for a run of the untouched code. */
  instrument: boolean;
  /** A lane without an entry takes that of `WHOLE_RUN`, and without that shuffles nothing. */
  lanes: Record<Lane, LanePlan>;
  /** Sites that are off do the work of a shuffle too, so that a time-out which that causes is not put down to order. */
  ranksAnyway?: boolean | undefined;
  /** Run only these test files. */
  files?: readonly string[] | undefined;
  /** The test files that a run of other files can do without, in a runner that would load them all. */
  selfContained: readonly string[];
  /** The lanes whose tests change something outside. None of those is left out, since it may tidy up for another. */
  inContact: readonly Lane[];
  /** The source files that a change cannot affect. Tests among them are left out. */
  unaffected?: readonly string[] | undefined;
  /** Test files to leave out, since an earlier run has found them clean. */
  cached?: readonly string[] | undefined;
  /** Report what each lane loads and touches, for the cache. */
  tracesInputs?: boolean | undefined;
  only?: readonly SourceKind[] | undefined;
  includeDeps: readonly string[];
  /** Rows that `Date` stamped in quick succession tie. */
  coarseClock?: boolean | undefined;
  /** Given through the API, in place of what each file's configuration says. */
  unorderedSources?: readonly string[] | undefined;
  /** False once a whole run has loaded no ES module of the project through Node's `import`. */
  mayImportModules: boolean;
  shard?: { index: number; total: number } | undefined;
  /** By test file. A file without an entry takes that of `WHOLE_RUN`, if there is one. */
  testOrder?: Record<string, TestOrder> | undefined;
  fileOrder?: FileOrder | undefined;
  /** The assertions whose values are to be reported: their offsets, by file. */
  observe?: Record<string, readonly number[]> | undefined;
  /** Turns on the watch for collections that are handed to calls. Those named here are refilled. */
  refills?: Record<string, Refill> | undefined;
  /** How long a run may show no progress. */
  silenceSeconds: number;
}

export interface Sample {
  plain: string[];
  shuffled: string[];
}

/** A site was reached. Written once for each test, and again when there is more to say. */
export interface ReachRecord {
  type: 'reach';
  lane: Lane;
  /** The running test's scope; none at module load and in hooks around several tests. */
  scope?: string | undefined;
  site: SiteId;
  source: Source;
  /** With two or more items. */
  several: boolean;
  /** It left some pair of them as written, which the mirrored order would swap. */
  unswapped?: boolean | undefined;
  /** Another collection with the same keys was met before. */
  twins?: boolean | undefined;
  /** See `BY_KEY`. */
  byKey?: boolean | undefined;
  /** Present once the site has changed an order. */
  sample?: Sample | undefined;
}

/** Two sites enumerated the same collection. */
export interface LinkRecord {
  type: 'link';
  lane: Lane;
  sites: [SiteId, SiteId];
}

export interface TestRecord {
  type: 'test';
  lane: Lane;
  /** Absolute; empty if the runner does not say. */
  file: string;
  /** Its file shares a lane with others, but its tests can be run without theirs. */
  runsByFile?: boolean | undefined;
  titles: string[];
  /** What the runtime was told when this test began. */
  scope?: string | undefined;
  /** Tells apart runs of one test under several configurations. */
  project?: string | undefined;
  outcome: 'passed' | 'failed';
  /** Stands for a file, a suite or the command, which can fail outside any test. */
  container?: boolean | undefined;
  message?: string | undefined;
  stack?: string | undefined;
}

/** An adapter has taken charge of a process. */
export interface RunnerRecord {
  type: 'runner';
  name: string;
}

/** The run cannot go on, for a reason that the user must hear. */
export interface RefusalRecord {
  type: 'refusal';
  message: string;
}

/** A file runs as it is, because it could not be instrumented. */
export interface SkipRecord {
  type: 'skip';
  file: string;
  message: string;
}

/** A query's rows were left as they came, because its SQL could not be read or their order cannot be varied. */
export interface UnreadQueryRecord {
  type: 'unread-query' | 'unvaried-query';
  site: SiteId;
}

/** The SQL that was written at a site was run by a call elsewhere. */
export interface HelperRecord {
  type: 'helper';
  site: SiteId;
  helper: SiteId;
}

/** A test file has begun in a lane of its own. */
export interface LaneRecord {
  type: 'lane';
  lane: Lane;
}

/** One of the runners that the command starts has begun. */
export interface StepRecord {
  type: 'step';
}

/** It has come to its end. */
export interface EndRecord {
  type: 'end';
  status: number;
  /** The status that the script was given in its place. */
  passedOn: number;
}

/** Tests ran under a runner that was started in a way that its adapter does not reach. */
export interface UnseenRecord {
  type: 'unseen';
  name: string;
}

/** Tests were left out, since their runner runs them where nothing can be shuffled. */
export interface OpaqueRecord {
  type: 'opaque';
  name: string;
}

/** A test file declares tests, and no hook for those of other files. */
export interface SelfContainedRecord {
  type: 'self-contained';
  file: string;
}

/** A lane's tests have changed something outside their process. */
export interface OutsideChangeRecord {
  type: 'outside-change';
  lane: Lane;
  /** It stays open to later tests, as a connection or a running process does. */
  isLasting: boolean;
}

/** The tests make progress. */
export interface AliveRecord {
  type: 'alive';
  /** A test has ended, whose record will follow only with those of others. */
  result?: TestRecord | undefined;
}

/** What a runner is about to run, as far as it knows. */
export interface PlannedRecord {
  type: 'planned';
  tests?: number;
  files?: number;
}

/** A worker has begun to search for causes. Its `RepeatedRecord` ends that. */
export interface SearchingRecord {
  type: 'searching';
  lane: Lane;
}

/** A file of the project has passed the instrumenter. */
export interface LoadedRecord {
  type: 'loaded';
  file: string;
  hook?: 'import' | undefined;
}

/** A value as data: a leaf as text, a list, or an object with sorted fields. */
export type Shape = string | Shape[] | { fields: [string, Shape][] };

/** What is reported of a watched assertion: one of its sides, that it began, or that it failed. */
export type Watch = 'actual' | 'expected' | 'start' | 'failure';
export const idOfWatch = (file: string, offset: number, watch: Watch): string => `${file}:${offset}:${watch}`;

/** What a watched assertion was handed. */
export interface ValueRecord {
  type: 'value';
  lane: Lane;
  scope?: string | undefined;
  /** By `nameOfPass`. */
  pass: string;
  id: string;
  shape: Shape;
}

/** A site shuffled a collection that had been handed to a call. */
export interface HandedRecord {
  type: 'handed';
  lane: Lane;
  scope?: string | undefined;
  /** The same in every run that takes the same course. */
  name: string;
  refill: Refill;
}

export interface Cause {
  /** The site to name, and any that must be shuffled with it for the test to fail. */
  sites: SiteId[];
  /** Sites that make the test fail when they alone are on. They hold whole groups, so the order is a legal one. */
  witness: readonly SiteId[];
}

/** All that a test's failure under a pass seems to come of, beyond what earlier passes gave. It is yet to be confirmed. */
export interface Lead {
  scope: Scope;
  pass: Pass;
  causes: Cause[];
}

/** A lane's tests have run once, and some are about to run again. */
export interface RepeatingRecord {
  type: 'repeating';
  lane: Lane;
}

/** What repeats showed. */
export interface RepeatedRecord {
  type: 'repeated';
  lane: Lane;
  leads: Lead[];
  /** By the name of each later pass that was tried: the test files that still need it in a fresh process. */
  left: Record<string, string[]>;
}

/** A test failed again with every collection that it shuffles made anew and refilled. */
export interface RefilledRecord {
  type: 'refilled';
  lane: Lane;
  scope: Scope;
}

/** Tests of a lane ran at the same time, so that what they reach cannot be told apart. */
export interface OverlapRecord {
  type: 'overlap';
  lane: Lane;
}

/** A file was read to be run. Under `WHOLE_RUN` it serves all lanes, and without a lane it is not known which. */
export interface InputRecord {
  type: 'input';
  lane: Lane | undefined;
  file: string;
}

/** Tests have read or changed something outside their process. */
export interface ContactRecord {
  type: 'contact';
  lane: Lane;
  what: string;
}

/** `traced`: the lane shares no module with another, and its inputs are reported. `cached`: it was left out. */
export interface CacheRecord<Type extends 'traced' | 'cached'> {
  type: Type;
  lane: Lane;
}

export type RunRecord =
  | InputRecord
  | ContactRecord
  | CacheRecord<'traced'>
  | CacheRecord<'cached'>
  | ReachRecord
  | LinkRecord
  | TestRecord
  | RunnerRecord
  | RefusalRecord
  | SkipRecord
  | UnreadQueryRecord
  | HelperRecord
  | LaneRecord
  | StepRecord
  | EndRecord
  | UnseenRecord
  | OpaqueRecord
  | AliveRecord
  | PlannedRecord
  | SearchingRecord
  | LoadedRecord
  | ValueRecord
  | HandedRecord
  | RepeatingRecord
  | RepeatedRecord
  | RefilledRecord
  | SelfContainedRecord
  | OutsideChangeRecord
  | OverlapRecord;
