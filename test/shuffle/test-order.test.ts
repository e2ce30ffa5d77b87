import { expect, test } from 'vitest';
import { causesOf, createProject } from '../support/project.js';

const ORDERED_TESTS = `const assert = require('node:assert');
  const clock = { now: () => 1 };
  let session;
  it('reads the clock', () => assert.equal(clock.now(), 1));
  it('adds', () => assert.equal(1 + 1, 2));
  describe('later', () => {
    it('signs in', () => void (session = {})); // <-
    it('trims', () => assert.equal(' a'.trim(), 'a'));
    it('has a session', () => assert.ok(session));
    it('mocks the clock', () => void (clock.now = () => 2)); // <-
  });`;

test.each([
  ['vitest run --globals', ORDERED_TESTS, 'reads the clock'],
  ['jest', ORDERED_TESTS, 'reads the clock'],
  ['node --test', `const { describe, it } = require('node:test'); ${ORDERED_TESTS}`, 'reads the clock'],
  // Mocha runs a suite's own tests before its inner suites, so the victim needs a suite too.
  [
    'mocha a.test.cjs',
    ORDERED_TESTS.replace(/it\('reads.*/, (line) => `describe('first', () => { ${line} });`),
    'first > reads the clock',
  ],
])('--tests under `%s` names the polluter, and the test that a brittle one needs', (command, source, victim) => {
  const project = createProject({ 'a.test.cjs': source });
  const report = project.report(`shuffle --tests -- ${command}`);
  expect(causesOf(report)).toEqual({ [project.marks[0]]: ['later > has a session'], [project.marks[1]]: [victim] });
  expect(report.findings.map(({ replay }) => project.run(replay).status)).toEqual([1, 1]);
});

test.each(['node a.test.js', 'node plain.js'])('--tests says that it cannot reorder under `%s`', (command) => {
  const files = { 'a.test.js': `import { test } from 'node:test'; test('a', () => {});`, 'plain.js': '' };
  const report = createProject(files).report(`shuffle --tests -- ${command}`);
  expect(report).toMatchObject({ status: 2, problems: [{ message: expect.stringContaining('were not reordered') }] });
});

test('a hook of one Mocha file that pollutes the next is named, and the replay passes once that is cured', () => {
  const head = `const assert = require('node:assert'), clock = require('../clock.cjs');`;
  const polluter = (cure) => `${head} describe('late', () => {
    before(() => void (clock.now = 2)); ${cure} // <-
    it('is late', () => assert.equal(clock.now, 2));
  });`;
  const project = createProject({
    'clock.cjs': 'exports.now = 1;',
    'test/a.cjs': `${head} describe('early', () => { before(() => assert.equal(clock.now, 1)); it('starts', () => {}); });`,
    'test/b.cjs': polluter(''),
  });
  const report = project.report('shuffle --tests -- mocha');
  expect(causesOf(report)).toEqual({ [project.marks[0]]: ['early'] });
  const [{ source, replay }] = report.findings;
  expect([source, project.run(replay).status]).toEqual(['the before hook of "late"', 1]);
  project.write({ 'test/b.cjs': polluter('after(() => void (clock.now = 1));') });
  expect(project.run(replay).status).toBe(0);
  expect(project.report('shuffle --tests -- mocha')).toMatchObject({ status: 0, summary: { runs: 4 } });
});

test("what Mocha's --file puts first stays first", () => {
  const project = createProject({
    'seed.cjs': `describe('seed', () => it('signs in', () => void (globalThis.session = {})));`,
    'test/a.cjs': `describe('shop', () => it('has a session', () => require('node:assert').ok(globalThis.session)));`,
  });
  expect(project.report('shuffle --tests -- mocha --file seed.cjs')).toMatchObject({
    status: 0,
    summary: { tests: 2 },
  });
});
