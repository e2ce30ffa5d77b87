import { types } from 'node:util';
import { STRINGIFY } from '../libraries/sources.js';
import type { SiteId } from './protocol.js';
import { isNative } from './native.js';
import { isSequence, withShuffledKeys } from './objects.js';
import type { Shuffler } from './shuffler.js';

type Replacer = (this: unknown, key: string, value: unknown) => unknown;
type Stringify = (this: unknown, ...args: unknown[]) => unknown;

// Captured now, since tests may mock them later.
const { apply } = Reflect;
const { isArray } = Array;
const { isBoxedPrimitive } = types;
const { isRawJSON } = JSON as { isRawJSON?: (value: unknown) => boolean };

/**
 * Stands in for `JSON.stringify`. The original does all the work; a replacer only hands it each object behind a
 * proxy that lists the keys in shuffled order.
 */
export function shuffledStringify(shuffler: Shuffler, id: SiteId, original: Stringify): Stringify {
  return function (...args) {
    const [subject, theirs, ...rest] = args;
    shuffler.touch(id, STRINGIFY);
    // A replacer array fixes the order, and a mock must see the arguments as they were written.
    if (typeof subject !== 'object' || subject === null || isArray(theirs) || !isNative(original))
      return apply(original, this, args);
    // One proxy for each object, or a cycle would go unnoticed.
    const standIns = new Map<object, object>();
    const originals = new Map<unknown, object>();
    const replacer: Replacer = function (key, given) {
      const value: unknown =
        typeof theirs === 'function' ? apply(theirs, originals.get(this) ?? this, [key, given]) : given;
      if (
        typeof value !== 'object' ||
        value === null ||
        isSequence(value) ||
        isBoxedPrimitive(value) ||
        isRawJSON?.(value)
      )
        return value;
      let standIn = standIns.get(value);
      if (!standIn) {
        standIn = withShuffledKeys(shuffler, id, STRINGIFY, value);
        standIns.set(value, standIn);
        originals.set(standIn, value);
      }
      return standIn;
    };
    return original(subject, replacer, ...rest);
  };
}
