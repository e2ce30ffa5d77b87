const { toString } = Function.prototype;
const { apply } = Reflect;
const verdicts = new WeakMap<object, boolean>();

/** Whether a function is a built-in of any realm, rather than a mock or an override. */
export function isNative(fn: unknown): boolean {
  if (typeof fn !== 'function') return false;
  let verdict = verdicts.get(fn);
  if (verdict === undefined) {
    // Bound functions and proxies print as native too, but without a name.
    verdict = /^function \w+\(\) \{ \[native code\] \}$/.test(apply(toString, fn, []));
    verdicts.set(fn, verdict);
  }
  return verdict;
}
