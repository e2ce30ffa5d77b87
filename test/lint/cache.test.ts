import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { openTable, writeTable } from '../../dist/hash/index.js';
import { lint } from '../../dist/index.js';
import { lintAll } from '../../dist/lint/pool.js';
import { Linter } from '../../dist/lint/linter.js';
import { createProject } from '../support/project.js';

const FILES = {
  'a.js': `import { names } from './lib'; names(o)[0]; list()[0];`,
  'lib/index.js': 'export const names = (o) => Object.keys(o);',
};
const cacheOf = ({ dir }) => join(dir, 'node_modules/.cache/orderproof/lint.table');

test('a cached run gives the cold findings, whatever has changed', async () => {
  const project = createProject(FILES);
  const changes = [
    () => {},
    () => project.write({ 'lib/index.js': 'export const names = (o) => Object.keys(o).sort();' }),
    () => project.write({ 'lib.js': '\nexport const names = (o) => Object.values(o);' }),
    () => project.write({ 'orderproof.config.json': '{ "settings": { "unorderedSources": ["list"] } }' }),
    () => project.write({ 'lib.js': 'broken (' }),
    () => rmSync(join(project.dir, 'lib.js')),
    () => writeFileSync(cacheOf(project), readFileSync(cacheOf(project)).fill(7, 40, 60)),
    () => writeTable(cacheOf(project), [['a.js', '"foreign"']]),
  ];
  const counts = [];
  for (const change of changes) {
    change();
    const cold = await lint({ cwd: project.dir });
    expect(await lint({ cwd: project.dir, cache: true })).toEqual(cold);
    expect(await lint({ cwd: project.dir, cache: true })).toEqual(cold);
    counts.push(cold.findings.length);
  }
  expect(counts).toEqual([1, 0, 1, 2, 1, 1, 1, 1]);
});

test('a hit is taken from the cache, and equal input gives equal bytes', async () => {
  const [one, other] = [createProject(FILES), createProject(FILES)];
  await lint({ cwd: one.dir, cache: true });
  for (const path of ['lib', 'a.js']) await lint({ cwd: other.dir, cache: true, paths: [path] });
  expect(readFileSync(cacheOf(other))).toEqual(readFileSync(cacheOf(one)));

  const table = openTable(cacheOf(one));
  writeTable(
    cacheOf(one),
    table.entries().map(([key, value]) => [key, value.replace('This index', 'Cached')]),
    { comment: table.comment },
  );
  table.close();
  expect((await lint({ cwd: one.dir, cache: true })).findings[0].message).toMatch(/^Cached/);
});

// @ordered: the results must come as the files were given
test('files that are linted on several threads get the results that one thread gives', async () => {
  // The padding keeps the first thread busy until the others have started.
  const padding = 'f(g(1), [2]);\n'.repeat(2000);
  const names = Array.from({ length: 80 }, (_, n) => `f${String(n).padStart(2, '0')}.js`);
  const { dir } = createProject(Object.fromEntries(names.map((name) => [name, `${padding}Object.keys(o)[0];`])));
  const files = names.map((name) => join(dir, name));
  const shared = await lintAll(new Linter({ cwd: dir, tracesInputs: true }), files, 3);
  expect(shared.flatMap(({ findings }) => findings.map(({ file }) => file))).toEqual(names);
  expect(shared).toEqual(await lintAll(new Linter({ cwd: dir, tracesInputs: true }), files, 1));
});

test('a slip in --cache-file overwrites no file of the project', async () => {
  const project = createProject({ ...FILES, Makefile: 'all:' });
  await expect(lint({ cwd: project.dir, cache: true, cacheFile: 'Makefile' })).rejects.toThrow('is no cache');
  expect(project.read('Makefile')).toBe('all:');
});

test('a cached run sees another version of a library that sorts', async () => {
  const project = createProject({
    'a.js': `import glob from 'glob';\nglob.sync('*')[0];\nglob.sync('*', { nosort: true })[0];`,
  });
  const changes = [
    { 'node_modules/glob/package.json': '{ "version": "8.1.0" }' },
    { 'node_modules/glob/package.json': '{ "version": "10.0.0" }' },
    { 'node_modules/glob/package.json': '{ "version": "7.2.3" }' },
  ];
  const lines = [];
  for (const change of changes) {
    project.write(change);
    lines.push((await lint({ cwd: project.dir, cache: true })).findings.map(({ line }) => line));
  }
  expect(lines).toEqual([[3], [2, 3], [3]]);
});
