import { resolve } from 'node:path';
import { installRuntime } from '../../shuffle/runtime/runtime.js';

type Vitest = typeof import('vitest', { with: { 'resolution-mode': 'import' } });

/** Runs in the worker before each test file. */
export function followTests({
  afterEach,
  beforeEach,
  expect,
}: Pick<Vitest, 'afterEach' | 'beforeEach' | 'expect'>): void {
  const shuffler = installRuntime()?.shuffler;
  shuffler?.enterLane(resolve(expect.getState().testPath ?? ''));
  beforeEach(({ task }) => shuffler?.enterScope(task.id));
  afterEach(() => shuffler?.enterScope(undefined));
}
