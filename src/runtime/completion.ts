import { AsyncLocalStorage, AsyncResource, createHook } from 'node:async_hooks';
import { types } from 'node:util';
import { isLibraryPromise } from '../libraries/concurrency/index.js';
import { COMPLETION } from '../libraries/sources.js';
import { Group, Patience, type Branch } from './branches.js';
import type { SiteId } from './protocol.js';
import { isNative } from './native.js';
import { isObject } from './objects.js';
import { isLazyRequest, RequestShuffler } from './requests.js';
import { isPlainPromise, override } from './results.js';
import type { Shuffler } from './shuffler.js';

// Captured now, since tests may fake them later.
const { setTimeout: startTimer, clearTimeout: stopTimer } = globalThis;
// eslint-disable-next-line @typescript-eslint/unbound-method -- it uses no `this`
const { nextTick } = process;
const { isArray } = Array;

/** Node's resources that stand for waiting on the outside world. */
const WAITS =
  /^(?:Timeout|Immediate|FSREQ\w+|GET\w+REQWRAP|\w+CONNECTWRAP|WRITEWRAP|HTTPCLIENTREQUEST|PROCESSWRAP|ZLIB|\w+REQUEST)$/;

const isBuiltInIterator = (value: unknown): boolean =>
  isObject(value) && !types.isProxy(value) && 'next' in value && 'map' in value && isNative(value.map);

const isOtherPromise = (value: unknown): value is Promise<unknown> =>
  isObject(value) && !types.isProxy(value) && isLibraryPromise(value);

/** A tick that is asked for from a microtask comes after all of them. */
export const afterMicrotasks = (work: () => void): void => void Promise.resolve().then(() => nextTick(work));

/** A proxy keeps the function's name, length and kind. */
export const around = (fn: object, run: (call: () => unknown) => unknown): unknown =>
  new Proxy(fn as () => unknown, {
    apply: (target, self, args) => run(() => Reflect.apply(target, self, args) as unknown),
  });

/**
 * Varies which of several concurrent branches goes on first, the way slower I/O would: when a branch's I/O ends, it
 * is held until the branches before it in the shuffled order have no I/O left. Branches that wait for nothing real,
 * or for a lock, are neither held nor waited for.
 */
export class CompletionShuffler {
  readonly current = new AsyncLocalStorage<Branch | undefined>();
  readonly requests: RequestShuffler;
  /** The branch whose first, synchronous part is running. */
  starting: Branch | undefined;
  private readonly patience = new Patience();
  private readonly groupsByList = new WeakMap<object, Group>();
  private readonly openGroups = new Map<SiteId, Group>();
  private readonly receivers = new Map<SiteId, unknown>();
  private isWatching = false;
  private readonly watcher = createHook({
    init: (_id, type, _trigger, resource) => {
      if (type === 'PROMISE' || !WAITS.test(type)) return;
      const innermost = this.current.getStore();
      innermost?.onIo?.();
      if (type === 'HTTPCLIENTREQUEST') this.requests.seeClientRequest(resource);
      for (let branch = innermost; branch; branch = branch.parent) {
        branch.fresh = type === 'Immediate' ? (branch.fresh ?? 'turn') : 'io';
        if (type === 'Timeout') branch.addTimer(resource as NodeJS.Timeout);
      }
    },
  });

  constructor(readonly shuffler: Shuffler) {
    this.requests = new RequestShuffler(shuffler, this.current, this.patience);
    // Watching slows every promise down, so it lasts only until the test ends.
    shuffler.onScopeChange(() => {
      if (this.isWatching) this.requests.unwatch();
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

  /** Only a built-in collection, or a library's promise of one, is known to do nothing with a callback but call it. */
  eachCall(site: SiteId, callback: unknown): unknown {
    const receiver = this.receivers.get(site);
    const isUnknown = !this.receivers.delete(site);
    const isBuiltIn =
      isArray(receiver) || types.isMap(receiver) || types.isSet(receiver) || isBuiltInIterator(receiver);
    if (typeof callback !== 'function' || !(isBuiltIn || isUnknown || isOtherPromise(receiver))) return callback;
    const [group, parent] = [new Group(site), this.current.getStore()];
    return around(callback, (call) => this.start(group, parent, call));
  }

  branch(site: SiteId, where: unknown, work: () => unknown): unknown {
    const parent = this.current.getStore();
    if (isObject(where)) {
      const group = this.groupsByList.get(where) ?? new Group(site);
      this.groupsByList.set(where, group);
      return this.start(group, parent, work);
    }
    const group = (where !== 0 && this.openGroups.get(site)) || new Group(site);
    try {
      return this.start(group, parent, work);
    } finally {
      // Set last, since the branch may have run the same list again by recursion.
      this.openGroups.set(site, group);
    }
  }

  /** Starts the next branch of a group, at once and in its written order. */
  start(group: Group, parent: Branch | undefined, work: () => unknown, usesCallbacks = false): unknown {
    // Work that waits for no I/O has no order to change, but a test did get there.
    if (group.size === 0) this.shuffler.touch(group.site, COMPLETION);
    if (this.shuffler.hasFakeTimers) return work();
    if (!this.isWatching) {
      this.watcher.enable();
      this.requests.watch();
    }
    this.isWatching = true;
    const [outer, branch] = [this.starting, group.add(parent)];
    branch.usesCallbacks = usesCallbacks;
    this.starting = branch;
    try {
      const result = this.current.run(branch, work);
      if (isLazyRequest(result))
        override(result, 'then', (then) => around(then, (call) => this.resume(branch, call)) as typeof then);
      return result;
    } finally {
      this.starting = outer;
    }
  }

  /** Runs more of a branch, from wherever a library calls it. */
  resume(branch: Branch, work: () => unknown): unknown {
    return this.isWatching ? this.current.run(branch, work) : work();
  }

  /** What to await in place of `awaited`. Anything but fresh I/O in a branch is returned as it is. */
  wait(awaited: unknown): unknown {
    const branch = this.isWatching ? this.current.getStore() : undefined;
    if (!branch?.fresh) return awaited;
    // A library's promise uses `setImmediate` where a native one uses a microtask.
    if (!isPlainPromise(awaited) && !(branch.fresh === 'io' && isOtherPromise(awaited))) return awaited;
    branch.fresh = undefined;
    this.expect(branch);
    const turn = (): Promise<void> => new Promise((release) => this.hold(branch, release));
    return awaited.finally(turn);
  }

  /** The same for a callback. It is held only if the call that takes it starts I/O, and only the first time. */
  afterIo(callback: unknown): unknown {
    const branch = this.isWatching ? this.current.getStore() : undefined;
    if (!branch?.usesCallbacks || typeof callback !== 'function') return callback;
    let isPending = false;
    const forget = (): void => void (branch.onIo === onIo && (branch.onIo = undefined));
    const onIo = (): void => {
      forget();
      isPending = true;
      this.expect(branch);
    };
    branch.onIo = onIo;
    nextTick(forget);
    let letGo: (() => void) | undefined;
    return around(callback, (call) => {
      forget();
      // A later call must not overtake the first.
      letGo?.();
      if (!isPending) return call();
      isPending = false;
      const bound = AsyncResource.bind(call);
      letGo = () => {
        letGo = undefined;
        bound();
      };
      let isAtOnce = true;
      let mayGo = false;
      this.hold(branch, () => (isAtOnce ? (mayGo = true) : nextTick(() => letGo?.())));
      isAtOnce = false;
      return mayGo ? letGo() : undefined;
    });
  }

  private expect(branch: Branch): void {
    branch.pending++;
    branch.group.waiting.add(branch);
  }

  private hold(branch: Branch, release: () => void): void {
    const { group } = branch;
    group.decide(this.shuffler, group.waiting);
    group.held.push({ branch, release });
    this.releaseNext(group);
  }

  private releaseNext(group: Group): void {
    const mayGo = ({ branch }: Group['held'][number]): boolean => {
      const { sleep } = branch;
      for (const other of group.waiting) {
        // Timers of different lengths are never swapped.
        if (other.isBefore(branch) && other.sleep === sleep)
          return group.held.some((later) => later.branch.sleep > sleep);
      }
      return true;
    };
    const index = group.held.findIndex(mayGo);
    stopTimer(group.timer);
    if (index >= 0) {
      const [{ branch, release }] = group.held.splice(index, 1) as [Group['held'][number]];
      if (--branch.pending === 0) group.waiting.delete(branch);
      group.clock = Math.max(group.clock, branch.sleep);
      release();
      // The branch runs on as far as it can first.
      if (group.held.length > 0) afterMicrotasks(() => this.releaseNext(group));
    } else if (group.held.length > 0) {
      const giveUp = (): void => {
        this.patience.giveUp(group);
        this.releaseNext(group);
      };
      group.timer = this.current.run(undefined, () => startTimer(giveUp, this.patience.with(group)));
    }
  }
}
