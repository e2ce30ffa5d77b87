import type { Source } from '../order.js';
import { UTILITIES } from './utilities/index.js';
import type { Part, Utility } from './utilities/utility.js';

export type { Part };

const BUILT_IN_ENUMERATORS: Record<string, Part> = {
  'Object.keys': 'keys',
  'Object.values': 'values',
  'Object.entries': 'entries',
  'Object.getOwnPropertyNames': 'keys',
  'Reflect.ownKeys': 'keys',
};

const UTILITY_FUNCTIONS = new Map<string, { library: Utility; name: string }>();
for (const library of UTILITIES) {
  const { global, packages, hasModules, enumerators, effects, visitors, picks } = library;
  for (const name of [Object.values(enumerators), Object.values(effects), visitors, picks].flat(2)) {
    const modules = hasModules ? [`/${name}:`, `/${name}.js:`, `.${name}:`] : [];
    const imports = packages.flatMap((from) => [`:${name}`, ...modules].map((path) => from + path));
    for (const spelling of [`${global}.${name}`, ...imports])
      if (!UTILITY_FUNCTIONS.has(spelling)) UTILITY_FUNCTIONS.set(spelling, { library, name });
  }
}

/** The library and the function behind `lodash:keys`, `lodash/keys:`, `_.keys` and their like. */
export const utilityFunction = (qualifiedName: string): { library: Utility; name: string } | undefined =>
  UTILITY_FUNCTIONS.get(qualifiedName);

/** Whether a variable has the name that such a library usually gets. */
export const utilityCalled = (variable: string): Utility | undefined =>
  UTILITIES.find(({ global, name }) => variable === global || variable === name);

const PARTS: readonly Part[] = ['keys', 'values', 'entries'];

/** A function that lists an object's keys, values or entries. */
export function enumeratorNamed(name: string): (Source & { part: Part }) | undefined {
  if (Object.hasOwn(BUILT_IN_ENUMERATORS, name)) {
    return { kind: 'keys', label: `${name}()`, part: BUILT_IN_ENUMERATORS[name]! };
  }
  const twin = utilityFunction(name);
  const part = twin && PARTS.find((side) => twin.library.enumerators[side].includes(twin.name));
  return part && { kind: 'keys', label: `${twin.library.global}.${twin.name}()`, part };
}

/** A library function that walks its first argument, which may be an object. */
export function visitorNamed(name: string): Source | undefined {
  const visitor = utilityFunction(name);
  return visitor?.library.visitors.includes(visitor.name)
    ? { kind: 'keys', label: `${visitor.library.global}.${visitor.name}()` }
    : undefined;
}

/** Whether a library function takes items of its first argument by position. */
export function picksByPosition(name: string): boolean {
  const found = utilityFunction(name);
  return found?.library.picks.includes(found.name) ?? false;
}

export const FOR_IN: Source = { kind: 'keys', label: 'for…in' };
export const V_FOR: Source = { kind: 'keys', label: 'v-for over an object' };
export const STRINGIFY: Source = { kind: 'json', label: 'JSON.stringify()' };
export const MAP: Source = { kind: 'collections', label: 'a Map' };
export const SET: Source = { kind: 'collections', label: 'a Set' };
export const PROCESS_ENV: Source = { kind: 'env', label: 'process.env' };
export const NAMESPACE: Source = { kind: 'namespaces', label: "a module's exports" };
export const COMPLETION: Source = { kind: 'completion', label: 'concurrent work' };
export const QUERY: Source = { kind: 'rows', label: 'a query with no ordering' };
export const LIMITED_QUERY: Source = { kind: 'rows', label: 'a query with a limit and no ordering' };
export const RETURNED_ROWS: Source = { kind: 'rows', label: 'the rows of RETURNING' };
export const CHILD_ROWS: Source = { kind: 'rows', label: 'a list that a query builds with no ordering' };
const TIED = 'rows that tie on ';
const BY_CLOCK = ' under a coarser clock';
export const tiedOn = (keys: readonly string[], isByClock: boolean): Source => ({
  kind: 'rows',
  label:
    TIED + keys.map((key) => key.replace(/["`]/g, '').replace(/\s+/g, ' ')).join(', ') + (isByClock ? BY_CLOCK : ''),
});
export const needsCoarseClock = ({ label }: Pick<Source, 'label'>): boolean => label.endsWith(BY_CLOCK);
export const isTie = ({ label }: Pick<Source, 'label'>): boolean => label.startsWith(TIED);
/** The query asks for an order, or its order decides which rows come. To compare without order would hide the fault. */
export const needsSortKey = (source: Pick<Source, 'label'>): boolean =>
  isTie(source) || source.label === LIMITED_QUERY.label;
export const UNORDERED_VIEW: Source = { kind: 'declared', label: 'unordered()' };
export const UNORDERED_FUNCTION = 'orderproof/hash:unordered';
