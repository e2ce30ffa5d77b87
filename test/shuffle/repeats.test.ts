// Repeats in the worker make a verdict cheap. These are the ways in which they could make it wrong.
import { describe, expect, test } from 'vitest';
import { causesOf, createProject } from '../support/project.js';
import { KEPT, shuffle, SWAPPED, testFewStarts } from '../support/repeat-cases.js';

const RUNNERS = { Vitest: 'vitest run --globals', Jest: 'jest', Mocha: "mocha '*.test.js'" };

describe.each(Object.entries(RUNNERS))('%s', (_, command) => {
  testFewStarts(command);

  test('nothing is missed because a cache, a loaded module or a file holds what the first run made', () => {
    const { report, causes } = shuffle(
      command,
      {
        'a.test.js': `let cached; const names = () => (cached ??= Object.keys(${KEPT})); // <-
          it('fills', () => assert.equal(names().length, 2));
          it('cached', () => assert.equal(names()[0], 'b'));`,
        'b.test.js': `const names = Object.keys(${KEPT}); // <-
          it('loaded', () => assert.equal(names[0], 'b'));`,
        'c.test.js': `finally_(() => fs.rmSync('table', { force: true }));
          it('stored', () => {
            const names = Object.keys(${KEPT}); // <-
            if (!fs.existsSync('table')) fs.writeFileSync('table', names.join());
            assert.equal(fs.readFileSync('table', 'utf8'), 'b,a');
          });`,
        'd.test.js': `let names;
          it('leaves', () => void (names = Object.keys(${KEPT}))); // <-
          it('reads', () => assert.equal(names[0], 'b'));`,
      },
      '--runs 2',
    );
    expect([causes, report.problems]).toEqual([{ 0: ['cached'], 1: ['loaded'], 2: ['stored'], 3: ['reads'] }, []]);
  });

  test('no test looks guilty, or broken, for a repeat or for what a failure left behind', () => {
    const { report, causes } = shuffle(
      command,
      {
        'a.test.js': `const rows = [];
          it('inserts', () => { rows.push(...Object.keys(${KEPT})); assert.equal(rows.length, 2); });
          it('counts', () => assert.equal(rows.length, Object.keys(${SWAPPED}).length));
          finally_(() => assert.ok(rows.length <= 2));`,
        'b.test.js': `let isStubbed = false;
          it('picks', () => { isStubbed = true; assert.equal(Object.keys(${SWAPPED})[0], 'a'); isStubbed = false; }); // <-
          it('innocent', () => assert.ok(Object.keys(${SWAPPED}).length === 2 && !isStubbed));`,
      },
      '--runs 2',
    );
    expect([Object.keys(causes), report.problems]).toEqual([['0'], []]);
  });
});

test.each([
  ['Vitest', RUNNERS.Vitest, 'vi', (title, body) => `it('${title}', { retry: 1 }, ${body});`],
  ['Jest', RUNNERS.Jest, 'jest', (title, body) => `jest.retryTimes(1); it('${title}', ${body});`],
])('%s: tests that are concurrent, retried, timed out, counted or under fake timers', (_, command, mocks, retried) => {
  const pause = 'await new Promise((done) => setTimeout(done, 5))';
  const { report, causes } = shuffle(
    command,
    {
      '__snapshots__/c.test.js.snap': `// ${mocks === 'vi' ? 'Vitest' : 'Jest'} Snapshot v1, https://jestjs.io/docs/snapshot-testing
        exports[\`numbered 1\`] = \`2\`; exports[\`numbered 2\`] = \`"b,a"\`;`,
      'a.test.js': `const row = ${KEPT};
        it.concurrent('pairs', async () => { const names = Object.keys(row); ${pause}; assert.deepEqual(Object.values(row), names.map((name) => row[name])); });
        it.concurrent('concurrent', async () => { ${pause}; assert.equal(Object.keys(${KEPT})[0], 'b'); }); // <-`,
      'b.test.js': `let tries = 0;
        ${retried('needs two tries', `() => assert.ok(Object.keys(${KEPT}) && tries++ > 0)`)}
        ${retried('retried', `() => assert.equal(Object.keys(${KEPT})[0], 'b')`)} // <-`,
      'c.test.js': `beforeEach(() => void ${mocks}.useFakeTimers());
        it('numbered', () => {
          expect.assertions(2);
          expect(Object.keys(${KEPT}).length).toMatchSnapshot();
          expect(Object.keys(${KEPT}).join()).toMatchSnapshot(); // <-
        });`,
      'd.test.js': `it('waits', () => new Promise((done) => Object.keys(${KEPT})[0] === 'b' && done()), 300); // <-
        it('after it', () => assert.equal(Object.keys(${KEPT}).length, 2));`,
    },
    '--runs 2',
  );
  expect([causes, report.problems]).toEqual([{ 0: ['concurrent'], 1: ['retried'], 2: ['numbered'], 3: ['waits'] }, []]);
});

test('--no-repeats runs no test twice in a process, and finds the same', () => {
  const { causes, project } = shuffle(
    RUNNERS.Mocha,
    {
      'a.test.js': `let runs = 0; finally_(() => runs > 1 && fs.writeFileSync('twice', ''));
        it('picks', () => assert.equal((runs++, Object.keys(${KEPT})[0]), 'b')); // <-`,
    },
    '--no-repeats',
  );
  expect([causes, 'twice' in project.contents()]).toEqual([{ 0: ['picks'] }, false]);
});

test('Mocha reruns only the tests that it needs', () => {
  const { project, causes } = shuffle(RUNNERS.Mocha, {
    'a.test.js': `it('picks', () => assert.equal(Object.keys(${SWAPPED})[0], 'a')); // <-`,
    'b.test.js': `it('other', () => fs.appendFileSync('../' + require('node:path').basename(__dirname) + '.log', '.'));`,
  });
  expect([causes, project.read(`../${project.dir.split('/').at(-1)}.log`)]).toEqual([{ 0: ['picks'] }, '.']);
});

test('Mocha repeats in the second process that a flag of Node gives it', () => {
  const { report } = shuffle(`${RUNNERS.Mocha} --no-warnings`, {
    'a.test.js': `it('a', () => void Object.keys(${KEPT}));`,
  });
  expect(report).toMatchObject({ status: 0, summary: { runs: 1 } });
});

test.each([
  [RUNNERS.Mocha, ''],
  ['node --test', `const { it } = require('node:test');`],
])('under `%s`, no test is left out that tidies up for another', (command, head) => {
  const project = createProject({
    'package.json': '{}',
    'a.test.js': `const assert = require('node:assert'), fs = require('node:fs'); ${head}
      it('creates', () => { fs.mkdirSync('user'); assert.equal(Object.keys(${SWAPPED})[0], 'a'); }); // <-
      it('removes', () => fs.rmdirSync('user'));`,
  });
  const report = project.report(`shuffle --runs 1 -- ${command}`);
  expect([causesOf(report), report.problems]).toEqual([{ [project.marks[0]]: ['creates'] }, []]);
  expect([project.run(report.findings[0].replay).status, project.run(command).status]).toEqual([1, 0]);
});
