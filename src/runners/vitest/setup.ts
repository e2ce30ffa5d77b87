import { resolve } from 'node:path';
import { openChannel } from '../../runtime/channel.js';
import { installRuntime } from '../../runtime/runtime.js';
import type { Tree } from '../../runtime/arrange-tests.js';
import { hookImport, hookRequireOnce } from '../loaders/install.js';

type Vitest = typeof import('vitest', { with: { 'resolution-mode': 'import' } });

interface Task {
  name: string;
  mode: string;
  tasks?: Task[];
}

const TASKS: Tree<Task> = {
  titleOf: ({ name }) => name,
  membersOf: ({ tasks }) => tasks && [tasks],
  skip: (task) => (task.mode = 'skip'),
};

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

/** Runs in the worker before each test file. With `leavesToNode`, Node itself may import files of the project. */
export function followTests({ afterEach, beforeAll, beforeEach, expect }: Vitest, leavesToNode: boolean): void {
  const runtime = installRuntime();
  const shuffler = runtime?.shuffler;
  // Vitest leaves `require`, and the packages in `node_modules`, to Node. Its vm pools, in their own realm, do not.
  const channel = process.versions instanceof Object ? openChannel() : undefined;
  if (channel) hookRequireOnce(channel);
  if (channel?.plan.instrument && (leavesToNode || channel.plan.includeDeps.length > 0)) hookImport();
  if (shuffler) shuffler.realm = globalThis;
  shuffler?.enterLane(resolve(expect.getState().testPath ?? ''));
  if (shuffler?.plan.testOrder) {
    // Vitest 4.1 passes the file second, after fixtures that must be destructured. Earlier versions pass it first.
    // eslint-disable-next-line no-empty-pattern
    beforeAll(function ({}, ...rest: unknown[]) {
      // eslint-disable-next-line prefer-rest-params
      const file = (rest[0] ?? arguments[0]) as Task;
      runtime?.arrangeTests(resolve(expect.getState().testPath ?? ''), TASKS.membersOf(file) ?? [], TASKS);
    });
  }
  beforeEach(({ task }) => {
    shuffler?.enterScope(task.id);
    leaveAlone(expect.getState().snapshotState);
  });
  afterEach(() => shuffler?.enterScope(undefined));
}
