import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { createProject } from '../support/project.js';

const cases = { 'cases.cjs': readFileSync('fixtures/matchers/host-cases.cjs', 'utf8') };
const AS_ESM = `import * as matchers from 'orderproof/matchers'; import * as hash from 'orderproof/hash'; import vm from 'node:vm';`;
const AS_CJS = `const matchers = require('orderproof/matchers'), hash = require('orderproof/hash'), vm = require('node:vm');`;

test('Vitest, as ESM and as CommonJS', () => {
  const run = '({ test, expect, mock: vi.fn, vm, matchers, hash });';
  const { status, output } = createProject({
    ...cases,
    'a.test.mjs': `${AS_ESM} import cases from './cases.cjs'; cases${run}`,
    'b.test.cjs': `${AS_CJS} require('./cases.cjs')${run}`,
  }).run('vitest run --globals');
  expect(output).toMatch(/Tests +12 passed/);
  expect(status).toBe(0);
});

test('Jest, as ESM and as CommonJS', () => {
  const run = '({ test, expect, mock: jest.fn, vm, matchers, hash });';
  const { status, output } = createProject({
    ...cases,
    'a.test.mjs': `${AS_ESM} import { jest } from '@jest/globals'; import cases from './cases.cjs'; cases${run}`,
    'b.test.cjs': `${AS_CJS} require('./cases.cjs')${run}`,
  }).run('jest', { NODE_OPTIONS: '--experimental-vm-modules' });
  expect(output).toMatch(/Tests: +12 passed/);
  expect(status).toBe(0);
});

const PLAIN_CASES = `
  const { assertMatches, bag, chaiPlugin } = matchers;
  chai.use(chaiPlugin);
  it('asserts', () => {
    assertMatches({ ids: Object.keys(hash.unordered({ a: 1, b: 2 })) }, { ids: bag('a', 'b') });
    assert.throws(() => assertMatches({ ids: [1, 1] }, { ids: bag(1, 2) }), (error) =>
      error instanceof assert.AssertionError && error.message === 'value.ids does not match bag(1, 2): 1 missing, 1 extra\\n  missing: 2\\n  extra: 1');
    assert.deepStrictEqual(hash.lockKeys({ a: 1 }), { a: 1 });
  });
  it('extends chai', () => {
    chai.expect({ ids: [2, 1] }).to.deep.equal({ ids: bag(1, 2) }).and.to.have.property('ids');
    chai.expect([2, 2]).not.to.eql(bag(1, 2));
    chai.assert.deepEqual([2, 1], bag(1, 2));
    chai.expect(hash.lockKeys({ a: 1 })).to.eql({ a: 1 });
    assert.throws(() => chai.expect([2]).to.eql(bag(1, 2)), (error) => error instanceof chai.AssertionError && /missing: 1/.test(error.message));
    assert.throws(() => chai.expect([1, 2]).not.to.eql(bag(1, 2)), /should not/);
    assert.throws(() => chai.expect([2, 1]).to.eql([1, 2]), chai.AssertionError);
  });`;

test.each([
  ['mocha', /4 passing/, '', ''],
  ['node --test', /pass 4/, `import { it } from 'node:test';`, `const { it } = require('node:test');`],
])('%s, as ESM and as CommonJS', (command, summary, esm, cjs) => {
  const { status, output } = createProject({
    'test/a.mjs': `${AS_ESM} ${esm} import assert from 'node:assert'; import * as chai from 'chai'; ${PLAIN_CASES}`,
    'test/b.cjs': `${AS_CJS} ${cjs} const assert = require('node:assert'), chai = require('chai'); ${PLAIN_CASES}`,
  }).run(command);
  expect(output).toMatch(summary);
  expect(status).toBe(0);
});

test.each(['vitest run --globals', 'jest'])('under `%s`, one wrong field in 200 items takes a few lines', (command) => {
  const { output } = createProject({
    'a.test.cjs': `const { bag } = require('orderproof/matchers');
      const wanted = Array.from({ length: 200 }, (_, id) => ({ id, name: 'user' + id, role: 'reader' }));
      const users = wanted.map((user) => (user.id === 77 ? { ...user, role: 'admin' } : user)).reverse();
      test('whole', () => expect(users).toEqual(bag.from(wanted)));
      test('called', () => { const spy = (globalThis.vi ?? jest).fn(); spy(users); expect(spy).toHaveBeenCalledWith(bag.from(wanted)); });
      test('nested', () => expect({ users }).toEqual({ users: bag.from(wanted) }));`,
  }).run(command);
  expect(output).toContain('.role is "admin", and should be "reader"');
  expect(output).toMatch(/- +"role": "reader",\s+\+ +"role": "admin"/);
  expect(output.split('\n').length).toBeLessThan(120);
});

test('the types compile under both runners and both module systems', () => {
  const uses = `
    import { assertMatches, bag, set } from 'orderproof/matchers';
    import { compareValues, lockKeys, unordered } from 'orderproof/hash';
    const expected: { ids: number[] } = { ids: bag.strict.from([1]) };
    expect({ ids: [1] }).toMatchObject({ ids: set(1) });
    expect([1]).toStrictEqual(bag(1));
    expect(mocks.fn((ids: number[]) => ids)).toHaveBeenCalledWith(bag(1));
    assertMatches(unordered([1]).sort(compareValues), expected);
    lockKeys({ a: 1 }, ['a', 'b']).b = 2;
    // @ts-expect-error a number is no list
    bag.from(1);`;
  const project = createProject({
    'a.mts': `import { expect, vi as mocks } from 'vitest'; import { use } from 'chai'; import { chaiPlugin } from 'orderproof/matchers'; use(chaiPlugin); ${uses}`,
    'b.cts': `import { expect, jest as mocks } from '@jest/globals'; ${uses}`,
  });
  expect(project.run('tsc --noEmit --strict --skipLibCheck --module nodenext a.mts b.cts')).toMatchObject({
    status: 0,
    output: '',
  });
});

test('the light entries load no parser, compiler or analysis', () => {
  const { stdout } = createProject({}).run(
    `node -p "require('orderproof/matchers'); require('orderproof/hash'); Object.keys(require.cache).join('\\n')"`,
  );
  expect(stdout).toContain('matchers');
  expect(
    stdout
      .trim()
      .split('\n')
      .filter((file) => !/dist.(matchers|hash)/.test(file)),
  ).toEqual([]);
});
