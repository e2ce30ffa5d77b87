// Many assertion libraries look alike. Under each real one, `eslint --fix` must leave a test that passes on the same
// data and fails on damaged data, and that passes on reordered data if it was edited.
import { join } from 'node:path';
import { ESLint } from 'eslint';
import { beforeAll, expect, test } from 'vitest';
import plugin from '../../dist/rules/plugin.js';
import { createProject } from '../support/project.js';
import { install } from './install.js';

const PACKAGES =
  'should@13 expect.js@0.3 uvu@0.5 must unexpected power-assert @hapi/code tape tap@16 ava@6 jasmine chai@4 @playwright/test qunit bun';
let modern;
beforeAll(() => void (modern = install(...PACKAGES.split(' '))));

const DATA = `
const VARIANTS = {
  same: { b: 20, a: 3, c: 3 },
  reordered: { c: 3, a: 3, b: 20 },
  dropped: { b: 20, a: 3 },
  doubled: { b: 20, a: 3, c: 20 },
  retyped: { b: '20', a: 3, c: 3 },
};
const values = (o) => Object.values(o);
const report = (o) => ({ values: Object.values(o) });
`;

/** Each check in a library's own words for deep equality and for identity. */
const checksOf = (deep, same) => ({
  list: deep('values(o)', '[20, 3, 3]'),
  part: deep('report(o)', '{ values: [20, 3, 3] }'),
  json: same('JSON.stringify(o)', `'{"b":20,"a":3,"c":3}'`),
  deepJson: deep('JSON.stringify(o)', `'{"b":20,"a":3,"c":3}'`),
  run: `const v = values(o);\n${[same('v.length', 3), ...[20, 3, 3].map((n, i) => same(`v[${i}]`, n))].join('\n')}`,
});
const chain = (deep, same) => checksOf(...[deep, same].map((words) => (a, b) => `expect(${a}).${words}(${b});`));
const calls = (deep, same) => checksOf(...[deep, same].map((callee) => (a, b) => `${callee}(${a}, ${b});`));
const SHOULD = checksOf(...['eql', 'equal'].map((word) => (a, b) => `void (${a}).should.${word}(${b});`));
const [JEST, CHAI] = [chain('toEqual', 'toBe'), chain('to.eql', 'to.equal')];
const ALL = 'list part json deepJson run';

/** For libraries that throw: prints the checks and variants that pass. */
const throwing = (checks) => `const passed = [];
${Object.entries(checks)
  .map(
    ([name, body]) =>
      `for (const variant of Object.keys(VARIANTS)) {\nconst check = (o) => {\n${body}\n};\ntry { check(VARIANTS[variant]); passed.push('${name}/' + variant); } catch {}\n}`,
  )
  .join('\n')}
for (const name of passed) console.log('ok - ' + name);`;

/** For runners: one test for each check and variant. */
const declaring =
  (declare, parameter = '', end = '') =>
  (checks) =>
    Object.entries(checks)
      .map(
        ([name, body]) =>
          `for (const variant of Object.keys(VARIANTS)) ${declare}('${name}/' + variant, (${parameter}) => {\nconst o = { ...VARIANTS[variant] };\n${body}\n${end}});`,
      )
      .join('\n');

const OWN_EXPECT = `(a) => { const is = (b) => require('assert').deepStrictEqual(a, b); return { toEqual: is, toBe: is, to: { eql: is, equal: is } }; }`;
const TAP = /^ *ok (?:\d+ )?(?:- )?(?:.* › )?(\w+\/\w+)/gm;

const LIBRARIES = {
  chai: { head: `const { expect } = require('chai');`, checks: CHAI, edits: ALL },
  'chai.should': { head: `require('chai').should();`, checks: SHOULD, uses: 'chai', edits: 'list json deepJson' },
  'chai 3': { head: `const { expect } = require('chai');`, checks: CHAI, alone: 'chai@3', edits: 'list' },
  'expect 1': { head: `const expect = require('expect');`, checks: JEST, alone: 'expect@1', edits: 'list' },
  'should.js': { head: `require('should');`, checks: SHOULD, uses: 'should', edits: 'list json deepJson' },
  'should.js beside chai': {
    checks: SHOULD,
    uses: 'should chai',
    command: 'node -r should',
    edits: 'list json deepJson',
  },
  'expect.js': { head: `const expect = require('expect.js');`, checks: CHAI, edits: 'list' },
  'expect.js as a global, beside chai': {
    files: { 'setup.js': `global.expect = require('expect.js');` },
    checks: CHAI,
    uses: 'chai',
    command: 'node -r ./setup.js',
    edits: 'list',
  },
  must: { head: `const expect = require('must');`, checks: CHAI, edits: 'list' },
  unexpected: {
    head: `const expect = require('unexpected');`,
    checks: checksOf(...['to equal', 'to be'].map((words) => (a, b) => `expect(${a}, '${words}', ${b});`)),
    edits: '',
  },
  '@hapi/code': {
    head: `const { expect } = require('@hapi/code');`,
    checks: chain('to.equal', 'to.equal'),
    edits: 'json deepJson run',
  },
  'an expect of its own': { head: `const expect = ${OWN_EXPECT};`, checks: JEST, uses: 'jest', edits: 'list' },
  'a global expect of its own': {
    files: { 'boot.js': `globalThis.expect = ${OWN_EXPECT};`, '.mocharc.yml': 'require: ./boot.js' },
    checks: CHAI,
    uses: 'chai',
    command: 'node -r ./boot.js',
    edits: 'list',
  },
  'an assert of its own': {
    head: `const is = require('assert').deepStrictEqual, assert = { same: is, is };`,
    checks: calls('assert.same', 'assert.is'),
    edits: 'list part',
  },
  'node:assert': {
    head: `const assert = require('assert');`,
    checks: calls('assert.deepEqual', 'assert.strictEqual'),
    edits: ALL,
  },
  'power-assert': {
    head: `const assert = require('power-assert');`,
    checks: calls('assert.deepStrictEqual', 'assert.strictEqual'),
    edits: ALL,
  },
  uvu: { head: `const assert = require('uvu/assert');`, checks: calls('assert.equal', 'assert.is'), edits: ALL },
  Playwright: { head: `const { expect } = require('@playwright/test');`, checks: JEST, edits: ALL },
  'bun:test': {
    head: `const { expect } = require('bun:test');`,
    checks: JEST,
    command:
      "../node_modules/@oven/bun-$(node -p \"process.platform + '-' + process.arch.replace('arm64', 'aarch64')\")/bin/bun",
    edits: 'list json deepJson run',
  },
  Jasmine: {
    head: `jasmine.getEnv().addReporter({ specDone: (spec) => spec.status === 'passed' && console.log('\\nok - ' + spec.description) });`,
    checks: JEST,
    wrap: declaring('it'),
    uses: 'jasmine',
    command: 'jasmine',
    edits: ALL,
  },
  tape: {
    head: `const test = require('tape');\ntest.createStream({ objectMode: true }).on('data', () => {});`,
    checks: calls('t.deepEqual', 't.equal'),
    wrap: declaring('test', 't', `if (t._ok) console.log('ok - ' + t.name);\nt.end();`),
    edits: ALL,
  },
  tap: {
    head: `const tap = require('tap');`,
    checks: calls('t.same', 't.equal'),
    wrap: declaring('tap.test', 't', 't.end();'),
    edits: ALL,
  },
  AVA: {
    head: `const test = require('ava');`,
    checks: calls('t.deepEqual', 't.is'),
    wrap: declaring('test', 't'),
    command: 'ava --tap',
    edits: ALL,
  },
  QUnit: {
    checks: calls('assert.deepEqual', 'assert.strictEqual'),
    wrap: declaring('QUnit.test', 'assert'),
    uses: 'qunit',
    command: 'qunit',
    edits: ALL,
  },
};

test.each(Object.keys(LIBRARIES).sort())('%s', async (name) => {
  const { head = '', checks, wrap = throwing, uses = 'mocha', alone, files, command = 'node', edits } = LIBRARIES[name];
  const devDependencies = Object.fromEntries(uses.split(' ').map((used) => [used, '*']));
  const project = createProject(
    {
      ...files,
      '.git/HEAD': '',
      'package.json': JSON.stringify({ devDependencies }),
      'a.test.js': head + DATA + wrap(checks),
    },
    alone ? install(alone) : modern,
  );
  const passing = () =>
    Array.from(project.run(`${command} a.test.js`).stdout.matchAll(TAP), ([, passed]) => passed).sort();
  const before = passing();
  expect(before).toEqual(expect.arrayContaining(Object.keys(checks).map((check) => `${check}/same`)));

  const eslint = new ESLint({
    cwd: project.dir,
    fix: true,
    overrideConfigFile: true,
    overrideConfig: [
      plugin.configs.recommended,
      { rules: { 'orderproof/no-positional-assertion': ['error', { fix: 'all' }] } },
    ],
  });
  await ESLint.outputFixes(await eslint.lintFiles(join(project.dir, 'a.test.js')));
  const freed = edits
    .split(' ')
    .filter(Boolean)
    .map((check) => `${check}/reordered`);
  expect(passing(), project.read('a.test.js')).toEqual([...before, ...freed].sort());
});
