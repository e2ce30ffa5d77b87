import { isObject } from './values.js';

export type Tester = (this: unknown, a: unknown, b: unknown, testers: readonly Tester[]) => boolean | undefined;

/** `loose` is the equality of `toEqual`, `strict` that of `toStrictEqual`, and `partial` that of `toMatchObject`. */
export type Mode = 'loose' | 'strict' | 'partial';

/** The rules of whoever is comparing. */
export interface Host {
  name: 'vitest' | 'jest' | 'node' | 'chai';
  mode: Mode;
  /** The project's own, from `expect.addEqualityTesters`. */
  testers: readonly Tester[];
  /** What the host passed to `asymmetricMatch`, to be passed on to its own matchers. */
  context?: unknown;
}

export const NODE: Host = { name: 'node', mode: 'strict', testers: [] };

export const CHAI: Host = { ...NODE, name: 'chai' };

/** How our own equality tells a nested matcher of ours which host it runs under. */
export class HostContext {
  constructor(readonly host: Host) {}
}

const VITEST_OWN_TESTER =
  /^(?:iterableEquality\w*|typeEquality|sparseArrayEquality|arrayBufferEquality|subsetEquality|)$/;

function registeredTesters(): readonly Tester[] {
  const registry = (globalThis as Record<symbol, unknown>)[Symbol.for('$$jest-matchers-object')];
  return isObject(registry) && Array.isArray(registry['customEqualityTesters'])
    ? (registry['customEqualityTesters'] as Tester[])
    : [];
}

/** Vitest passes its list of testers, which shows which matcher is running. Jest passes nothing. */
export function hostOf(context: unknown): Host {
  if (context instanceof HostContext) return context.host;
  const testers = registeredTesters();
  // Jasmine passes its utilities, and its `toEqual` is strict.
  if (isObject(context) && typeof context['equals'] === 'function')
    return { name: 'jest', mode: 'strict', testers, context };
  if (!Array.isArray(context))
    return { name: Symbol.for('expect-global') in globalThis ? 'vitest' : 'jest', mode: 'loose', testers, context };
  // Inside `toMatchObject` the subset tester is a closure without a name.
  const names = (context as Tester[])
    .filter((tester) => !testers.includes(tester))
    .map(({ name }) => name)
    .filter((name) => VITEST_OWN_TESTER.test(name));
  const mode = names.includes('typeEquality')
    ? 'strict'
    : names.includes('subsetEquality') || names.includes('')
      ? 'partial'
      : 'loose';
  return { name: 'vitest', mode, testers, context };
}
