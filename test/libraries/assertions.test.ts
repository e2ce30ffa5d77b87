// Which library an assertion is taken to come from. test/matrix/assertions.matrix.ts runs the real ones.
import { expect, test } from 'vitest';
import { fix } from '../../dist/index.js';
import { createProject } from '../support/project.js';

const CHAIN = `expect(Object.keys(o)).to.eql(['b', 'a']);`;
const SHOULD = `Object.keys(o).should.eql(['b', 'a']);`;
const JEST = `expect(Object.keys(o)).toEqual(['b', 'a']);`;
const JSON_TEXT = `(JSON.stringify(o), '{"b":1,"a":2}');`;
const [SORTED, MEMBERS, BAG, LEFT] = [`['b', 'a'].sort()`, 'have.deep.members', 'bag(', undefined];
const GLOBAL = `globalThis.expect = require('expect.js');`;

test.each([
  [CHAIN, 'chai', MEMBERS],
  [CHAIN, 'cypress jest', MEMBERS],
  [CHAIN, 'vitest', MEMBERS],
  [CHAIN, 'chai expect.js', SORTED],
  [CHAIN, 'mocha', SORTED],
  [CHAIN, 'mocha', MEMBERS, { 'test/setup.js': `Object.assign(global, { expect: require('chai').expect });` }],
  [CHAIN, 'chai', SORTED, { 'test/support/a.js': GLOBAL }],
  [CHAIN, 'chai', SORTED, { '.mocharc.json': '{"require":"tools/boot"}', 'tools/boot.js': GLOBAL }],
  [`import './x.js';\n${CHAIN}`, 'chai', SORTED, { 'test/x.js': `global.expect = (a) => mine(a);` }],
  [`import { expect } from 'chai';\n${CHAIN}`, 'chai expect.js', MEMBERS],
  [
    `import { expect } from 'chai';\n${CHAIN}`,
    'chai',
    SORTED,
    { 'node_modules/chai/package.json': '{"version":"3.5.0"}' },
  ],
  [`import expect from 'expect.js';\n${CHAIN}`, 'chai', SORTED],
  [`import { expect } from './mine.js';\n${JEST}`, 'jest', SORTED],
  [SHOULD, 'chai', MEMBERS],
  [SHOULD, 'chai should', SORTED],
  [SHOULD, 'chai', SORTED, { 'test/mocha.opts': '--require should' }],
  [`import 'should';\n${SHOULD}`, 'chai', SORTED],
  [`Promise.resolve(Object.keys(o)).should.finally.eql(['b', 'a']);`, 'should', LEFT],
  [JEST, 'jest vitest chai', BAG],
  [JEST, 'jest', BAG, { 'test/setup.js': `global.expect = require('chai').expect;` }],
  [JEST, 'jest @types/bun', SORTED],
  [JEST, 'mocha', SORTED],
  [
    `const same = (a, b) => expect(a).toEqual(b);\nsame(Object.keys(o), ['b', 'a']);\nsame(rank(), [1, 2]);`,
    'jest',
    LEFT,
  ],
  [`import { test } from 'vitest';\ntest('a', ({ expect }) => { ${JEST} });`, 'mocha', BAG],
  [`import * as assert from 'uvu/assert';\nassert.is${JSON_TEXT}`, 'uvu', 'assert.equal(JSON.parse'],
  [`import * as assert from 'uvu/assert';\nassert.not.equal(Object.keys(o), ['b', 'a']);`, 'uvu', LEFT],
  [`import assert from 'assert';\nassert.deepEqual${JSON_TEXT}`, 'mocha', 'deepStrictEqual(JSON.parse'],
  [`export const check = (t) => t.equal${JSON_TEXT}`, 'tap', 't.strictSame('],
  [`export const check = (t) => t.equal${JSON_TEXT}`, 'tap tape', LEFT],
])('%s with %s gets %s', async (source, uses, edit, files = {}) => {
  const devDependencies = Object.fromEntries(uses.split(' ').map((name) => [name, '*']));
  const project = createProject({
    'package.json': JSON.stringify({ devDependencies }),
    'test/a.test.js': source,
    ...files,
  });
  await fix({ cwd: project.dir, verify: false });
  expect(project.read('test/a.test.js')).toEqual(edit === LEFT ? source : expect.stringContaining(edit));
});
