// Runs outside Jest's sandbox, beyond the reach of mocks, mappers and module resets, on what the sandbox hands it.
import { RUNTIME_GLOBAL } from '../../hash/running-shuffle.js';
import { arrangeTests } from '../../runtime/arrange-tests.js';
import type { Scope } from '../../runtime/protocol.js';
import { Repeater } from '../../runtime/repeats/repeater.js';
import { installRuntime, shareRuntime, type Runtime } from '../../runtime/runtime.js';
import { keepOnly, scopesIn } from '../../runtime/test-tree.js';
import { BLOCKS, stateOf, type Block, type Snapshots, type State } from './circus.js';
import { repeatAtEnd } from './rounds.js';
import { declareVariable } from './sandbox-variable.js';

export interface JestGlobals {
  beforeAll: (hook: () => void) => void;
  beforeEach: (hook: () => void) => void;
  afterEach: (hook: () => void) => void;
  expect: { getState(): { testPath?: string; snapshotState?: Snapshots } };
}

/** Of hooks that are declared together, Jest runs the first `afterEach` first. */
function runLast({ hooks = [] }: Block, hook: () => void): void {
  const index = hooks.findIndex(({ fn }) => fn === hook);
  if (index >= 0) hooks.push(...hooks.splice(index, 1));
}

function follow(
  runtime: Runtime,
  state: State | undefined,
  { afterEach, beforeAll, beforeEach, expect }: JestGlobals,
): void {
  const { shuffler } = runtime;
  const { testPath = '', snapshotState } = expect.getState();
  shuffler.enterLane(testPath);
  if (shuffler.plan.tracesInputs) shuffler.send({ type: 'traced', lane: testPath });
  // Even with updates off, Jest rewrites a file of snapshots if one is unused.
  Object.assign(snapshotState ?? {}, { save: () => ({ deleted: false, saved: false }), getUncheckedCount: () => 0 });
  // Under a test runner other than jest-circus, all that a file does counts as outside its tests.
  if (!state) return;
  const repeater = Repeater.start(runtime);
  let scopes = new Map<Block, Scope>();
  const leave = (): void => shuffler.enterScope(undefined);
  beforeAll(() => {
    const root = state.rootDescribeBlock;
    const lists = BLOCKS.membersOf(root)!;
    scopes = scopesIn(lists, BLOCKS);
    arrangeTests(shuffler.plan, testPath, lists, BLOCKS);
    if (shuffler.lanePlan.tests) keepOnly(lists, SKIPPING, (test) => shuffler.isWanted(scopes.get(test)!));
    runLast(root, leave);
    // Concurrent tests cannot be told apart, and in Jest 29 they run beside all others.
    if ([...scopes.keys()].some(({ concurrent }) => concurrent)) scopes.clear();
    else if (repeater) repeatAtEnd(repeater, state, scopes, snapshotState);
  });
  beforeEach(() => shuffler.enterScope(scopes.get(state.currentlyRunningTest!)));
  afterEach(leave);
}

/** The reporter numbers tests of one name as the worker does, so none may be missing. */
const SKIPPING = { ...BLOCKS, skip: (block: Block) => void (block.mode = 'skip') };

/** Readies the sandbox of one test file, and leaves there what `setup-hooks.ts` calls. */
export function enterSandbox(realm: typeof globalThis): void {
  const runtime = installRuntime();
  if (runtime) declareVariable(realm, RUNTIME_GLOBAL, runtime);
  shareRuntime(realm);
  const followTests = (globals: JestGlobals): void => runtime && follow(runtime, stateOf(realm), globals);
  Object.defineProperty(realm, Symbol.for('orderproof.jest'), { get: () => followTests });
}
