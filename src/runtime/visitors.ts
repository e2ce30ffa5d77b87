import { types } from 'node:util';
import type { SiteId } from './protocol.js';
import { isPlainObject, withShuffledKeys } from './objects.js';
import type { Shuffler } from './shuffler.js';

type AnyFunction = (this: unknown, ...args: unknown[]) => unknown;

// Captured now, since tests may mock it later.
const { apply } = Reflect;

/** lodash takes anything with a `length` for a list, and an instance may have getters that need their real `this`. */
const isPlainRecord = (value: unknown): value is object =>
  typeof value === 'object' && value !== null && !types.isProxy(value) && !('length' in value) && isPlainObject(value);

/**
 * Stands in for a lodash function that walks an object, as `forOwn` and `map` do. It walks a proxy that lists the keys
 * in shuffled order, which neither the callback nor the caller gets to see.
 */
export function shuffledVisitor(shuffler: Shuffler, id: SiteId, label: string, original: AnyFunction): AnyFunction {
  return function (...args) {
    const [subject, callback] = args;
    if (!isPlainRecord(subject)) return apply(original, this, args);
    const standIn = withShuffledKeys(shuffler, id, { kind: 'keys', label }, subject);
    if (standIn === subject) return apply(original, this, args);
    const real = (value: unknown): unknown => (value === standIn ? subject : value);
    args[0] = standIn;
    if (typeof callback === 'function') {
      args[1] = function (this: unknown, ...given: unknown[]): unknown {
        return apply(callback as AnyFunction, this, given.map(real));
      };
    }
    return real(apply(original, this, args));
  };
}
