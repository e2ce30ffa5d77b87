import { types } from 'node:util';
import type { Runner } from '../libraries/concurrency/concurrency-library.js';
import { isPool } from '../libraries/concurrency/index.js';
import { COMPLETION } from '../libraries/sources.js';
import { Group, type Branch } from './branches.js';
import { afterMicrotasks, around, type CompletionShuffler } from './completion.js';
import type { SiteId } from './protocol.js';

export type WorkForm = Runner['form'];

/** A copy of a list or an object of functions, with each one replaced. Anything else is left to the library. */
function eachTask(tasks: unknown, replace: (task: object) => unknown): unknown {
  const replaced = (task: unknown): unknown => (typeof task === 'function' ? replace(task) : task);
  if (Array.isArray(tasks)) return tasks.map(replaced);
  const isPlain = typeof tasks === 'object' && tasks !== null && !(Symbol.iterator in tasks);
  return isPlain && !(Symbol.asyncIterator in tasks)
    ? Object.fromEntries(Object.entries(tasks).map(([name, task]) => [name, replaced(task)]))
    : replaced(tasks);
}

/**
 * Makes branches of the work that a concurrency library runs. The library still decides what starts when, so under a
 * limit of one no two branches ever wait at the same time, and nothing is held.
 */
export class Pools {
  /** By pool or worker. */
  private readonly openGroups = new WeakMap<object, Group>();
  private readonly submitters = new WeakSet<Branch>();

  constructor(private readonly completion: CompletionShuffler) {}

  work(site: SiteId, form: WorkForm, mayCallBack: boolean, work: unknown): unknown {
    const { completion } = this;
    completion.shuffler.touch(site, COMPLETION);
    const [group, parent] = [new Group(site), completion.current.getStore()];
    const asBranch = (fn: object): unknown => {
      const usesCallbacks = mayCallBack && !types.isAsyncFunction(fn);
      return around(fn, (call) =>
        form === 'worker'
          ? completion.start(this.groupOf(fn, site), undefined, call, usesCallbacks)
          : completion.start(group, parent, call, usesCallbacks),
      );
    };
    if (form === 'tasks') return eachTask(work, asBranch);
    return typeof work === 'function' ? asBranch(work) : work;
  }

  task(site: SiteId, pool: unknown, task: unknown): unknown {
    if (Object(pool) !== pool || types.isProxy(pool) || !isPool(pool as object)) return task;
    if (typeof task !== 'function' && !Array.isArray(task)) return task;
    const { completion } = this;
    const parent = completion.current.getStore();
    completion.shuffler.touch(site, COMPLETION);
    // In `Promise.all(items.map((item) => limit(…)))` each task is a branch already. Not every pool keeps it in there.
    if (parent && parent === completion.starting && typeof task === 'function' && !this.submitters.has(parent)) {
      this.submitters.add(parent);
      let calls = 0;
      const group = new Group(site);
      return around(task, (call) =>
        calls++ === 0 ? completion.resume(parent, call) : completion.start(group, parent, call),
      );
    }
    const group = this.groupOf(pool as object, site);
    return eachTask(task, (fn) => around(fn, (call) => completion.start(group, parent, call)));
  }

  /** Work that is handed in after a pause is not started together with what came before, and may be timed to follow it. */
  private groupOf(owner: object, site: SiteId): Group {
    let group = this.openGroups.get(owner);
    if (!group) {
      this.openGroups.set(owner, (group = new Group(site)));
      afterMicrotasks(() => this.openGroups.delete(owner));
    }
    return group;
  }
}
