import { AsyncLocalStorage } from 'node:async_hooks';
import { types } from 'node:util';
import { around, isMethod } from '../libraries/databases/driver.js';
import { isHiddenQuery, keepsHouse } from '../libraries/drivers.js';
import { isObject } from './objects.js';
import type { SiteId } from './protocol.js';
import { isPlainPromise } from './results.js';

/** A call of the project that may make a library send statements. */
export interface Ask {
  id: SiteId;
  method: string;
  /** Where the SQL that it passes on was written. A library may respell that before the driver gets it. */
  writer?: SiteId | undefined;
  outer?: Ask | undefined;
  /** It has its answer. A statement that still comes in its name comes from a connection that it opened. */
  isOver?: boolean;
}

/** Without running a getter or a trap. */
function hasThen(value: object): boolean {
  for (let owner: object | null = value; owner && !types.isProxy(owner); owner = Reflect.getPrototypeOf(owner)) {
    const then = Reflect.getOwnPropertyDescriptor(owner, 'then');
    if (then) return typeof then.value === 'function';
  }
  return false;
}

/**
 * Knows the nearest call of the project on the way to a statement. A stack trace would not do: it ends at a callback or
 * a lazy builder, and its positions are those of compiled code.
 */
export class Asks {
  private readonly storage = new AsyncLocalStorage<Ask | undefined>();
  private readonly claims = new WeakMap<object, Ask>();
  /** Following calls slows every promise down, so it waits for a driver. */
  isFollowing = false;

  get current(): Ask | undefined {
    const ask = this.storage.getStore();
    return ask?.isOver ? undefined : ask;
  }

  enter(id: SiteId, method: string): Ask | undefined {
    if (!this.isFollowing) return undefined;
    const outer = this.storage.getStore();
    const ask = { id, method, outer };
    this.storage.enterWith(ask);
    return ask;
  }

  leave(ask: Ask | undefined, result: unknown): void {
    if (!ask) return;
    this.storage.enterWith(ask.outer);
    ask.outer = undefined;
    if (!isObject(result) || isPlainPromise(result)) return;
    if (hasThen(result) || isHiddenQuery(ask.method, result)) this.claim(result, ask, ['then']);
  }

  /** A builder sends its statement when one of these methods is called, in the name of the call that made it. */
  claim(builder: object, ask: Ask, runs: readonly string[]): void {
    const earlier = this.claims.get(builder);
    if (earlier && keepsHouse(ask.method)) earlier.method = ask.method;
    if (!earlier) this.claims.set(builder, ask);
    const { storage } = this;
    const claim = earlier ?? ask;
    for (const name of runs.filter((run) => !earlier || run !== 'then'))
      around(builder, name, (run, self, args) => {
        const own: Ask = { ...claim };
        const ending = (callback: unknown): unknown =>
          name === 'then' && isMethod(callback) ? (value: unknown) => ((own.isOver = true), callback(value)) : callback;
        return storage.run(own, () => run.apply(self, args.map(ending)));
      });
  }

  bind<Args extends unknown[]>(callback: (...args: Args) => unknown): (...args: Args) => unknown {
    const { storage } = this;
    const ask = storage.getStore();
    return function (this: unknown, ...args) {
      return storage.run(ask, () => callback.apply(this, args));
    };
  }
}
