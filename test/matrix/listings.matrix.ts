import { expect, test } from 'vitest';
import { at, causesOf, createProject } from '../support/project.js';
import { install } from './install.js';

const TREE = { 'tree/a/x.txt': '', 'tree/a/y.txt': '', 'tree/b/z.txt': '', 'tree/c.md': '', 'tree/d.md': '' };
const HEAD = `const assert = require('node:assert/strict'), { test } = require('node:test'), { basename } = require('node:path');
  const names = (paths) => paths.map((entry) => basename(entry.path ?? entry)).join(' ').replace(/\\.\\w+/g, '');\n`;

/** Only the marked lines are confirmed. */
function expectMarkedCauses(packages, source) {
  const project = createProject({ ...TREE, 'a.test.cjs': HEAD + source }, install(...packages));
  const report = project.report('check --runs 6 -- node --test');
  expect(report.problems).toEqual([]);
  expect(Object.keys(causesOf(report)).sort()).toEqual(project.marks.toSorted());
  return { project, report };
}

test.each([
  ['glob@7', 'globby@6'],
  ['glob@8', 'globby@7'],
])('%s and %s sort', (...packages) => {
  const { project, report } = expectMarkedCauses(
    packages,
    `const glob = require('glob'), globby = require('globby');
    test('sync', () => assert.equal(basename(glob.sync('tree/*.md')[0]), 'c.md'));
    test('callback', async () => assert.equal(names(await new Promise((done) => glob('tree/*.md', (_, all) => done(all)))), 'c d'));
    test('nosort', () => assert.equal(basename(glob.sync('tree/*.md', { nosort: true })[0]), 'c.md')); // <-
    test('globby', async () => assert.deepEqual(await globby(['tree/*.md', 'tree/b/*']), ['tree/c.md', 'tree/d.md', 'tree/b/z.txt']));`,
  );
  expect(report.findings.map(({ origin }) => at(origin))).toEqual(project.marks);
});

test('graceful-fs and fs-extra sort the names of an asynchronous readdir', () => {
  const { project, report } = expectMarkedCauses(
    ['graceful-fs@4', 'fs-extra@11'],
    `const graceful = require('graceful-fs'), extra = require('fs-extra');
    test('promise', async () => assert.deepEqual(await extra.readdir('tree/a'), ['x.txt', 'y.txt']));
    test('callback', (_, done) => graceful.readdir('tree/a', (_, all) => done(assert.deepEqual(all, ['x.txt', 'y.txt']))));
    test('sync', () => assert.deepEqual(extra.readdirSync('tree/a'), ['x.txt', 'y.txt'])); // <-`,
  );
  expect(report.findings.map(({ origin }) => at(origin))).toEqual(project.marks);
});

test('later versions do not sort, and walks keep their shape', () => {
  expectMarkedCauses(
    ['glob@10', 'globby@11', 'klaw-sync@7', 'recursive-readdir@2', 'tiny-glob@0.2', 'fast-glob@3'],
    `const { globSync } = require('glob'), globby = require('globby'), klaw = require('klaw-sync'), fg = require('fast-glob');
    const readAll = require('recursive-readdir'), tiny = require('tiny-glob/sync');
    test('glob', () => assert.equal(names(globSync('tree/*.md')), 'd c')); // <-
    test('in one pattern', () => assert.equal(names(globby.sync(['tree/*.md', 'tree/b'])), 'c d z')); // <-
    test('siblings', () => assert.equal(names(klaw('tree/a')), 'x y')); // <-
    test('patterns', () => assert.match(names(globby.sync(['tree/d.md', 'tree/b', '**/a/*.txt', 'tree/*.md'])), /^d z [xy] [xy] c$/));
    test('klaw', () => assert.match(names(klaw('tree')), /a [xy] [xy].*b z|b z.*a [xy] [xy]/));
    test('tiny-glob', () => assert.match(names(tiny('tree/**/*')), /a [xy] [xy].*b z|b z.*a [xy] [xy]/));
    test('recursive-readdir', async () => assert.match(names(await readAll('tree')), /[xy] [xy]/));
    test('fast-glob', () => assert.match(names(fg.sync('tree/**', { onlyFiles: false })), /a.*[xy].*[xy]/));`,
  );
});
