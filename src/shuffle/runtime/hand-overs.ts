import { types } from 'node:util';
import { isRankedByPosition, permutation } from '../../hash/seeded-order.js';
import type { SiteId } from '../protocol.js';
import { isPlainObject, staysInPlace } from './objects.js';
import type { Shuffler } from './shuffler.js';

// Captured now, since tests may mock them later.
const { defineProperty, getOwnPropertyDescriptor, getOwnPropertyNames, isExtensible } = Object;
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

/** Reads no getter and springs no trap. None for anything but plain data. */
function contentsOf(value: object): Contents | undefined {
  if (isMap(value) || isSet(value)) return contentsOfCollection(value);
  if (isProxy(value) || !(isArray(value) || isPlainObject(value))) return undefined;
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

  constructor(private readonly shuffler: Shuffler) {
    if (shuffler.plan.refills) shuffler.onShuffle = (collection, variant) => this.report(collection, variant);
  }

  visit(site: SiteId, argument: unknown): void {
    if (typeof argument !== 'object' || argument === null || this.seen.has(argument)) return;
    const where = `${this.shuffler.lane}\n${this.shuffler.scope}\n${site}`;
    let count = this.counts.get(where) ?? 0;
    for (const pending: unknown[] = [argument]; pending.length > 0 && count < MAX_COLLECTIONS;) {
      const value = pending.pop();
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
    // A site would shuffle such keys a second time, and so see another order than it did before.
    if (!moveToEnd || keys.some(isRankedByPosition)) return;
    const { seed, refills } = this.shuffler.plan;
    const variant = refills?.[name];
    if (variant === undefined) this.unreported.set(collection, name);
    else for (const index of permutation(seed, variant, keys)) moveToEnd(index);
  }

  private report(collection: object, variant: number): void {
    const name = this.unreported.get(collection);
    this.unreported.delete(collection);
    const { lane, scope } = this.shuffler;
    if (name !== undefined) this.shuffler.send({ type: 'handed', lane, scope, name, variant });
  }
}
