import { types } from 'node:util';
import { hashText, isRankedByPosition, permutation, rankingText } from '../hash/seeded-order.js';
import type { Refill, SiteId } from './protocol.js';
import { isObject, isSequence, staysInPlace } from './objects.js';
import type { Shuffler } from './shuffler.js';

// Captured now, since tests may mock them later.
const { defineProperty, getOwnPropertyDescriptor, getOwnPropertyNames, hasOwn, isExtensible } = Object;
const { apply, deleteProperty } = Reflect;
const { isArray } = Array;
const { isMap, isSet, isProxy } = types;

/** Of one argument in one test. A loop must not flood the records. */
const MAX_COLLECTIONS = 1000;

/** What a collection holds, and a way to move one of its keys to the end, if it allows that. */
interface Contents {
  keys: unknown[];
  values: unknown[];
  moveToEnd?: ((index: number) => void) | undefined;
}

/* eslint-disable @typescript-eslint/unbound-method -- each is applied to the collection, past any override */
function contentsOfCollection(collection: Map<unknown, unknown> | Set<unknown>): Contents {
  const builtIn = isMap(collection) ? Map.prototype : Set.prototype;
  const put = 'set' in builtIn ? builtIn.set : builtIn.add;
  const entries = [...(apply(builtIn.entries, collection, []) as Iterable<[unknown, unknown]>)];
  return {
    keys: entries.map(([key]) => key),
    values: entries.map(([, value]) => value),
    moveToEnd(index) {
      apply(builtIn.delete, collection, entries[index]!);
      apply(put, collection, entries[index]!);
    },
  };
}

/* eslint-enable @typescript-eslint/unbound-method */

/** Reads no getter and springs no trap. None for what is no data: a buffer, a stream, a server or a realm. */
function contentsOf(value: object): Contents | undefined {
  if (isMap(value) || isSet(value)) return contentsOfCollection(value);
  if (isProxy(value) || hasOwn(value, '_events') || hasOwn(value, 'globalThis')) return undefined;
  if (isSequence(value) && !isArray(value)) return undefined;
  const names = getOwnPropertyNames(value);
  const values = names.map((name) => getOwnPropertyDescriptor(value, name)!.value as unknown);
  const keys = isArray(value) ? [] : names.filter((name) => !staysInPlace(name));
  const isMovable = isExtensible(value) && keys.every((key) => getOwnPropertyDescriptor(value, key)!.configurable);
  const moveToEnd = (index: number): void => {
    const descriptor = getOwnPropertyDescriptor(value, keys[index]!)!;
    deleteProperty(value, keys[index]!);
    defineProperty(value, keys[index]!, descriptor);
  };
  return { keys, values, moveToEnd: isMovable ? moveToEnd : undefined };
}

/**
 * Names each collection by the call that it is first handed to, and reports those that a site then shuffles. A later
 * run refills them in that order at that call, so that code which is not instrumented sees the order too.
 */
export class HandOvers {
  private readonly seen = new WeakSet<object>();
  private readonly unreported = new WeakMap<object, string>();
  private readonly counts = new Map<string, number>();
  /** The names of the collections that have been refilled. */
  readonly refilled = new Set<string>();
  private refills: Record<string, Refill>;
  /** Refilled collections whose keys rank by position, with their sizes. A site would shuffle them a second time. */
  private readonly settled = new WeakMap<object, number>();

  constructor(private readonly shuffler: Shuffler) {
    this.refills = shuffler.plan.refills ?? {};
    if (!shuffler.plan.refills) return;
    shuffler.onShuffle = (collection, seed, variant) => this.report(collection, { seed, variant });
    shuffler.isInOrder = (collection, size) => this.settled.get(collection) === size;
  }

  /** For a test that runs again, and gives the collections that it makes the names that they had. */
  startOver(refills: Record<string, Refill>): void {
    this.refills = { ...this.shuffler.plan.refills, ...refills };
    this.counts.clear();
    this.refilled.clear();
  }

  /** The last chance to refill an object is just before it is frozen, which a dependency may do. */
  watchFreezing({ Object: target }: typeof globalThis): void {
    for (const name of ['freeze', 'seal', 'preventExtensions'] as const) {
      const watched = new Proxy(Reflect.get(target, name), {
        apply: (original, self, args: unknown[]) => {
          this.beforeFreezing(args[0]);
          return apply(original, self, args) as unknown;
        },
      });
      Reflect.set(target, name, watched);
    }
  }

  private beforeFreezing(value: unknown): void {
    const contents = isObject(value) && !this.seen.has(value) && contentsOf(value);
    if (!contents || contents.keys.length < 2) return;
    // Runners freeze things too, and not the same in each run, so only objects with the same keys are counted together.
    const keys = contents.keys.map((key, index) => rankingText(key, index));
    const where = `${this.shuffler.lane}\n${this.shuffler.scope}\n${hashText(0, keys.join())}`;
    const count = this.counts.get(where) ?? 0;
    this.counts.set(where, count + 1);
    if (count < MAX_COLLECTIONS) this.adopt(value, contents, `${where}\n${count}`);
  }

  visit(site: SiteId, argument: unknown): void {
    if (typeof argument !== 'object' || argument === null || this.seen.has(argument)) return;
    const where = `${this.shuffler.lane}\n${this.shuffler.scope}\n${site}`;
    let count = this.counts.get(where) ?? 0;
    // Nearest first, since an instance may lead to a great many others.
    const pending: unknown[] = [argument];
    for (let next = 0; next < pending.length && count < MAX_COLLECTIONS; next++) {
      const value = pending[next];
      const contents = typeof value === 'object' && value !== null && !this.seen.has(value) && contentsOf(value);
      if (!contents) continue;
      // What has nothing to reorder yet may be filled before its next call.
      if (contents.keys.length > 1) this.adopt(value, contents, `${where}\n${count}`);
      count++;
      for (const inner of contents.values) pending.push(inner);
    }
    this.counts.set(where, count);
  }

  private adopt(collection: object, { keys, moveToEnd }: Contents, name: string): void {
    this.seen.add(collection);
    if (!moveToEnd) return;
    const refill = this.refills[name];
    if (!refill) return void this.unreported.set(collection, name);
    for (const index of permutation(refill.seed, refill.variant, keys)) moveToEnd(index);
    this.refilled.add(name);
    if (keys.some(isRankedByPosition)) this.settled.set(collection, keys.length);
  }

  private report(collection: object, refill: Refill): void {
    const name = this.unreported.get(collection);
    this.unreported.delete(collection);
    const { lane, scope } = this.shuffler;
    if (name !== undefined) this.shuffler.send({ type: 'handed', lane, scope, name, refill });
  }
}
