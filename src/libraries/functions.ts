import { lodashFunction } from './sources.js';

/** Array methods whose callback runs once for each item, with the position of the item among its parameters. */
export const ITEM_CALLBACKS: ReadonlyMap<string, number> = new Map([
  ...'forEach map flatMap filter find findLast findIndex findLastIndex some every'
    .split(' ')
    .map((name) => [name, 0] as const),
  ['reduce', 1],
  ['reduceRight', 1],
]);

/** What a library function does with the order of its first argument. */
export type Effect = 'keeps' | 'sorts' | 'maps' | 'filters' | 'builds-object';

const BUILT_IN_EFFECTS: ReadonlyMap<string, Effect> = new Map([
  ['Object.freeze', 'keeps'],
  ['Object.seal', 'keeps'],
  ['structuredClone', 'keeps'],
  ['Promise.resolve', 'keeps'],
  ['Object.fromEntries', 'builds-object'],
]);

const LODASH_EFFECTS: ReadonlyMap<string, Effect> = new Map([
  ['clone', 'keeps'],
  ['cloneDeep', 'keeps'],
  ['compact', 'keeps'],
  ['uniq', 'keeps'],
  ['uniqBy', 'keeps'],
  ['sortBy', 'sorts'],
  ['orderBy', 'sorts'],
  ['map', 'maps'],
  ['filter', 'filters'],
  ['fromPairs', 'builds-object'],
]);

export const effectOf = (name: string): Effect | undefined =>
  BUILT_IN_EFFECTS.get(name) ?? LODASH_EFFECTS.get(lodashFunction(name) ?? '');

export const createsMock = (name: string): boolean =>
  /(?:^|[:.])(?:(?:vi|jest|mock)\.(?:fn|spyOn|method)|sinon[.:](?:spy|stub|fake)|jasmine\.createSpy)$/.test(name);

/** String methods that leave the pieces of a text in their order. */
export const TEXT_TRANSFORMS: ReadonlySet<string> = new Set(
  'trim trimStart trimEnd toLowerCase toUpperCase replace replaceAll padStart padEnd normalize concat toString'.split(
    ' ',
  ),
);
