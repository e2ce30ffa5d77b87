import type { Scope } from '../../runtime/protocol.js';
import type { Host, Repeater } from '../../runtime/repeats/repeater.js';
import { itemsIn, prune } from '../../runtime/test-tree.js';
import { RUNNABLES, type Runnable, type Runner } from './runnables.js';

type SuiteClass = new (title: string, context: unknown) => Runnable;

/**
 * Mocha takes the root's suites one by one, and first has each count its tests. So a suite without any, put last,
 * learns that all have run, and puts the next round and itself after them.
 */
export class Rounds implements Host {
  /** How the tests of the running round did. */
  readonly outcomes = new Map<Scope, { failure?: string }>();
  isRepeating = false;
  private readonly root: Runnable;
  private running: Runnable[] = [];
  private restore: (() => void) | undefined;
  private members: { tests: Runnable[]; suites: Runnable[] } | undefined;
  private firstFailures = 0;

  constructor(
    private readonly repeater: Repeater,
    private readonly runner: Runner,
    private readonly scopeOf: (test: Runnable) => Scope,
  ) {
    this.root = runner.suite;
    // Mocha would drop each test's function once its suite has ended.
    Reflect.set(Object.getPrototypeOf(this.root) as object, 'cleanReferences', () => {});
    runner.once('suite', () => this.addMarker());
    // An error that nobody catches ends the run at once.
    runner.prependListener('end', () => this.finish());
  }

  outcomeOf(scope: Scope): ReturnType<Host['outcomeOf']> {
    return this.outcomes.get(scope);
  }

  skipRest(): void {
    for (const test of this.running) test.pending = true;
  }

  private addMarker(): void {
    const marker = { tests: [], suites: [], fullTitle: () => '', eachTest: () => this.advance() };
    this.root.suites!.push(marker as unknown as Runnable);
  }

  private advance(): void {
    const { root } = this;
    this.restore?.();
    this.members ??= { tests: [...root.tests!], suites: root.suites!.slice(0, -1) };
    const round = this.repeater.next(this);
    if (!round) return this.finish();
    if (!this.isRepeating) this.firstFailures = this.runner.failures;
    this.isRepeating = true;
    this.outcomes.clear();
    const [tests, suites] = [[...this.members.tests], [...this.members.suites]];
    this.restore = prune([tests, suites], RUNNABLES, (test) => round.has(this.scopeOf(test)));
    this.running = [...itemsIn([tests, suites], RUNNABLES)].flatMap(([item]) => (item.tests ? [] : item));
    for (const test of this.running) test.reset?.();
    // Tests outside any suite get one to run in.
    const loose = new (root.constructor as SuiteClass)('', Reflect.get(root, 'ctx'));
    root.suites!.push(Object.assign(loose, { parent: root, tests }), ...suites);
    this.addMarker();
  }

  private finish(): void {
    this.repeater.stop();
    if (this.isRepeating) this.runner.failures = this.firstFailures;
    this.isRepeating = false;
  }
}
