import { AsyncLocalStorage, createHook } from 'node:async_hooks';
import { types } from 'node:util';
import { COMPLETION } from '../libraries/sources.js';
import type { SiteId } from './protocol.js';
import { isNative } from './native.js';
import { isObject } from './objects.js';
import { isPlainPromise } from './results.js';
import type { Shuffler } from './shuffler.js';

// Captured now, since tests may fake them later.
const { setTimeout: startTimer, clearTimeout: stopTimer } = globalThis;
// eslint-disable-next-line @typescript-eslint/unbound-method -- it uses no `this`
const { nextTick } = process;
const { isArray } = Array;

/** Node's resources that stand for waiting on the outside world. */
const WAITS =
  /^(?:Timeout|Immediate|FSREQ\w+|GET\w+REQWRAP|\w+CONNECTWRAP|WRITEWRAP|HTTPCLIENTREQUEST|PROCESSWRAP|ZLIB|\w+REQUEST)$/;
const FIRST_PATIENCE_MILLISECONDS = 200;
const LEAST_PATIENCE_MILLISECONDS = 5;

interface Group {
  site: SiteId;
  branches: Branch[];
  /** The turn of each branch, once that is decided. */
  turns?: number[] | undefined;
  isDecided: boolean;
  /** In the order in which their I/O ended. */
  held: { branch: Branch; release: () => void }[];
  timer?: NodeJS.Timeout | undefined;
}

interface Branch {
  group: Group;
  position: number;
  parent: Branch | undefined;
  /** It has started I/O that no `await` has yet been matched with. */
  hasFreshIo: boolean;
  /** Its waits for I/O that have not been let go yet. */
  pending: number;
  /** The sum of the timers it has set. */
  sleep: number;
}

const isBuiltInIterator = (value: unknown): boolean =>
  isObject(value) && !types.isProxy(value) && 'next' in value && 'map' in value && isNative(value.map);

const newGroup = (site: SiteId): Group => ({ site, branches: [], isDecided: false, held: [] });

/**
 * Varies which of several concurrent branches goes on first, the way slower I/O would: when a branch's I/O ends, it
 * is held until the branches before it in the shuffled order have no I/O left. Branches that wait for nothing real,
 * or for a lock, are neither held nor waited for.
 */
export class CompletionShuffler {
  private readonly current = new AsyncLocalStorage<Branch | undefined>();
  private readonly patience = new Map<SiteId, number>();
  private readonly groupsByList = new WeakMap<object, Group>();
  private readonly openGroups = new Map<SiteId, Group>();
  private readonly receivers = new Map<SiteId, unknown>();
  private isWatching = false;
  private readonly watcher = createHook({
    init: (_id, type, _trigger, resource) => {
      if (type === 'PROMISE' || !WAITS.test(type)) return;
      for (let branch = this.current.getStore(); branch; branch = branch.parent) {
        branch.hasFreshIo = true;
        if (type === 'Timeout') branch.sleep += (resource as { _idleTimeout: number })._idleTimeout;
      }
    },
  });

  constructor(private readonly shuffler: Shuffler) {
    // Watching slows every promise down, so it lasts only until the test ends.
    shuffler.onScopeChange(() => {
      this.isWatching = false;
      this.watcher.disable();
      this.current.disable();
    });
  }

  /** Sees what the callback that comes next to `eachCall` is for. */
  noteReceiver(site: SiteId, receiver: unknown): unknown {
    this.receivers.set(site, receiver);
    return receiver;
  }

  /** Only a built-in collection is known to do nothing with a callback but call it. */
  eachCall(site: SiteId, callback: unknown): unknown {
    const receiver = this.receivers.get(site);
    const isUnknown = !this.receivers.delete(site);
    const isBuiltIn =
      isArray(receiver) || types.isMap(receiver) || types.isSet(receiver) || isBuiltInIterator(receiver);
    if (typeof callback !== 'function' || !(isBuiltIn || isUnknown)) return callback;
    const group = newGroup(site);
    // A proxy keeps the callback's name and length.
    return new Proxy(callback, {
      apply: (target, self, args) => this.start(group, () => Reflect.apply(target, self, args) as unknown),
    });
  }

  branch(site: SiteId, where: unknown, work: () => unknown): unknown {
    if (isObject(where)) {
      const group = this.groupsByList.get(where) ?? newGroup(site);
      this.groupsByList.set(where, group);
      return this.start(group, work);
    }
    const group = (where !== 0 && this.openGroups.get(site)) || newGroup(site);
    try {
      return this.start(group, work);
    } finally {
      // Set last, since the branch may have run the same list again by recursion.
      this.openGroups.set(site, group);
    }
  }

  /** Starts the next branch of a group, at once and in its written order. */
  private start<Result>(group: Group, work: () => Result): Result {
    if (this.shuffler.hasFakeTimers) return work();
    if (!this.isWatching) this.watcher.enable();
    this.isWatching = true;
    const branch = {
      group,
      position: group.branches.length,
      parent: this.current.getStore(),
      hasFreshIo: false,
      pending: 0,
      sleep: 0,
    };
    group.branches.push(branch);
    return this.current.run(branch, work);
  }

  /** What to await in place of `awaited`. Anything but fresh I/O in a branch is returned as it is. */
  wait(awaited: unknown): unknown {
    const branch = this.isWatching ? this.current.getStore() : undefined;
    if (!branch?.hasFreshIo || !isPlainPromise(awaited)) return awaited;
    branch.hasFreshIo = false;
    branch.pending++;
    const turn = (): Promise<void> => new Promise((release) => this.hold(branch, release));
    return awaited.finally(turn);
  }

  private hold(branch: Branch, release: () => void): void {
    const { group } = branch;
    if (!group.isDecided && group.branches.filter(({ pending }) => pending > 0).length > 1) {
      group.isDecided = true;
      const shown = group.branches.map(({ position }) => `branch ${position + 1}`);
      const positions = this.shuffler.order(
        group.site,
        COMPLETION,
        group.branches.map(() => null),
        undefined,
        shown,
      );
      group.turns = positions && [];
      positions?.forEach((position, turn) => (group.turns![position] = turn));
    }
    group.held.push({ branch, release });
    this.releaseNext(group);
  }

  private releaseNext(group: Group): void {
    const turnOf = ({ position }: Branch): number => group.turns?.[position] ?? Infinity;
    const mayGo = ({ branch }: Group['held'][number]): boolean =>
      !group.turns ||
      // Timers of different lengths are never swapped.
      group.held.some((later) => later.branch.sleep > branch.sleep) ||
      !group.branches.some(
        (other) => other.pending > 0 && other.sleep === branch.sleep && turnOf(other) < turnOf(branch),
      );
    const index = group.held.findIndex(mayGo);
    stopTimer(group.timer);
    if (index >= 0) {
      const [{ branch, release }] = group.held.splice(index, 1) as [Group['held'][number]];
      branch.pending--;
      release();
      // A tick that is asked for from a microtask comes after all of them, so the branch runs on as far as it can first.
      if (group.held.length > 0) void Promise.resolve().then(() => nextTick(() => this.releaseNext(group)));
    } else if (group.held.length > 0) {
      group.timer = this.current.run(undefined, () =>
        startTimer(() => this.giveUp(group), this.patience.get(group.site) ?? FIRST_PATIENCE_MILLISECONDS),
      );
    }
  }

  /** What is waited for may itself need a held branch. A site where that happens is waited on less and less. */
  private giveUp(group: Group): void {
    const patience = this.patience.get(group.site) ?? FIRST_PATIENCE_MILLISECONDS;
    this.patience.set(group.site, Math.max(patience / 2, LEAST_PATIENCE_MILLISECONDS));
    group.turns = undefined;
    this.releaseNext(group);
  }
}
