import { rmSync } from 'node:fs';
import { join, relative } from 'node:path';
import { expect, test } from 'vitest';
import { selectFiles } from '../../dist/api/selection.js';
import { createProject } from '../support/project.js';

const COMMIT = 'git add . && git -c user.name=t -c user.email=t@example.com commit -qm start';

function committed(files) {
  const project = createProject(files);
  project.run(`git init -q . && ${COMMIT}`);
  return project;
}

const selected = ({ dir }, whenRun) =>
  selectFiles({ cwd: dir, changed: true }, whenRun).files.map((file) => relative(dir, file));

test('--changed works before the first commit, and sees imports that have comments in them', () => {
  const project = createProject({
    'lib.js': 'export const names = (o) => Object.keys(o);',
    'a.js': `const { names } = await import(/* lazy */ './lib.js'); names(o)[0];`,
    'b.js': `const word = 'from'; import { names } from './lib.js'; names(o)[0];`,
  });
  project.run('git init -q . && git add .');
  expect(project.report('lint --changed').findings).toHaveLength(2);
  project.run('git -c user.name=t -c user.email=t@example.com commit -qm start && echo >> lib.js');
  expect(project.report('lint --changed')).toMatchObject({ summary: { filesChanged: 1, filesLinted: 3 } });
});

test('--changed covers changed files and those that import them', () => {
  const project = createProject({
    'lib.cjs': 'exports.names = (o) => Object.keys(o).sort();',
    'index.cjs': `module.exports = require('./lib.cjs');`,
    'a.test.cjs': `const { names } = require('./index.cjs'); require('node:test')('a', () => names({ a: 1, b: 2 })[0]);`,
    'b.test.cjs': `require('node:test')('b', () => Object.keys({ a: 1, b: 2 })[0]);`,
  });
  project.run(
    'git init -q . && git add . && git -c user.name=t -c user.email=t@example.com commit -qm start && git tag start',
  );
  expect(project.report('--changed -- node --test')).toMatchObject({
    status: 0,
    summary: { filesChanged: 0, filesLinted: 0 },
  });
  project.write({ 'lib.cjs': 'exports.names = (o) => Object.keys(o);' });
  project.run('git -c user.name=t -c user.email=t@example.com commit -qam unsort');
  expect(project.report('--changed start -- node --test')).toMatchObject({
    findings: [{ file: 'a.test.cjs' }],
    summary: { filesLinted: 3, tests: 1 },
  });
  expect(project.run('orderproof lint --changed nowhere')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('nowhere'),
  });
});

test('a test is run, but not linted, where it is unclear what it loads', () => {
  const project = committed({
    '.gitignore': 'dist',
    'src/lib.js': '',
    'dist/lib.js': '',
    'alias.test.js': `import '@/lib.js';`,
    'built.test.js': `import './dist/lib.js';`,
    'computed.test.js': 'await import(`./src/${name}.js`);',
    'other.test.js': `import 'vitest'; import 'node:fs'; await import('./other.js'); // taken from "a book"`,
    'other.js': '',
  });
  project.write({ 'notes.md': '' });
  expect(selected(project, true)).toEqual([]);
  project.write({ 'src/lib.js': ';' });
  expect(selected(project, false)).toEqual(['src/lib.js']);
  expect(selected(project, true)).toEqual(['alias.test.js', 'built.test.js', 'computed.test.js', 'src/lib.js']);
});

test('a deleted file affects its importers, also when their import now leads elsewhere', () => {
  const project = committed({ 'lib.js': '', 'lib/index.js': '', 'a.js': `import './lib';`, 'b.js': '' });
  rmSync(join(project.dir, 'lib.js'));
  expect(selected(project)).toEqual(['a.js']);
});

test('a new commit in a submodule affects its files and their importers', () => {
  const project = createProject({ 'sub/lib.js': '', 'a.js': `import './sub/lib.js';`, 'b.js': '' });
  project.run(`cd sub && git init -q . && ${COMMIT} && cd .. && git init -q . && ${COMMIT}`);
  project.run(`cd sub && echo >> lib.js && ${COMMIT}`);
  expect(selected(project)).toEqual(['a.js', 'sub/lib.js']);
});

test('a baseline that has lost an entry affects every file, and one that has grown none', () => {
  const project = committed({ 'orderproof-baseline.jsonl': 'one\n', 'a.js': '' });
  project.write({ 'orderproof-baseline.jsonl': 'one\ntwo\n' });
  expect(selected(project)).toEqual([]);
  project.write({ 'orderproof-baseline.jsonl': '' });
  expect(selected(project)).toEqual(['a.js']);
});

test.each(['vitest run --globals', 'jest --setupFiles ./setup.js', 'node --require ./setup.js --test'])(
  'under `%s`, a change that reaches a set-up file runs every test',
  (command) => {
    const declare = command.startsWith('node') ? `require('node:test')` : 'test';
    const project = committed({
      'package.json': '{}',
      'vitest.config.mjs': `export default { test: { setupFiles: './setup.js' } };`,
      'setup.js': `require('./lib.js');`,
      'lib.js': '',
      'a.test.js': `${declare}('a', () => {});`,
      'b.test.js': `${declare}('b', () => {});`,
    });
    const testsRun = () => project.report(`shuffle --changed -- ${command}`).summary.tests;
    project.write({ 'a.test.js': `${declare}('new', () => {});` });
    expect(testsRun()).toBe(1);
    project.write({ 'lib.js': ';' });
    expect(testsRun()).toBe(2);
  },
);

test('with --changed, a command that is judged by its exit status still fails', () => {
  const project = committed({ 'check.js': '' });
  project.write({ 'check.js': `if (Object.keys({ a: 1, b: 2 })[0] !== 'a') process.exit(1);` });
  expect(project.report('shuffle --changed --runs 2 -- node check.js').findings).toMatchObject([
    { status: 'confirmed' },
  ]);
});
