import { expect, test } from 'vitest';
import { causesOf, createProject } from '../support/project.js';
import { install, node } from './install.js';

// Jest and Vitest start with the largest file, and node:test with the first by name.
const PADDING = `// ${'-'.repeat(400)}`;

function expectOneCause(project, command, victim, source) {
  const report = project.report(`shuffle --tests -- ${command}`);
  expect(report.problems).toEqual([]);
  expect(causesOf(report)).toEqual({ [project.marks[0]]: [victim] });
  expect(report.findings[0].source).toBe(source);
  expect(project.run(report.findings[0].replay).status).toBe(1);
}

const FOLDER = `const assert = require('node:assert'), fs = require('node:fs');`;
const RESET = { 'package.json': '{}', 'reset.js': `require('node:fs').rmSync('data', { force: true });` };

test.each([
  ['node --test --test-concurrency=1', [node(20)]],
  ['node --test --test-concurrency=1', [node(22)]],
  ['node --test --test-concurrency=1', [node(24)]],
  ['jest -i', ['jest@30']],
])('`%s` with %j: a file that leaves data for the next is named', (command, packages) => {
  const head = command.startsWith('node') ? `${FOLDER} const { describe, it } = require('node:test');` : FOLDER;
  const files = {
    ...RESET,
    'package.json': JSON.stringify({ scripts: { test: `node reset.js && ${command}` } }),
    'a.test.js': `${head} it('starts empty', () => assert.ok(!fs.existsSync('data'))); ${PADDING}`,
    'b.test.js': `${head} describe('store', () => {
      it('adds', () => {});
      it('saves', () => fs.writeFileSync('data', '')); // <-
      it('trims', () => {});
    });`,
  };
  expectOneCause(createProject(files, install(...packages)), 'npm test', 'starts empty', 'the test "store > saves"');
});

test('data that only a later file clears away does not make the victim look flaky', () => {
  const head = `${FOLDER} const { it } = require('node:test');`;
  const files = {
    'a.test.cjs': `${head} it('starts empty', () => assert.ok(!fs.existsSync('data')));`,
    'b.test.cjs': `${head} it('saves', () => fs.writeFileSync('data', '')); // <-`,
    'c.test.cjs': `${head} it('clears', () => fs.rmSync('data', { force: true }));`,
  };
  const project = createProject(files, install(node(22)));
  expectOneCause(project, 'node --test --test-concurrency=1', 'starts empty', 'the test "saves"');
});

test('data that the search itself leaves behind is not blamed on the next test tried', () => {
  const head = `${FOLDER} const { it } = require('node:test');`;
  const files = {
    'a.test.cjs': `${head} it('clears', () => fs.rmSync('data', { force: true }));`,
    'b.test.cjs': `${head} it('starts empty', () => assert.ok(!fs.existsSync('data')));`,
    'c.test.cjs': `${head} it('adds', () => {}); it('trims', () => {}); it('joins', () => {});
      it('saves', () => fs.writeFileSync('data', '')); // <-
      it('splits', () => {});`,
  };
  const project = createProject(files, install(node(22)));
  expectOneCause(project, 'node --test --test-concurrency=1', 'starts empty', 'the test "saves"');
});

test.each([3, 4])('Vitest %i without isolation: top-level code that pollutes is named', (major) => {
  const head = `import { expect, test } from 'vitest'; import { clock } from './clock.js';`;
  const files = {
    'clock.js': 'export const clock = { now: 1 };',
    'a.test.js': `${head} test('is early', () => expect(clock.now).toBe(1)); ${PADDING}`,
    'b.test.js': `${head} clock.now = 2; // <-
      test('is late', () => expect(clock.now).toBe(2));`,
  };
  const project = createProject(files, install(`vitest@${major}`, 'vite@7'));
  expectOneCause(
    project,
    'vitest run --no-isolate --no-file-parallelism',
    'is early',
    'the top-level code of b.test.js',
  );
  expect(project.report('shuffle --tests -- vitest run')).toMatchObject({ status: 0 });
});
