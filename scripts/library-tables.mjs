// Writes the tables of docs/libraries.md from the descriptions in src/libraries. Build first.
import { readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { format, resolveConfig } from 'prettier';
import { CONCURRENCY_LIBRARIES } from '../dist/libraries/concurrency/index.js';
import { DATABASES } from '../dist/libraries/databases/index.js';
import { FILE_LIBRARIES } from '../dist/libraries/files/index.js';
import { TEST_LIBRARIES } from '../dist/libraries/testing/index.js';
import { UTILITIES } from '../dist/libraries/utilities/index.js';

export const PAGE = fileURLToPath(new URL('../docs/libraries.md', import.meta.url));

const code = (names) => [...new Set(names)].map((name) => (name ? `\`${name}\`` : 'the default export')).join(', ');
const table = (head, rows) => [head, head.map(() => '-'), ...rows].map((row) => `| ${row.join(' | ')} |`).join('\n');

const WALKS = {
  'folders-first': 'a folder comes before what is in it',
  'shallow-first': 'entries nearer to the top come first',
  'depth-first': 'what is in a folder follows it in one piece',
};

function promised({ walk, sortsUnless, keepsPatternOrder }) {
  const parts = [
    sortsUnless ? `sorted, unless \`${sortsUnless}\` is set` : WALKS[walk],
    keepsPatternOrder && 'patterns keep their order',
  ];
  return parts.filter(Boolean).join(', and ');
}

function listingRows({ name, listings, basis }) {
  return listings.map(({ functions, older = [], ...promise }, index) => {
    const later = listings.slice(index + 1).flatMap((listing) => listing.functions);
    const versions = older.map((version) => `up to ${version.upToMajor}: ${promised(version)}`);
    const own = functions.filter((name) => !later.includes(name));
    return [name, code(own), [promised(promise), ...versions].join('; '), index === 0 ? basis : ''];
  });
}

const shuffled = ({ calls, builders, driver, isOnDriver, testedOn }) =>
  calls || builders || driver || isOnDriver ? `yes; tested on ${testedOn ?? 'no real engine'}` : 'no';

const TABLES = {
  databases: table(
    ['library', 'from', 'order is open for', 'shuffled', 'basis'],
    DATABASES.map((db) => [db.name, code(db.packages), db.leavesOpen, shuffled(db), db.basis]),
  ),
  files: table(['library', 'functions', 'what stays', 'basis'], FILE_LIBRARIES.flatMap(listingRows)),
  concurrency: table(
    ['library', 'from', 'runs work side by side', 'basis'],
    CONCURRENCY_LIBRARIES.map(({ name, packages, runners = [], pool, joins = [], basis }) => [
      name,
      code(packages),
      [
        ...(pool?.submits.map((method) => (method ? `\`pool.${method}\`` : '`pool(task)`')) ?? []),
        code([...runners.flatMap(({ functions }) => functions), ...joins]),
      ]
        .filter(Boolean)
        .join(', '),
      basis,
    ]),
  ),
  utilities: table(
    ['library', 'from', "follow an object's order", 'basis'],
    UTILITIES.map(({ name, packages, enumerators: { keys, values, entries }, visitors, basis }) => [
      name,
      code(packages),
      code([...keys, ...values, ...entries, ...visitors]),
      basis,
    ]),
  ),
  testing: table(
    ['library', 'from', 'strict deep equality', 'mocks'],
    TEST_LIBRARIES.map(({ name, packages, assertions = [], context = {}, mockMakers = [] }) => [
      name,
      code(packages),
      code([...assertions, context].flatMap(({ deepEquality }) => deepEquality ?? [])),
      code(mockMakers),
    ]),
  ),
};

/** The page with each `<!-- table: name -->` followed by its current table. */
export async function withTables(page) {
  const filled = page.replace(
    /(<!-- table: (\w+) -->\n)\n(?:\|.*\n)*/g,
    (_, mark, name) => `${mark}\n${TABLES[name]}\n\n`,
  );
  return format(filled, { ...(await resolveConfig(PAGE)), filepath: PAGE });
}

if (process.argv[1] === fileURLToPath(import.meta.url))
  writeFileSync(PAGE, await withTables(readFileSync(PAGE, 'utf8')));
