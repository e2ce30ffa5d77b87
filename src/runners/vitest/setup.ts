import { resolve } from 'node:path';
import { openChannel } from '../../shuffle/channel.js';
import { installRuntime } from '../../shuffle/runtime/runtime.js';
import { hookImport, hookRequireOnce } from '../loaders/install.js';

type Vitest = typeof import('vitest', { with: { 'resolution-mode': 'import' } });

/** Runs in the worker before each test file. */
export function followTests({
  afterEach,
  beforeEach,
  expect,
}: Pick<Vitest, 'afterEach' | 'beforeEach' | 'expect'>): void {
  const shuffler = installRuntime()?.shuffler;
  // Vitest leaves `require`, and the packages in `node_modules`, to Node. Its vm pools, in their own realm, do not.
  const channel = process.versions instanceof Object ? openChannel() : undefined;
  if (channel) hookRequireOnce(channel);
  if (channel?.plan.instrument && channel.plan.includeDeps.length > 0) hookImport();
  shuffler?.enterLane(resolve(expect.getState().testPath ?? ''));
  beforeEach(({ task }) => shuffler?.enterScope(task.id));
  afterEach(() => shuffler?.enterScope(undefined));
}
