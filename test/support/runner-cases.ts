import { readdirSync } from 'node:fs';
import { expect } from 'vitest';
import { causesOf, createProject } from './project.js';

const BODY = `
const names = (o) => { const all = []; for (const key in o) all.push(key); return all; }; // <-
const count = (map) => [...map.keys()].length;`;

export const LIBRARY = {
  esm: `${BODY}\nexport { names, count };`,
  cjs: `${BODY}\nmodule.exports = { names, count };`,
  ts: `enum Unused { A }\ninterface Gap {\n  between: Unused;\n}${BODY.replace('(o)', '(o: object)').replace('(map)', '(map: Map<number, number>)').replace('all = []', 'all: string[] = []')}\nexport { names, count };`,
};

export const SUITE = `
describe('lib', () => {
  it('names', () => assert.equal(names({ a: 1, b: 2 }).join(), 'a,b'));
  it('counts', () => assert.equal(count(new Map([[1, 1], [2, 2]])), 2));
});`;
export const imports = (from) => `import assert from 'node:assert'; import { count, names } from '${from}';`;
export const requires = (from) => `const assert = require('node:assert'), { count, names } = require('${from}');`;

/** The one order-dependent test is found and traced, its replay fails, and the project is as it was. */
export function expectOneCause(
  files,
  command,
  { name = 'lib > names', flags = '', env = {}, plainEnv = env, parent } = {},
) {
  const project = createProject(files, parent);
  const listing = () =>
    readdirSync(project.dir, { recursive: true })
      .filter((path) => !/^(node_modules|coverage)/.test(path))
      .sort();
  const before = listing();
  const report = project.report(`shuffle --runs 2 ${flags}${command ? ` -- ${command}` : ''}`, env);
  expect(report.problems).toEqual([]);
  expect(causesOf(report)).toEqual({ [project.marks[0]]: [name] });
  expect(project.run(report.findings[0].replay, env).status).toBe(1);
  expect(listing()).toEqual(before);
  // Nothing instrumented may linger in a cache.
  expect(project.run(command ?? 'npm test', plainEnv).status).toBe(0);
  return report;
}
