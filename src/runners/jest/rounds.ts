import type { Scope } from '../../runtime/protocol.js';
import type { Host, Repeater } from '../../runtime/repeats/repeater.js';
import { prune, trunkOf } from '../../runtime/test-tree.js';
import { BLOCKS, type Block, type Snapshots, type State } from './circus.js';

function failureOf({ errors = [] }: Block): string | undefined {
  // An error comes paired with one that holds the stack of the test's declaration.
  const [error] = errors.flat();
  if (errors.length === 0) return undefined;
  return typeof error === 'string' ? error : String((error as Partial<Error> | null | undefined)?.message);
}

/** jest-circus runs whatever it finds while it iterates a suite's children. So that one iteration goes on for more rounds. */
export function repeatAtEnd(
  repeater: Repeater,
  state: State,
  scopes: ReadonlyMap<Block, Scope>,
  snapshots?: Snapshots,
): void {
  const children = trunkOf(state.rootDescribeBlock, BLOCKS).children!;
  const tests = new Map([...scopes].map(([test, scope]) => [scope, test]));
  let running: Block[] = [];
  const host: Host = {
    outcomeOf(scope) {
      const test = tests.get(scope);
      return test?.status === 'done' ? { failure: failureOf(test) } : undefined;
    },
    skipRest() {
      for (const test of running) if (!test.status && test !== state.currentlyRunningTest) test.mode = 'skip';
    },
  };
  function* withRounds(): Generator<Block> {
    Reflect.deleteProperty(children, Symbol.iterator);
    yield* children;
    const firstResults = new Map<Block, Block>();
    const unhandled = state.unhandledErrors.length;
    for (let round = repeater.next(host); round; round = repeater.next(host)) {
      running = [...round].map((scope) => tests.get(scope)!);
      for (const test of running) {
        if (!firstResults.has(test)) firstResults.set(test, { ...test });
        Object.assign(test, { status: null, errors: [], mode: firstResults.get(test)!.mode });
      }
      // Snapshots are numbered as they are taken.
      snapshots?.clear();
      const chosen = [...children];
      const restore = prune([chosen], BLOCKS, (test) => round.has(scopes.get(test)!));
      yield* chosen;
      restore();
    }
    if (firstResults.size === 0) return;
    for (const [test, first] of firstResults) Object.assign(test, first);
    state.unhandledErrors.length = unhandled;
    snapshots?.clear();
  }
  Object.defineProperty(children, Symbol.iterator, { value: withRounds, configurable: true });
}
