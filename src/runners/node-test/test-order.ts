// node:test has no option for the order of its tests. Each of them is an async resource, which is our way to its class.
import { createHook } from 'node:async_hooks';
import { arrangeTests } from '../../runtime/arrange-tests.js';
import type { Plan } from '../../runtime/protocol.js';
import type { Tree } from '../../runtime/test-tree.js';

/** The parts of its tests and suites that we read and change. */
interface NodeTest {
  name: string;
  parent: NodeTest | null;
  fn: unknown;
  skipped: boolean;
  hooks: Record<'before' | 'after', unknown[]>;
  /** Results are reported in this order. */
  testNumber?: number;
  childNumber?: number;
  start: (this: NodeTest) => unknown;
}

// Captured now, since tests may fake it later.
const { setImmediate: nextTurn } = globalThis;

const isSuite = (test: NodeTest): boolean => test.constructor.name === 'Suite';
const titlesOf = (test: NodeTest): string[] => (test.parent ? [...titlesOf(test.parent), test.name] : []);

/** A suite's members are arranged when they start. */
const TESTS: Tree<NodeTest> = {
  titleOf: ({ name }) => name,
  membersOf: (test) => (isSuite(test) ? [] : undefined),
  hollow: (test) => void (test.fn = () => {}),
  skip(test) {
    if (isSuite(test)) Object.assign(test.hooks, { before: [], after: [] });
    else Object.assign(test, { skipped: true, fn: () => {} });
  },
};

function renumber(written: readonly NodeTest[], arranged: readonly NodeTest[]): void {
  for (const key of ['testNumber', 'childNumber'] as const) {
    const numbers = written.map((test) => test[key]);
    if (!numbers.includes(undefined)) arranged.forEach((test, turn) => (test[key] = numbers[turn]!));
  }
}

/** Collects the members of a file or a suite as they are started, and starts them in the plan's order. */
function deferStarts(prototype: NodeTest, plan: Plan, file: string): void {
  const { start } = prototype;
  const waiting = new Map<NodeTest, Map<NodeTest, (result: unknown) => void>>();
  const startMembers = (parent: NodeTest): void => {
    const members = waiting.get(parent)!;
    waiting.delete(parent);
    // @ordered: as they are written
    const written = [...members.keys()];
    const arranged = [...written];
    arrangeTests(plan, file, [arranged], TESTS, titlesOf(parent));
    renumber(written, arranged);
    for (const test of arranged) members.get(test)!(start.call(test));
  };
  prototype.start = function () {
    const { parent } = this;
    // The subtests of a test are steps of its code.
    if (!parent || (parent.parent && !isSuite(parent))) return start.call(this);
    if (!waiting.has(parent)) {
      waiting.set(parent, new Map());
      nextTurn(startMembers, parent);
    }
    return new Promise((resolve) => waiting.get(parent)!.set(this, resolve));
  };
}

export function orderTests(plan: Plan, file: string): void {
  const hook = createHook({
    init(_id, type, _trigger, resource) {
      if (type !== 'Test') return;
      hook.disable();
      deferStarts(Object.getPrototypeOf(resource) as NodeTest, plan, file);
    },
  }).enable();
}
