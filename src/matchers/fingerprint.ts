import { avalanche, hashText } from '../hash/seeded-order.js';
import { ownText, tagOf } from '../hash/tag.js';
import { isAsymmetric, isError, isIterable, isObject, type Dictionary } from './values.js';

const MAX_DEPTH = 10;
/** Shared objects are found deep inside items. Remembering the shallow ones would only cost memory. */
const REMEMBER_FROM_DEPTH = 2;

const mix = (a: number, b: number): number => (Number.isNaN(a + b) ? NaN : avalanche(Math.imul(a, 31) + b));

/**
 * Hashes values so that any two that some host calls equal get the same number. A value with an asymmetric
 * matcher inside could equal anything, and gets NaN.
 */
export class Fingerprints {
  private readonly remembered: Map<object, number>[] = [];
  private readonly identities = new Map<unknown, number>();

  of(value: unknown, depth = 0): number {
    if (!isObject(value)) return this.ofPrimitive(value);
    if (isAsymmetric(value)) return NaN;
    if (depth >= MAX_DEPTH) return 1;
    if (depth < REMEMBER_FROM_DEPTH) return this.ofObject(value, depth + 1);
    const known = (this.remembered[depth] ??= new Map());
    if (!known.has(value)) known.set(value, this.ofObject(value, depth + 1));
    return known.get(value)!;
  }

  private ofPrimitive(value: unknown): number {
    if (typeof value === 'string') return hashText(1, value);
    if (typeof value === 'number' && (value | 0) === value) return avalanche(value + 2);
    if (typeof value !== 'function' && typeof value !== 'symbol') return hashText(2, String(value));
    if (!this.identities.has(value)) this.identities.set(value, avalanche(-this.identities.size));
    return this.identities.get(value)!;
  }

  private ofObject(value: Dictionary, depth: number): number {
    const tag = tagOf(value);
    if (Array.isArray(value) || (ArrayBuffer.isView(value) && isIterable(value))) {
      const items = value as unknown as ArrayLike<unknown>;
      let hash = items.length;
      for (let i = 0; i < items.length; i++) hash = mix(hash, this.of(items[i], depth));
      return hash;
    }
    if (isError(value)) return this.of(value.message, depth);
    if (tag === 'Date') return this.of(+value);
    if (tag === 'RegExp' || tag === 'URL') return this.of(ownText(value));
    if (tag === 'Set' || tag === 'Map') {
      // The runners let one object in a Set stand for several, so only what is compared by identity may count.
      const collection = value as unknown as Map<unknown, unknown>;
      let sum = collection.size;
      for (const [key, item] of collection.entries()) {
        const part = this.of(key, depth) + this.of(item, depth);
        sum += isObject(key) ? part * 0 : mix(part, 3);
      }
      return mix(sum, 4);
    }
    if ('isEqualNode' in value) return 5;
    let sum = 0;
    for (const key of Object.keys(value))
      if (value[key] !== undefined) sum += mix(hashText(3, key), this.of(value[key], depth));
    return mix(sum, 6);
  }
}
