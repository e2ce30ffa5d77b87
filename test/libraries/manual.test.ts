import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { PAGE, withTables } from '../../scripts/library-tables.mjs';

const page = readFileSync(PAGE, 'utf8');

test('the tables of the manual are current; if not, run `npm run docs:libraries`', async () => {
  expect(await withTables(page)).toBe(page);
  expect(await withTables(page.replace(/^\| Knex .*\n/m, ''))).toBe(page);
});

test.each(['databases', 'files', 'utilities', 'testing'])('every description in %s is in its index', (folder) => {
  const read = (file) => readFileSync(`src/libraries/${folder}/${file}`, 'utf8');
  const described = readdirSync(`src/libraries/${folder}`).filter((file) =>
    /^ {2}packages: (?!readonly)/m.test(read(file)),
  );
  expect(described).not.toEqual([]);
  expect(described.filter((file) => !read('index.ts').includes(`./${file.replace(/ts$/, 'js')}`))).toEqual([]);
  expect(page).toContain(`<!-- table: ${folder} -->`);
});
