import { expect, test } from 'vitest';
import { causesOf, createProject } from '../support/project.js';

const CJS = { 'package.json': '{}' };
const FIELDS = `Object.keys({ name: 1, mail: 2, city: 3 }).join(' ')`;
const withScripts = (scripts, rest = {}) => ({ 'package.json': JSON.stringify({ scripts, ...rest }) });
const NODE_TEST = `const { test } = require('node:test'), assert = require('node:assert'), fs = require('node:fs');\n`;
const BRITTLE = `${NODE_TEST}test('joins', () => assert.equal(${FIELDS}, 'name mail city')); // <-`;

/** The cause is found, and no file differs from what the plain run left. */
function expectCauseAndNoTrace(project, command, names) {
  const before = project.contents();
  const report = project.report(`shuffle --runs 2 -- ${command}`);
  expect(report.problems).toEqual([]);
  expect(causesOf(report)).toEqual({ [project.marks[0]]: names });
  expect(project.contents()).toEqual(before);
}

test('Jest writes no snapshot and no report, however its options are given', () => {
  const project = createProject({
    'package.json': JSON.stringify({
      jest: { collectCoverage: true, testResultsProcessor: './processor.js', testSequencer: './sequencer.js' },
    }),
    'processor.js': `module.exports = (results) => (require('node:fs').writeFileSync('processed', String(Date.now())), results);`,
    // The second file needs the first, which only the project's own sequencer knows.
    'sequencer.js': `module.exports = class { sort(tests) { return tests.toSorted((a, b) => (a.path < b.path ? 1 : -1)); } cacheResults() {} };`,
    'b.test.js': `it('first', () => { process.stdout.ran = true; });`,
    'a.test.js': `it('second', () => expect(process.stdout.ran ?? ${FIELDS}).toBe(true));`,
    'c.test.js': `it('shows', () => expect(${FIELDS}).toMatchSnapshot()); // <-
      it('throws', () => { for (const name of ['a', 'b']) expect(() => { throw new Error(name); }).toThrowErrorMatchingSnapshot(); });`,
  });
  const command = 'jest -i --update-snapshot --json --output-file=out.json';
  expect(project.run(command).status).toBe(0);
  const snapshots = '__snapshots__/c.test.js.snap';
  project.write({ [snapshots]: `${project.read(snapshots)}\nexports[\`gone 1\`] = \`1\`;\n` });
  expectCauseAndNoTrace(project, `${command} --watch-all`, ['shows']);
});

test('Vitest writes no report, and accuses no file of the snapshots that a failure left unused', () => {
  const project = createProject({
    'a.test.js': `const names = Object.keys({ name: 1, mail: 2, city: 3 }); // <-
      it('numbers', () => { for (const name of names) expect(name).toMatchSnapshot(); });
      it('throws', () => { for (const name of names) expect(() => { throw new Error(name); }).toThrowErrorMatchingSnapshot(); });`,
  });
  const command = 'vitest run --globals --update --no-coverage --reporter junit --outputFile=x.xml';
  expect(project.run(command).status).toBe(0);
  expectCauseAndNoTrace(project, command, ['numbers', 'throws']);
});

test.each([
  '--test --watch --test-reporter junit --test_reporter_destination=x.xml --experimental-test-coverage',
  '--watch a.test.js',
])('`node %s` ends, and writes no report', (flags) => {
  expectCauseAndNoTrace(createProject({ ...CJS, 'a.test.js': BRITTLE }), `node ${flags}`, ['joins']);
});

test('what a build or a test writes in a shuffled order is written again in the plain one', () => {
  const project = createProject({
    ...withScripts({
      pretest: 'npm run build',
      build: 'node build.js early',
      test: 'node build.js late && node --test',
    }),
    'build.js': `require('node:fs').writeFileSync(process.argv[2], ${FIELDS});`,
    'a.test.js': `${NODE_TEST}test('writes', () => fs.writeFileSync('written', ${FIELDS}));
      test('reads what was built before the tests', () => assert.equal(fs.readFileSync('early', 'utf8'), 'name mail city'));`,
  });
  expect(project.run('npm test').status).toBe(0);
  const before = project.contents();
  expect(project.report('shuffle')).toMatchObject({ status: 0, findings: [], problems: [] });
  expect(project.contents()).toEqual(before);
});

test('what follows the tests in a script never takes a failing suite for a passing one', () => {
  const project = createProject({
    ...withScripts({ test: 'node --test && touch passed' }),
    'a.test.js': BRITTLE,
    'c.test.js': `${NODE_TEST}test('fails', () => assert.fail());`,
  });
  const report = project.report('shuffle --runs 2');
  expect(Object.keys(causesOf(report)).sort()).toEqual(project.marks);
  expect(report.problems).toMatchObject([{ file: 'c.test.js' }]);
  expect(project.contents()).not.toHaveProperty('passed');
});

test.each([
  [{ test: 'node --test', posttest: 'orderproof shuffle --runs 2' }, 'npm test'],
  [{ test: 'node --test && orderproof --runs 2' }, 'npm test'],
  [{ test: 'orderproof lint src && orderproof shuffle -- node --test' }, 'orderproof shuffle --runs 2'],
  [
    { test: 'npm run unit && npm run order', unit: 'node --test', order: 'orderproof --runs 2 -- npm run test' },
    'npm test',
  ],
])('a test script may start orderproof: %j', (scripts, command) => {
  // A loop would be ended here, at its third turn.
  const bounded = `[ "$DEPTH" != xx ] && export DEPTH=x$DEPTH && ${scripts.test}`;
  const project = createProject({
    ...withScripts({ ...scripts, test: bounded }),
    'a.test.js': BRITTLE,
    'src/a.js': '',
  });
  const { status, stdout } = project.run(command);
  expect([status, stdout.match(/orderproof replay/g)?.length]).toEqual([1, 1]);
  expect(stdout).not.toContain('by itself');
});
