import { tagOf } from '../hash/tag.js';
import { Equality } from './equality.js';
import { NODE, type Host } from './host.js';
import { Comparison } from './matching.js';
import { UnorderedMatcher } from './matcher.js';
import { enumerableKeys, isObject, type Dictionary } from './values.js';

const LOOSE: Host = { name: 'chai', mode: 'loose', testers: [] };

/** The expected items in the order of their partners. What has no partner fills the gaps, so the assertion shows it. */
function inOrderOf(actual: readonly unknown[], items: readonly unknown[]): unknown[] {
  const [strict, loose] = [NODE, LOOSE].map((host) => () => new Comparison(actual, items, host).partners());
  const exact = strict!();
  const partners = exact.includes(-1) ? loose!() : exact;
  const taken = new Set(partners);
  const spare = items.filter((_, position) => !taken.has(position)).reverse();
  const paired = Array.from(partners).flatMap((position) =>
    position >= 0 ? [items[position]] : spare.length > 0 ? [spare.pop()] : [],
  );
  return [...paired, ...spare.reverse()];
}

function resolve(actual: unknown, expected: unknown, open: Set<unknown>): unknown {
  if (expected instanceof UnorderedMatcher) {
    const { name, items } = expected.expectation();
    if (name !== 'bag') return new Equality(NODE).equals(actual, expected) ? actual : expected;
    return Array.isArray(actual) ? resolve(actual, inOrderOf(actual, items), open) : [...items];
  }
  if (!isObject(expected) || open.has(expected) || !/^(?:Object|Array)$/.test(tagOf(expected))) return expected;
  open.add(expected);
  const changes = enumerableKeys(expected).flatMap((key) => {
    const part = resolve(isObject(actual) && key in actual ? actual[key] : undefined, expected[key], open);
    return Object.is(part, expected[key]) ? [] : [[key, part] as const];
  });
  open.delete(expected);
  if (changes.length === 0) return expected;
  const copy = Array.isArray(expected)
    ? expected.slice()
    : Object.assign(Object.create(Object.getPrototypeOf(expected) as object | null) as Dictionary, expected);
  return Object.assign(copy, Object.fromEntries(changes));
}

/**
 * The two arguments for an assertion that knows no matchers: `t.deepEqual(...aligned(actual, bag(1, 2)))`. Each bag
 * becomes a plain array in the order of the actual one, and the assertion then compares by its own rules.
 */
export const aligned = <Actual>(actual: Actual, expected: unknown): [actual: Actual, expected: Actual] => [
  actual,
  resolve(actual, expected, new Set()) as Actual,
];
