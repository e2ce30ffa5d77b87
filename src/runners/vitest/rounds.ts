import type { Scope } from '../../runtime/protocol.js';
import type { Host, Repeater } from '../../runtime/repeats/repeater.js';
import { itemsIn, prune, trunkOf } from '../../runtime/test-tree.js';
import { forgetRepeats, TASKS, type Task } from './tasks.js';

/** How often one test can be tried while its causes are searched for. What needs more goes to fresh processes. */
const ATTEMPTS_FOR_A_TEST = 40;
/** The same for a whole file, so that one of thousands of tests does not wait on a long list of unused turns. */
const MAX_ATTEMPTS = 20_000;

/**
 * Vitest lists a suite's members once, before it runs the first, and passes over any whose `type` it does not know.
 * So the list gets spare turns of the same members, each after a marker that decides which of them take it.
 */
class Turns implements Host {
  private readonly tests: Map<Scope, Task>;
  private readonly members: { task: Task; type: string; scopes: Set<Scope> }[];
  private readonly modes = new Map<Task, string>();
  private round: ReadonlySet<Scope> | undefined;
  private running: Task[] = [];
  private restore: (() => void) | undefined;
  private hasBegun = false;

  constructor(
    private readonly repeater: Repeater,
    trunk: readonly Task[],
    private readonly scopes: ReadonlyMap<Task, Scope>,
  ) {
    this.tests = new Map([...scopes].map(([test, scope]) => [scope, test]));
    this.members = trunk.map((task) => ({
      task,
      type: task.type,
      scopes: new Set([...itemsIn([[task]], TASKS)].flatMap(([item]) => scopes.get(item) ?? [])),
    }));
  }

  /** Turns of all members for the later passes, and then turns of each alone for the searches. */
  *list(passes: number): Generator<Task> {
    const { members } = this;
    const attempts = Math.min(ATTEMPTS_FOR_A_TEST, Math.ceil(MAX_ATTEMPTS / this.tests.size));
    const turns = [
      ...Array.from({ length: passes }, () => members),
      ...members.flatMap((member) => Array.from({ length: member.scopes.size * attempts }, () => [member])),
    ];
    yield* members.map(({ task }) => task);
    for (const turn of turns) yield* [marker(() => this.offer(turn)), ...turn.map(({ task }) => task)];
    yield marker(() => this.finish());
  }

  outcomeOf(scope: Scope): ReturnType<Host['outcomeOf']> {
    const { state, errors = [] } = this.tests.get(scope)?.result ?? {};
    if (state === 'fail') return { failure: String(errors[0]?.message) };
    return state === 'pass' ? {} : undefined;
  }

  skipRest(): void {
    for (const task of this.running) if (!task.result) task.mode = 'skip';
  }

  private offer(turn: Turns['members']): void {
    this.endTurn();
    const { round } = this;
    const fits = round && [...round].every((scope) => turn.some(({ scopes }) => scopes.has(scope)));
    if (!fits) return;
    const chosen = turn.map(({ task }) => task);
    this.restore = prune([chosen], TASKS, (test) => round.has(this.scopes.get(test)!));
    this.running = [...itemsIn([chosen], TASKS)].map(([task]) => task);
    for (const task of this.running) {
      if (!this.modes.has(task)) this.modes.set(task, task.mode);
      task.meta.resultBeforeRepeats ??= task.result;
      Object.assign(task, { result: undefined, mode: this.modes.get(task) });
    }
    for (const { task, type } of turn) if (chosen.includes(task)) task.type = type;
  }

  private endTurn(): void {
    if (this.hasBegun && !this.restore) return;
    this.hasBegun = true;
    this.restore?.();
    this.restore = undefined;
    for (const { task } of this.members) task.type = 'idle';
    this.round = this.repeater.next(this);
  }

  private finish(): void {
    this.endTurn();
    this.repeater.stop();
    for (const { task, type } of this.members) task.type = type;
    for (const [task, mode] of this.modes) forgetRepeats(Object.assign(task, { mode }));
  }
}

function marker(onReach: () => void): Task {
  let isReached = false;
  return {
    get type() {
      if (!isReached) onReach();
      isReached = true;
      return 'marker';
    },
  } as Task;
}

export function repeatAtEnd(repeater: Repeater, file: Task, scopes: ReadonlyMap<Task, Scope>, passes: number): void {
  const { tasks = [], shuffle } = trunkOf(file, TASKS);
  if (shuffle) return;
  const turns = new Turns(repeater, tasks, scopes);
  const withTurns = (): Iterator<Task> => {
    Reflect.deleteProperty(tasks, Symbol.iterator);
    return turns.list(passes);
  };
  Object.defineProperty(tasks, Symbol.iterator, { value: withTurns, configurable: true });
}
