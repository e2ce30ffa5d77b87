// Runs inside Jest's sandbox before each test file. It imports nothing of ours, which a project might mock or map.
import type { Runtime } from '../../shuffle/runtime/runtime.js';

interface JestGlobals {
  beforeEach(hook: () => void): void;
  afterEach(hook: () => void): void;
  expect: { getState(): { testPath?: string; currentTestName?: string } };
}

declare const __orderproof__: Runtime;

// eslint-disable-next-line @typescript-eslint/no-require-imports -- Jest answers this name itself, in any module
const { afterEach, beforeEach, expect } = require('@jest/globals') as JestGlobals;
const { shuffler } = __orderproof__;

shuffler.enterLane(expect.getState().testPath ?? '');
beforeEach(() => shuffler.enterScope(expect.getState().currentTestName));
afterEach(() => shuffler.enterScope(undefined));
