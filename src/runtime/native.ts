import { types } from 'node:util';

const { isProxy } = types;
// eslint-disable-next-line @typescript-eslint/unbound-method -- called through `apply`
const { toString } = Function.prototype;
const { apply } = Reflect;
const verdicts = new WeakMap<object, boolean>();

/** Whether a function is a built-in of any realm, rather than a mock or an override. */
export function isNative(fn: unknown): boolean {
  if (typeof fn !== 'function') return false;
  let verdict = verdicts.get(fn);
  if (verdict === undefined) {
    // Bound functions and proxies print as native too, but without a name.
    verdict = /^function \w+\(\) \{\s+\[native code\]\s+\}$/.test(apply(toString, fn, []));
    verdicts.set(fn, verdict);
  }
  return verdict;
}

/** A mock function of Jest, Vitest, Sinon or node:test. The order of what it returns is the test's own choice. */
export const isMock = (fn: object): boolean =>
  'mock' in fn ||
  '_isMockFunction' in fn ||
  'isSinonProxy' in fn ||
  (isProxy(fn) && Reflect.get(fn, 'mock') !== undefined);
