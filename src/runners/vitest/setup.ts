import { resolve } from 'node:path';
import type * as vitest from 'vitest' with { 'resolution-mode': 'import' };
import { arrangeTests } from '../../runtime/arrange-tests.js';
import { openChannel } from '../../runtime/channel.js';
import type { Scope } from '../../runtime/protocol.js';
import { Repeater } from '../../runtime/repeats/repeater.js';
import { installRuntime } from '../../runtime/runtime.js';
import { itemsIn, keepOnly, scopesIn } from '../../runtime/test-tree.js';
import { hookImport, hookRequireOnce } from '../loaders/install.js';
import { repeatAtEnd } from './rounds.js';
import { TASKS, type Task } from './tasks.js';

export interface WorkerSettings {
  /** Node itself may import files of the project. */
  leavesToNode: boolean;
  /** No later test file shares modules with this one. */
  isIsolated: boolean;
}

interface Snapshots {
  getUncheckedCount(): number;
  save(): Promise<{ deleted: boolean; saved: boolean }>;
}

/** A failure leaves the test's later snapshots unused. Even with updates off, Vitest would fail and rewrite the file. */
function leaveAlone(snapshots: Snapshots | undefined): void {
  if (!snapshots) return;
  snapshots.getUncheckedCount = () => 0;
  snapshots.save = () => Promise.resolve({ deleted: false, saved: false });
}

/** Runs in the worker before each test file. */
export function followTests(
  { afterAll, afterEach, beforeAll, beforeEach, expect }: typeof vitest,
  settings: WorkerSettings,
): void {
  const runtime = installRuntime();
  if (!runtime) return;
  const { shuffler } = runtime;
  const { plan } = shuffler;
  // Vitest leaves `require`, and the packages in `node_modules`, to Node. Its vm pools, in their own realm, do not.
  const channel = process.versions instanceof Object ? openChannel() : undefined;
  if (channel) hookRequireOnce(channel);
  if (channel && plan.instrument && (settings.leavesToNode || plan.includeDeps.length > 0)) hookImport();
  const path = resolve(expect.getState().testPath ?? '');
  shuffler.realm = globalThis;
  shuffler.enterLane(path);
  if (plan.tracesInputs) {
    const traced = openChannel()!;
    (module.require('../../runtime/inputs/trace.js') as typeof import('../../runtime/inputs/trace.js')).traceInputs(
      traced,
    );
    const { reportModules } = module.require('./inputs.js') as typeof import('./inputs.js');
    if (settings.isIsolated) afterAll(() => reportModules(traced, path));
  }
  const repeater = Repeater.start(runtime, settings.isIsolated);
  let scopes = new Map<object, Scope>();
  const hollow = new Set<object>();
  const prepare = (file: Task): void => {
    const lists = TASKS.membersOf(file) ?? [];
    const named = scopesIn(lists, TASKS);
    arrangeTests(plan, path, lists, { ...TASKS, hollow: (test) => void hollow.add(test) });
    if (shuffler.lanePlan.tests) keepOnly(lists, TASKS, (test) => shuffler.isWanted(named.get(test)!));
    // What concurrent tests reach cannot be told apart.
    if ([...itemsIn(lists, TASKS)].some(([{ concurrent }]) => concurrent)) return;
    scopes = named;
    const { repeats } = shuffler.lanePlan;
    const passes = repeats?.purpose === 'search' ? repeats.later : repeats?.purpose === 'observe' ? repeats.passes : [];
    if (repeater) repeatAtEnd(repeater, file, named, passes.length);
  };
  // Vitest 4.1 passes the file second, after fixtures that must be destructured. Earlier versions pass it first.
  // eslint-disable-next-line no-empty-pattern
  beforeAll(function ({}, ...rest: unknown[]) {
    // eslint-disable-next-line prefer-rest-params
    prepare((rest[0] ?? arguments[0]) as Task);
  });
  beforeEach(({ task, skip }) => {
    // A test's function is out of reach, so of its hooks only those around its suites run.
    if (hollow.has(task)) skip();
    shuffler.enterScope(scopes.get(task));
    leaveAlone(expect.getState().snapshotState);
  });
  afterEach(() => shuffler.enterScope(undefined));
}
