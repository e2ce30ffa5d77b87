// Behind each kind of rewrite, the data is reordered, which must pass, and damaged, which must still fail.
import { expect, test } from 'vitest';
import { createProject } from '../support/project.js';

const DATA = `
const variants = {
  same: { b: 20, a: 3, c: 3 },
  reordered: { c: 3, a: 3, b: 20 },
  dropped: { b: 20, a: 3 },
  added: { b: 20, a: 3, c: 3, d: 3 },
  altered: { b: 20, a: 3, z: 4 },
};
const o = variants[process.env.VARIANT] ?? variants.same;
// A duplicate takes the place of another item, so that the length stays.
const twice = (list) => (process.env.VARIANT === 'duplicated' ? list.map((item, i) => (i === 1 ? list[i - 1] : item)) : list);
const keys = () => twice(Object.keys(o));
const values = () => twice(Object.values(o));
const entries = () => twice(Object.entries(o));
const rows = () => entries().map(([id, n]) => ({ id, n }));
const report = () => ({ rows: rows(), top: ['x', 'y'] });
const json = () => JSON.stringify(process.env.VARIANT === 'duplicated' ? { b: 20, a: 20, c: 3 } : o);
`;
const ROWS = `[{ id: 'b', n: 20 }, { id: 'a', n: 3 }, { id: 'c', n: 3 }]`;

const JEST_STYLE = [
  `expect(keys()).toEqual(['b', 'a', 'c']);`,
  `expect(values()).toStrictEqual([20, 3, 3]);`,
  `expect(entries()).toEqual([['b', 20], ['a', 3], ['c', 3]]);`,
  `const wanted = Object.freeze(${ROWS}); expect(rows()).toEqual(wanted);`,
  `expect(report()).toStrictEqual({ rows: ${ROWS}, top: ['x', 'y'] });`,
  `expect(report()).toMatchObject({ rows: [{ id: 'b' }, { id: 'a' }, { id: 'c' }] });`,
  `await expect(Promise.resolve(keys())).resolves.toEqual(['b', 'a', 'c']);`,
  `expect(json()).toBe('{"b":20,"a":3,"c":3}');`,
  `expect(keys().join('|')).toBe('b|a|c');`,
  `const k = keys(); expect(k).toHaveLength(3);\nexpect(k[0]).toBe('b');\nexpect(k[1]).toBe('a');\nexpect(k[2]).toBe('c');`,
  `const r = rows(); expect(r.length).toBe(3); ${['b', 'a', 'c'].map((id, i) => `expect(r[${i}].id).toBe('${id}'); expect(r[${i}].n).toBe(${i ? 3 : 20});`).join(' ')}`,
  `expect(keys()).toMatchInlineSnapshot(\`\n[\n  "b",\n  "a",\n  "c",\n]\n\`);`,
  `expect(values()).toMatchSnapshot();`,
];

const OTHER_STYLES = [
  `assert.deepStrictEqual(values(), [20, 3, 3], 'why');`,
  `assert.deepStrictEqual(report(), { rows: ${ROWS}, top: ['x', 'y'] });`,
  `assert.strictEqual(json(), '{"b":20,"a":3,"c":3}');`,
  `const k = keys(); assert.equal(k.length, 3); assert.equal(k[0], 'b'); assert.equal(k[1], 'a'); assert.equal(k[2], 'c');`,
  `t.assert.deepStrictEqual(rows(), ${ROWS});`,
  `expect(rows()).to.deep.equal(${ROWS});`,
  `expect(report()).to.eql({ rows: ${ROWS}, top: ['x', 'y'] });`,
  `keys().should.eql(['b', 'a', 'c']);`,
  `chaiAssert.deepEqual(values(), [20, 3, 3]);`,
];

const SUITES = {
  jest: {
    head: '',
    cases: JEST_STYLE,
    passing: (output) => JSON.parse(output).numPassedTests,
    command: 'jest --ci --json',
    files: {
      '__snapshots__/a.test.cjs.snap':
        '// Jest Snapshot v1, https://jestjs.io/docs/snapshot-testing\n\nexports[`case 12 1`] = `\n[\n  20,\n  3,\n  3,\n]\n`;\n',
    },
  },
  'node:test': {
    head: `const assert = require('node:assert'), { test } = require('node:test'), { assert: chaiAssert, expect, should } = require('chai'); should();`,
    cases: OTHER_STYLES,
    passing: (output) => Number(/^# pass (\d+)/m.exec(output)[1]),
    command: 'node --test --test-reporter=tap',
  },
};

test.each([
  ['jest', 'bag'],
  ['jest', 'sort'],
  ['node:test', 'bag'],
  ['node:test', 'sort'],
])('%s, --style %s', (runner, style) => {
  const { head, cases, passing, command, files } = SUITES[runner];
  const project = createProject({
    ...files,
    'a.test.cjs':
      head + DATA + cases.map((body, n) => `test('case ${n}', async (${head && 't'}) => {\n${body}\n});`).join('\n'),
  });
  const { findings, problems, fixes } = project.report(`fix --style ${style}`);
  expect({ findings, problems, count: fixes.length }).toEqual({ findings: [], problems: [], count: cases.length });

  const variants = ['same', 'reordered', 'dropped', 'added', 'duplicated', 'altered'];
  const passed = variants.map((VARIANT) => passing(project.run(command, { VARIANT }).stdout));
  expect(passed, project.read('a.test.cjs')).toEqual([cases.length, cases.length, 0, 0, 0, 0]);
  expect(project.report(`fix --style ${style}`).fixes).toEqual([]);
});
