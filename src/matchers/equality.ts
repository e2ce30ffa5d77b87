import { ownText, tagOf } from '../hash/tag.js';
import { HostContext, type Host } from './host.js';
import {
  enumerableKeys,
  hasOwn,
  isAsymmetric,
  isError,
  isIterable,
  isObject,
  itemsOf,
  type Asymmetric,
  type Dictionary,
} from './values.js';

/** Marks our own matchers, across copies of this module. */
export const UNORDERED = Symbol.for('orderproof.matcher');

const isNativeFunction = (fn: unknown): boolean =>
  typeof fn === 'function' && Function.prototype.toString.call(fn).includes('[native code]');

/** Deep equality by the rules of the host. */
export class Equality {
  private readonly context: HostContext;
  /** The pairs being compared, for cycles. */
  private readonly actuals: object[] = [];
  private readonly expecteds: object[] = [];

  constructor(readonly host: Host) {
    this.context = new HostContext(host);
  }

  readonly equals = (actual: unknown, expected: unknown): boolean => {
    if (isAsymmetric(expected) !== isAsymmetric(actual)) {
      return isAsymmetric(expected) ? this.ask(expected, actual) : this.ask(actual as Asymmetric, expected);
    }
    for (const tester of this.host.testers) {
      const verdict = tester.call({ equals: this.equals }, actual, expected, this.host.testers);
      if (verdict !== undefined) return verdict;
    }
    if (Object.is(actual, expected)) return true;
    if (!isObject(actual) || !isObject(expected)) return false;
    const depth = this.actuals.lastIndexOf(actual);
    if (depth >= 0) return this.expecteds[depth] === expected;
    if (this.expecteds.includes(expected)) return false;
    this.actuals.push(actual);
    this.expecteds.push(expected);
    try {
      return this.objectsEqual(actual, expected);
    } finally {
      this.actuals.pop();
      this.expecteds.pop();
    }
  };

  private ask(matcher: Asymmetric, value: unknown): boolean {
    return matcher.asymmetricMatch(value, UNORDERED in matcher ? this.context : (this.host.context ?? []));
  }

  private objectsEqual(actual: Dictionary, expected: Dictionary): boolean {
    const { name, mode } = this.host;
    const tag = tagOf(expected);
    if (mode === 'partial' && tag === 'Object' && !isError(expected) && !isIterable(expected)) {
      return enumerableKeys(expected).every((key) => key in actual && this.equals(actual[key], expected[key]));
    }
    if (tagOf(actual) !== tag || (mode === 'strict' && !this.sameType(actual, expected))) return false;
    if (isError(actual) && isError(expected)) return this.errorsEqual(actual, expected);
    const byValue = this.equalByValue(tag, actual, expected);
    if (byValue === false || (byValue && name !== 'node')) return byValue;
    if (Array.isArray(actual)) return actual.length === expected['length'] && this.propertiesEqual(actual, expected);
    if (isIterable(actual) && isIterable(expected) && !this.iterablesEqual(tag, actual, expected)) return false;
    return ArrayBuffer.isView(actual) || this.propertiesEqual(actual, expected);
  }

  private sameType(a: Dictionary, b: Dictionary): boolean {
    if (this.host.name === 'node') return Object.getPrototypeOf(a) === Object.getPrototypeOf(b);
    if (this.host.name === 'chai' || a.constructor === b.constructor) return true;
    // Jest runs tests in a realm of their own, and so lets built-in types of two realms pass for one.
    if (this.host.name !== 'jest') return false;
    if (Array.isArray(a) && Array.isArray(b)) return true;
    return (
      isNativeFunction(a.constructor) && isNativeFunction(b.constructor) && a.constructor.name === b.constructor.name
    );
  }

  /** For types whose state is in no property. */
  private equalByValue(tag: string, a: Dictionary, b: Dictionary): boolean | undefined {
    switch (tag) {
      case 'Date':
        return this.host.name === 'jest' ? +a === +b : Object.is(+a, +b);
      case 'Number':
      case 'String':
      case 'Boolean':
      case 'BigInt':
        return Object.is(a.valueOf(), b.valueOf());
      case 'RegExp':
      case 'URL':
        return ownText(a) === ownText(b);
      case 'ArrayBuffer':
      case 'SharedArrayBuffer':
      case 'DataView':
        return this.sequencesEqual(bytesOf(a), bytesOf(b));
      default:
        if (tag.startsWith('Temporal.')) return ownText(a) === ownText(b);
        return 'isEqualNode' in a && typeof a['isEqualNode'] === 'function' && typeof a['nodeType'] === 'number'
          ? Boolean((a as { isEqualNode(other: unknown): unknown }).isEqualNode(b))
          : undefined;
    }
  }

  private errorsEqual(a: Error & Dictionary, b: Error & Dictionary): boolean {
    if (this.host.name === 'jest' || a.message !== b.message) return a.message === b.message;
    const comparesCause = b.cause !== undefined || this.host.name === 'node';
    return (
      a.name === b.name &&
      (!comparesCause || this.equals(a.cause, b.cause)) &&
      this.equals(a['errors'], b['errors']) &&
      this.propertiesEqual(a, b)
    );
  }

  private iterablesEqual(tag: string, a: Dictionary & Iterable<unknown>, b: Dictionary & Iterable<unknown>): boolean {
    const ignoresType = this.host.name === 'jest' && ArrayBuffer.isView(a);
    if (!ignoresType && !this.sameType(a, b)) return false;
    if (tag !== 'Set' && tag !== 'Map') return this.sequencesEqual(itemsOf(a), itemsOf(b));
    if (a['size'] !== b['size']) return false;
    const other = b as unknown as Map<unknown, unknown>;
    const hasSame = (item: unknown): boolean => {
      if (tag === 'Set') return other.has(item);
      const [key, value] = item as [unknown, unknown];
      return other.has(key) && this.equals(value, other.get(key));
    };
    const unpaired = [...a].filter((item) => !hasSame(item));
    const partners = unpaired.length > 0 ? [...b] : [];
    return unpaired.every((item) => {
      const index = partners.findIndex((partner) => this.equals(item, partner));
      // Vitest and Jest let one item stand for several.
      if (index >= 0 && (this.host.name === 'node' || this.host.name === 'chai')) partners.splice(index, 1);
      return index >= 0;
    });
  }

  private sequencesEqual(a: ArrayLike<unknown> | undefined, b: ArrayLike<unknown> | undefined): boolean {
    if (!a || !b || a.length !== b.length) return false;
    for (let i = 0; i < a.length; i++) if (!this.equals(a[i], b[i])) return false;
    return true;
  }

  private propertiesEqual(a: Dictionary, b: Dictionary): boolean {
    const [ofA, ofB] = [enumerableKeys(a), enumerableKeys(b)];
    if (this.host.mode === 'strict')
      return ofA.length === ofB.length && ofA.every((key) => hasOwn(b, key) && this.equals(a[key], b[key]));
    const own = (object: Dictionary, key: PropertyKey): unknown => (hasOwn(object, key) ? object[key] : undefined);
    return (
      ofB.every((key) => this.equals(own(a, key), b[key])) && ofA.every((key) => hasOwn(b, key) || a[key] === undefined)
    );
  }
}

function bytesOf(value: unknown): Uint8Array {
  return ArrayBuffer.isView(value)
    ? new Uint8Array(value.buffer, value.byteOffset, value.byteLength)
    : new Uint8Array(value as ArrayBuffer);
}
