// Runs inside Jest's sandbox before each test file. It imports nothing of ours, which a project might mock or map.
import type { Runtime } from '../../runtime/runtime.js';

interface JestGlobals {
  beforeAll(hook: () => void): void;
  beforeEach(hook: () => void): void;
  afterEach(hook: () => void): void;
  expect: { getState(): { testPath?: string; currentTestName?: string; snapshotState?: object } };
}

interface Block {
  name: string;
  children?: Block[];
}

declare const __orderproof__: Runtime;

// eslint-disable-next-line @typescript-eslint/no-require-imports -- Jest answers this name itself, in any module
const { afterEach, beforeAll, beforeEach, expect } = require('@jest/globals') as JestGlobals;
const { shuffler } = __orderproof__;

shuffler.enterLane(expect.getState().testPath ?? '');
// Even with updates off, Jest rewrites a file of snapshots if one is unused.
Object.assign(expect.getState().snapshotState ?? {}, { save: () => ({ deleted: false, saved: false }) });
beforeEach(() => shuffler.enterScope(expect.getState().currentTestName));
afterEach(() => shuffler.enterScope(undefined));

if (shuffler.plan.testOrder) {
  beforeAll(() => {
    // jest-circus keeps its state on the global object, and a project need not be able to import it.
    const key = Object.getOwnPropertySymbols(globalThis).find(
      ({ description }) => description === 'JEST_STATE_SYMBOL',
    )!;
    const { children = [] } = (globalThis as unknown as Record<symbol, { rootDescribeBlock: Block }>)[key]!
      .rootDescribeBlock;
    __orderproof__.arrangeTests(expect.getState().testPath ?? '', [children], {
      titleOf: ({ name }) => name,
      membersOf: (block) => block.children && [block.children],
    });
  });
}
