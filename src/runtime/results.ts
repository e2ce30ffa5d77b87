// Ways to reach a result that is not there yet, without starting it early or handing out another object in its place.
import { types } from 'node:util';
import { field } from '../libraries/databases/values.js';
import { isNative } from './native.js';

type Method = (this: unknown, ...args: unknown[]) => unknown;
type Step = IteratorResult<unknown>;

/** Changes a result in place. */
export type Change = (result: unknown) => void;

/** An iterator may be endless, or too long to hold, so it is read ahead and shuffled in pieces. */
const READ_AHEAD = 1000;

export { field };

/** Of any realm. A subclass may be lazy, or have a constructor that `then` cannot use. */
export function isPlainPromise(value: unknown): value is Promise<unknown> {
  if (!types.isPromise(value) || Object.hasOwn(value, 'then')) return false;
  return isNative(Object.getOwnPropertyDescriptor(Object.getPrototypeOf(value), 'then')?.value);
}

/** Puts a method of its own on an object, where comparisons and spreads see no more of it than before. */
export function override(object: object, name: PropertyKey, around: (original: Method) => Method): void {
  const original = field(object, name);
  if (typeof original !== 'function' || types.isProxy(object)) return;
  Reflect.defineProperty(object, name, { configurable: true, writable: true, value: around(original as Method) });
}

/** Changes a result, or what it resolves to. A lazy one, such as a builder, is not made to run. */
export function afterResult(result: unknown, change: Change): unknown {
  const changed = (value: unknown): unknown => (change(value), value);
  if (isPlainPromise(result)) {
    if (Object.keys(result).length === 0) return result.then(changed);
    // It carries more, such as `cancel`. Ours is its first reaction, so the change comes in time.
    result.then(change, () => {});
  } else if (typeof field(result, 'then') === 'function') {
    override(
      result as object,
      'then',
      (then) =>
        function (resolve, ...rest) {
          const next = (value: unknown): unknown =>
            typeof resolve === 'function' ? (resolve as (value: unknown) => unknown)(value) : value;
          return then.call(this, (value: unknown) => next(changed(value)), ...rest);
        },
    );
  } else change(result);
  return result;
}

/** Changes the order in which an iterator yields, from its first step on. An error still follows the items before it. */
export function afterSteps(iterator: object, change: Change): void {
  const isAsync = Symbol.asyncIterator in iterator;
  let ahead: unknown[] = [];
  let last: (() => Step) | undefined;
  const take = (): Step => {
    if (ahead.length > 0) return { value: ahead.shift(), done: false };
    const end = last!;
    last = undefined;
    return end();
  };
  /** Whether to read on. */
  const keep = (step: Step): boolean => {
    if (step.done) last = () => step;
    return !step.done && ahead.push(step.value) < READ_AHEAD;
  };
  const fail = (error: unknown): void => {
    last = () => {
      throw error;
    };
  };
  override(iterator, 'next', (next) => {
    const step = (): Step => {
      if (ahead.length > 0 || last) return take();
      ahead = [];
      try {
        while (keep(next.call(iterator) as Step));
      } catch (error) {
        fail(error);
      }
      change(ahead);
      return take();
    };
    const stepLater = async (): Promise<Step> => {
      if (ahead.length > 0 || last) return take();
      ahead = [];
      try {
        while (keep((await next.call(iterator)) as Step));
      } catch (error) {
        fail(error);
      }
      change(ahead);
      return take();
    };
    let turn: Promise<unknown> = Promise.resolve();
    return isAsync ? () => (turn = turn.then(stepLater, stepLater)) : step;
  });
  for (const name of ['return', 'throw']) {
    override(iterator, name, (end) => (...args) => {
      [ahead, last] = [[], undefined];
      return end.apply(iterator, args);
    });
  }
}
