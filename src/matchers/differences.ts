import { ownText, tagOf } from '../hash/tag.js';
import { Equality, UNORDERED } from './equality.js';
import type { Host } from './host.js';
import { show, showKey } from './show.js';
import { enumerableKeys, hasOwn, isAsymmetric, isObject, type Dictionary } from './values.js';

export interface Difference {
  /** For example `.owner.tags[0]`. Empty for the value as a whole. */
  path: string;
  text: string;
}

const MAX_DEPTH = 6;
const MAX_DIFFERENCES = 20;

const hasFields = (value: unknown): value is Dictionary =>
  isObject(value) && !isAsymmetric(value) && (tagOf(value) === 'Object' || Array.isArray(value));

function step(owner: object, key: PropertyKey): string {
  const name = showKey(key);
  return Array.isArray(owner)
    ? `[${String(key)}]`
    : name.startsWith('[')
      ? name
      : name.startsWith('"')
        ? `[${name}]`
        : `.${name}`;
}

/** Shows two long strings from just before the place where they part. */
function showBoth(actual: unknown, expected: unknown): [string, string] {
  if (typeof actual !== 'string' || typeof expected !== 'string') return [show(actual), show(expected)];
  let same = 0;
  while (same < actual.length && actual[same] === expected[same]) same++;
  const from = (text: string): string => show(same > 40 ? `…${text.slice(same - 20)}` : text);
  return [from(actual), from(expected)];
}

/** The fields in which two values differ, and how many agree. */
export function differencesOf(
  actual: unknown,
  expected: unknown,
  host: Host,
): { differences: Difference[]; agreeing: number } {
  const { equals } = new Equality(host);
  const differences: Difference[] = [];
  let agreeing = 0;
  const visit = (a: unknown, e: unknown, path: string, depth: number): void => {
    if (differences.length >= MAX_DIFFERENCES) return;
    if (equals(a, e)) return void agreeing++;
    const isContaining = isAsymmetric(e) && ownText(e) === 'ObjectContaining';
    const fields = isContaining ? (e as unknown as Dictionary)['sample'] : e;
    const before = differences.length;
    if (depth < MAX_DEPTH && hasFields(a) && hasFields(fields) && Array.isArray(a) === Array.isArray(fields)) {
      const isPartial = isContaining || (host.mode === 'partial' && !Array.isArray(a));
      for (const key of new Set([...enumerableKeys(fields), ...(isPartial ? [] : enumerableKeys(a))])) {
        const at = path + step(a, key);
        const counts = host.mode === 'strict' || (a[key] ?? fields[key]) !== undefined;
        if (hasOwn(a, key) === hasOwn(fields, key) || !counts) visit(a[key], fields[key], at, depth + 1);
        else if (hasOwn(a, key)) differences.push({ path: at, text: `is ${show(a[key])}, and should be absent` });
        else differences.push({ path: at, text: `is absent, and should be ${show(fields[key])}` });
      }
    }
    if (differences.length > before) return;
    const report = isObject(e) && UNORDERED in e ? (e[UNORDERED] as () => string)() : undefined;
    const [got, wanted] = showBoth(a, e);
    differences.push({
      path,
      text: report === undefined ? `is ${got}, and should be ${wanted}` : `does not match ${report}`,
    });
  };
  visit(actual, expected, '', 0);
  return { differences, agreeing };
}
