import { expect, test } from 'vitest';
import { causesOf, createProject } from '../support/project.js';

const HEAD = `const assert = require('node:assert/strict'); const { before, test } = require('node:test');\n`;
const shuffle = (source, flags = '') => {
  const project = createProject({ 'a.test.cjs': HEAD + source });
  return { project, marks: project.marks, report: project.report(`shuffle ${flags} -- node --test`) };
};

test('several causes for one test, a cause that needs two sites, and causes at load and in hooks', () => {
  const { marks, report, project } = shuffle(`
    const atLoad = Object.keys({ a: 1, b: 2 }); // <-
    let inHook;
    before(() => (inHook = Object.values({ a: 1, b: 2 }))); // <-
    test('both', () => assert.deepEqual([atLoad, inHook], [['a', 'b'], [1, 2]]));
    test('either will do', () => {
      const first = Object.keys({ c: 1, d: 2 })[0]; // <-
      const second = Object.keys({ c: 1, d: 2 })[0];
      assert.ok(first === 'c' || second === 'c');
    });`);
  expect(causesOf(report)).toEqual({ [marks[0]]: ['both'], [marks[1]]: ['both'], [marks[2]]: ['either will do'] });
  expect(report.findings.flatMap(({ together = [] }) => together)).toMatchObject([{ line: 9 }]);
  for (const { replay } of report.findings) expect(project.run(replay).status).toBe(1);
});

test('keys and values of one object are never blamed for being apart', () => {
  const { marks, report } = shuffle(`
    const row = { id: 7, name: 'kit', role: 'admin' };
    const keys = () => Object.keys(row);
    const values = () => Object.values(row);
    const first = () => Object.entries(row)[0][0]; // <-
    const copy = (names = keys(), cells = values()) => Object.fromEntries(names.map((name, i) => [name, cells[i]]));
    test('copies and picks', () => assert.deepEqual([copy(), first()], [row, 'id']));`);
  expect(causesOf(report)).toEqual({ [marks[0]]: ['copies and picks'] });
});

test('a test that is broken through a cache is traced to the site that filled it', () => {
  const { marks, report } = shuffle(`
    let cached;
    const names = () => (cached ??= Object.keys({ a: 1, b: 2 })); // <-
    test('fills', () => assert.deepEqual(names(), ['a', 'b']));
    test('reads', () => assert.deepEqual([Object.keys({ c: 1, d: 2 }).length, names()], [2, ['a', 'b']]));`);
  expect(causesOf(report)).toEqual({ [marks[0]]: ['fills', 'reads'] });
});

test('reruns do not grow with the number of tests or causes', () => {
  const suite = (count) =>
    Array.from(
      { length: count },
      (_, n) =>
        `test('t${n}', () => { Object.keys({ x: 1, y: 2 }).length;\n assert.equal(Object.keys({ a: 1, b: 2 })[0], 'a'); }); // <-`,
    ).join('\n');
  const [few, many] = [4, 32].map((count) => shuffle(suite(count), '--runs 2'));
  expect(Object.keys(causesOf(many.report)).sort()).toEqual(many.marks.toSorted());
  expect(many.report.summary.runs).toBeLessThanOrEqual(few.report.summary.runs * 2);
});

test('what is meant is left alone: a title about order, a marked assertion, a marked half of a pair', () => {
  const { marks, report } = shuffle(`
    const names = () => Object.keys({ a: 1, b: 2 });
    test('keeps insertion order', () => assert.deepEqual(names(), ['a', 'b']));
    test('is documented', () => {
      // @ordered: the README promises it
      assert.deepEqual(names(), ['a', 'b']);
    });
    test('pairs', () => {
      const row = { a: 'a', b: 'b' };
      const header = Object.keys(row); // @ordered: as the sheet has them
      assert.deepEqual(Object.values(row), header);
    });
    const files = () => require('node:fs').readdirSync(__dirname); // <-
    test('lists files in alphabetical order', () => assert.deepEqual(files(), ['a.test.cjs', 'package.json']));`);
  expect(causesOf(report)).toEqual({ [marks[0]]: ['lists files in alphabetical order'] });
  expect(report).toMatchObject({
    problems: [],
    findings: [{ risk: 'unspecified', message: expect.stringContaining('fault is in the product') }],
  });
});

test('a test that trips over what a test about order left behind is not accused', () => {
  const { report } = shuffle(
    `
    let isStubbed = false;
    test('keeps insertion order', () => { isStubbed = true; assert.equal(Object.keys({ a: 1, b: 2 })[0], 'a'); isStubbed = false; });
    test('innocent', () => assert.ok(!isStubbed));`,
    '--runs 2',
  );
  expect(report).toMatchObject({ status: 0, summary: { sitesShuffled: 1 } });
});

test('a spent budget gives an honest partial result', () => {
  const { report } = shuffle(`test('picks', () => assert.equal(Object.keys({ a: 1, b: 2 })[0], 'a'));`, '--budget 0');
  expect(report).toMatchObject({
    status: 2,
    findings: [],
    problems: [
      { message: expect.stringContaining('This report is partial') },
      { message: expect.stringContaining('the time budget ended the search') },
    ],
  });
});

test('under node:test, a cause inside a test is found and replayed without the rest of its file', () => {
  const { report, project } = shuffle(`
    test('brittle', () => assert.deepEqual(Object.keys({ a: 1, b: 2 }), ['a', 'b']));
    test('sound', () => assert.equal(Object.keys({ a: 1, b: 2 }).length, 2));`);
  const [{ replay, tests }] = report.findings;
  expect(tests).toMatchObject([{ file: 'a.test.cjs', name: 'brittle' }]);
  expect(replay).toContain('--in-test');
  expect(project.run(replay).status).toBe(1);
});
