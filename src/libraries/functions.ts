import { utilityFunction } from './sources.js';
import { TEST_LIBRARIES } from './testing/index.js';
import type { Effect } from './utilities/utility.js';

/** Array methods whose callback runs once for each item, with the position of the item among its parameters. */
export const ITEM_CALLBACKS: ReadonlyMap<string, number> = new Map([
  ...'forEach map flatMap filter find findLast findIndex findLastIndex some every'
    .split(' ')
    .map((name) => [name, 0] as const),
  ['reduce', 1],
  ['reduceRight', 1],
]);

const BUILT_IN_EFFECTS: ReadonlyMap<string, Effect> = new Map([
  ['Object.freeze', 'keeps'],
  ['Object.seal', 'keeps'],
  ['structuredClone', 'keeps'],
  ['Promise.resolve', 'keeps'],
  ['Object.fromEntries', 'builds-object'],
]);

const EFFECTS: readonly Effect[] = ['keeps', 'sorts', 'maps', 'filters', 'builds-object'];

export function effectOf(name: string): Effect | undefined {
  const found = utilityFunction(name);
  return found
    ? EFFECTS.find((effect) => found.library.effects[effect].includes(found.name))
    : BUILT_IN_EFFECTS.get(name);
}

const MOCK_MAKERS = TEST_LIBRARIES.flatMap(({ mockMakers = [] }) => mockMakers);
const MOCK_MAKER = new RegExp(`(?:^|[:.])(?:${MOCK_MAKERS.join('|').replaceAll('.', '[.:]')})$`);

export const createsMock = (name: string): boolean => MOCK_MAKER.test(name);

/** String methods that leave the pieces of a text in their order. */
export const TEXT_TRANSFORMS: ReadonlySet<string> = new Set(
  'trim trimStart trimEnd toLowerCase toUpperCase replace replaceAll padStart padEnd normalize concat toString'.split(
    ' ',
  ),
);

/** Tags that only indent or colour the text of their template. */
export const TEXT_TAG = /^(?:dedent|outdent|endent|stripIndents?|oneLine|codeBlock|chalk(?:\.\w+)*|String\.raw)$/;

/** Globals whose chains run one command after another. Cypress has a `then`, but it is not a promise's. */
export const COMMAND_QUEUES: readonly string[] = ['cy'];
