import { expect, test } from 'vitest';
import { causesOf, createProject } from '../support/project.js';

const FILES = {
  'package.json': '{}',
  'node_modules/table/index.js': `exports.columns = (row) => { const all = []; for (const key in row) all.push(key); return all; };
    exports.members = (set) => [...set];
    exports.frozen = (row) => Object.freeze({ ...row });`,
  'user.json': '{ "id": 1, "profile": { "name": "kit", "role": "admin" } }',
};

const SOUND = `const assert = require('node:assert'), { columns, frozen, members } = require('table'), user = require('./user.json');
  const make = () => ({ x: 1, y: 2 });
  test('a fixture', () => assert.deepEqual(columns(user.profile), Object.keys(user.profile)));
  class Point { x = 1; y = 2; agrees() { assert.deepEqual(columns(this), Object.keys(this)); } }
  const ORIGIN = Object.freeze({ at: Object.freeze({ x: 0, y: 0 }) });
  test('frozen', () => assert.deepEqual(columns(ORIGIN.at), Object.keys(ORIGIN.at)));
  test('frozen by a dependency', () => { const row = frozen(make()); assert.deepEqual(columns(row), Object.keys(row)); });
  test('an instance', () => { const point = new Point(); assert.deepEqual(columns(point), Object.keys(point)); });
  test('this', () => new Point().agrees());
  test('objects as keys', () => { const all = new Set(); all.add({ a: 1 }).add({ b: 2 }); assert.deepEqual(members(all), [...all]); });
  test('one after another', () => {
    const first = make(), second = {}, tags = new Set();
    second.p = second.q = 1;
    tags.add('a').add('b');
    assert.equal(String(new URLSearchParams(first)), Object.entries(first).map((pair) => pair.join('=')).join('&'));
    assert.deepEqual(columns(second), Object.keys(second));
    assert.deepEqual(members(tags), [...tags]);
  });\n`;

test.each([
  ['node --test', "const { test } = require('node:test');"],
  ['jest', ''],
])('under `%s`, a test that compares two readings of one object is not accused', (command, head) => {
  const project = createProject({
    ...FILES,
    'a.test.js': `${head}${SOUND}
      test('two objects', () => { const one = make(), other = make(); assert.deepEqual(columns(one), Object.keys(other)); }); // <-
      test('written', () => { const row = make(); columns(row); assert.deepEqual(Object.keys(row), ['x', 'y']); }); // <-
      test('written and frozen', () => { const row = Object.freeze(new Point()); columns(row); assert.deepEqual(Object.keys(row), ['x', 'y']); }); // <-
      test('written objects', () => { const all = new Set(); all.add([1]).add([2]); members(all); assert.deepEqual([...all], [[1], [2]]); }); // <-`,
  });
  const report = project.report(`shuffle --runs 2 -- ${command}`);
  expect(causesOf(report)).toEqual({
    [project.marks[0]]: ['two objects'],
    [project.marks[1]]: ['written'],
    [project.marks[2]]: ['written and frozen'],
    [project.marks[3]]: ['written objects'],
  });
  expect(report.problems).toEqual([]);
});

test('nor is it repaired', () => {
  const source = `const { test } = require('node:test');${SOUND}`;
  const project = createProject({ ...FILES, 'a.test.js': source });
  const report = project.report('fix -- node --test');
  expect([report.fixes, causesOf(report), report.summary.tests]).toEqual([[], {}, 7]);
  expect(project.read('a.test.js')).toBe(source);
});
