import { expect, test } from 'vitest';
import { createProject } from '../support/project.js';

const HEAD = `import assert from 'node:assert/strict';\nimport { test } from 'node:test';\n`;

test('what the linter cannot see is found from the values, one assertion after another', () => {
  const project = createProject({
    'lib.js': `import { EventEmitter } from 'node:events';
      export function audit(o) {
        const events = new EventEmitter(), seen = [];
        events.on('key', (key) => seen.push({ key }));
        for (const key in o) events.emit('key', key);
        return JSON.parse(JSON.stringify({ seen, steps: ['read', 'write'] }));
      }`,
    'a.test.js': `${HEAD}import { audit } from './lib.js';
test('audits', () => {
  assert.deepEqual(audit({ a: 1, b: 2 }), { seen: [{ key: 'a' }, { key: 'b' }], steps: ['read', 'write'] });
  assert.deepEqual(audit({ a: 1, b: 2 }).seen, [{ key: 'a' }, { key: 'b' }]);
});
test('picks', () => assert.equal(audit({ a: 1, b: 2 }).seen[0].key, 'a'));`,
  });
  expect(project.report('lint').findings).toEqual([]);
  const { fixes, findings } = project.report('fix --relax-pinned -- node --test');
  expect(fixes).toMatchObject([{ verified: true }, { verified: true }]);
  expect(project.read('a.test.js')).toContain(`{ seen: bag({ key: 'a' }, { key: 'b' }), steps: ['read', 'write'] }`);
  expect(findings).toMatchObject([
    { status: 'confirmed', tests: [{ name: 'picks' }], reason: expect.stringContaining('picks one item') },
  ]);
});

test('a repair that breaks a test or a type is taken back alone, and one that no test runs is not verified', () => {
  const partial = `const keys = Object.keys({ a: 1, b: 2, c: 3, d: 4 });\n  assert.equal(keys[0], 'a');\n  assert.equal(keys[1], 'b');`;
  const mistyped = `export const csv = (rows: { a: 1; b: 2 }[]) => [Object.keys(rows[0]), ...rows.map((row) => Object.values(row))];`;
  const project = createProject({
    'a.test.js': `${HEAD}test('whole', () => assert.deepEqual(Object.keys({ a: 1, b: 2 }), ['a', 'b']));\ntest('part', () => {\n  ${partial}\n});`,
    'b.spec.js': `${HEAD}assert.deepEqual(Object.keys({ a: 1, b: 2 }), ['a', 'b']);`,
    'csv.ts': mistyped,
  });
  const { fixes, findings } = project.report('fix --product -- node --test a.test.js');
  expect(fixes.map(({ file, verified }) => `${file} ${verified}`)).toEqual(['a.test.js true', 'b.spec.js false']);
  expect([project.read('csv.ts'), project.read('a.test.js').includes(partial)]).toEqual([mistyped, true]);
  expect(findings.map(({ reason }) => reason)).toEqual([
    expect.stringMatching(/taken back, because "part" then fails/),
    expect.stringMatching(/taken back, because it adds a type error/),
  ]);
});

test('a sort in the product that breaks a test elsewhere is found by halving, and the test is relaxed instead', () => {
  const project = createProject({
    'lib.js': `import fs from 'node:fs';\nexport const list = () => fs.readdirSync('.');\nexport const longest = (words) => words.sort((a, b) => a.length < b.length);`,
    'a.test.js': `${HEAD}import fs from 'node:fs';\nimport { list, longest } from './lib.js';
test('lists', (t) => {
  t.mock.method(fs, 'readdirSync', () => ['b', 'a']);
  assert.deepEqual(list(), ['b', 'a']);
});
test('keeps the words', () => assert.equal(longest(['a', 'bb']).length, 2));`,
  });
  expect(project.report('fix --product -- node --test').fixes.map(({ title }) => title)).toEqual([
    'Compare with bag()',
    'Return a number from the comparator',
  ]);
  expect(project.read('lib.js')).toContain(`fs.readdirSync('.');`);
});

test('ten assertions of a test are repaired at once, with six starts of Mocha at most', () => {
  const assertions = Array.from(
    { length: 10 },
    (_, n) => `assert.deepEqual(names({ a${n}: 1, b: 2 }), ['a${n}', 'b']);`,
  );
  const project = createProject({
    'lib.js': `export const names = (o) => JSON.parse(JSON.stringify(Object.keys(o)));`,
    'test/a.js': `import assert from 'node:assert';\nimport { names } from '../lib.js';\nit('names', () => {\n${assertions.join('\n')}\n});`,
    'test/b.js': `it('is left alone', () => {});`,
  });
  const { fixes, findings, summary } = project.report('fix -- mocha');
  expect([fixes, findings]).toMatchObject([assertions.map(() => ({ verified: true })), []]);
  expect(summary.runs).toBeLessThanOrEqual(6);
});

test('values from load time and from a cache are watched in fresh processes', () => {
  const project = createProject({
    'lib.js': `const copy = (list) => JSON.parse(JSON.stringify(list));
      export const loaded = copy(Object.keys({ a: 1, b: 2 }));
      let kept;
      export const cached = () => (kept ??= copy(Object.keys({ c: 1, d: 2 })));`,
    'test/a.js': `import assert from 'node:assert';\nimport { cached, loaded } from '../lib.js';
      it('loads', () => { assert.deepEqual(loaded, ['a', 'b']); });
      it('caches', () => { assert.deepEqual(cached(), ['c', 'd']); });`,
  });
  expect(project.report('fix -- mocha')).toMatchObject({
    fixes: [{ verified: true }, { verified: true }],
    findings: [],
  });
});

test('a repair is verified under tape, which names no files', () => {
  const project = createProject({
    'a.test.cjs': `const test = require('tape');
test('lists', (t) => {
  t.deepEqual(Object.keys({ a: 1, b: 2 }), ['a', 'b']);
  t.end();
});`,
  });
  expect(project.report('fix -- tape a.test.cjs')).toMatchObject({
    status: 0,
    fixes: [{ verified: true }],
    findings: [],
  });
});
