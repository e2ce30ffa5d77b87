import { chmodSync, mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { Project } from '../../dist/syntax/project.js';
import { EditedFile } from '../../dist/fix/edited-file.js';
import { fix, mark } from '../../dist/index.js';
import { createProject } from '../support/project.js';

async function fixed(files, options = {}, parent = undefined) {
  const project = createProject(files, parent);
  await fix({ cwd: project.dir, ...options });
  return project.read(Object.keys(files)[0]); // @ordered: the file to repair is written first
}

test.each([
  [
    'quotes, semicolons, line ends and comments',
    `import {a} from "a" // why\r\nexpect(Object.keys(o)).toEqual([\r\n\t"b", // first\r\n\t"a",\r\n])\r\n`,
    `import {a} from "a" // why\r\nimport {bag} from "orderproof/matchers"\r\nexpect(Object.keys(o)).toEqual(bag(\r\n\t"b", // first\r\n\t"a",\r\n))\r\n`,
  ],
  [
    'CommonJS, below the directive',
    `'use strict';\nconst a = require('a');\n\nexpect(Object.keys(o)).toStrictEqual(['b', 'a']);\n`,
    `'use strict';\nconst a = require('a');\nconst { bag } = require('orderproof/matchers');\n\nexpect(Object.keys(o)).toStrictEqual(bag.strict('b', 'a'));\n`,
  ],
  [
    'a docblock that must stay first',
    `/** @jest-${'environment'} node */\nexpect(Object.keys(o)).toEqual(['b', 'a']);\n`,
    `/** @jest-${'environment'} node */\nimport { bag } from 'orderproof/matchers';\nexpect(Object.keys(o)).toEqual(bag('b', 'a'));\n`,
  ],
  [
    'an import to merge, and a name that is taken',
    `import { set } from 'orderproof/matchers';\nconst bag = {};\nexpect(Object.keys(bag)).toEqual(names);\n`,
    `import { set, bag as unorderedBag } from 'orderproof/matchers';\nconst bag = {};\nexpect(Object.keys(bag)).toEqual(unorderedBag.from(names));\n`,
  ],
])('edits fit the file: %s', async (_, before, after) => {
  expect(await fixed({ 'a.test.js': before })).toBe(after);
});

test.each([
  `expect(Object.keys(o)).not.toEqual(['b', 'a']);`,
  `expect(Object.keys(o)[0]).toBe('a');`,
  `const k = Object.values(o); expect(k).toHaveLength(2); expect(k[0]).toBeGreaterThan(1); expect(k[1]).toBeGreaterThan(2);`,
  `const k = Object.keys(o); expect(k[0]).toBe('a'); expect(k[1]).toBe('b');`,
  `expect(JSON.stringify(o, null, 1)).toBe('{\\n "a": 1,\\n "b": 2\\n}');`,
  `const r = Object.values(o); expect(r).toHaveLength(2); expect(r[0].version).toBe('2'); expect(r[1].version).toBe('1');`,
  `test('a', () => { expect.assertions(3); const k = Object.keys(o); expect(k.length).toBe(2); expect(k[0]).toBe('a'); expect(k[1]).toBe('b'); });`,
  `test('lists in order', () => expect(require('fs').readdirSync('.')).toEqual(['a', 'b']));`,
])('leaves %s to a person, with a reason', async (source) => {
  const project = createProject({ 'a.test.js': source });
  const { findings, fixes } = await fix({ cwd: project.dir });
  expect([project.read('a.test.js'), fixes]).toEqual([source, []]);
  expect(findings[0].reason).toMatch(/^[A-Z].{30,}\.$/);
});

test('without orderproof installed it sorts copies, with toSorted only where the target has it', async () => {
  const bare = mkdtempSync(join(tmpdir(), 'orderproof-bare-'));
  onTestFinished(() => rmSync(bare, { recursive: true }));
  const source = {
    'a.test.ts': `declare const sizes: Record<string, 1 | 20>, wanted: number[];\nconst got = Object.values(sizes);\nexpect(got).toEqual(wanted);`,
  };
  const targeting = (target) =>
    fixed({ ...source, 'tsconfig.json': `{ "compilerOptions": { "target": "${target}", "types": [] } }` }, {}, bare);
  expect(await targeting('es2020')).toContain(
    'expect(got.slice().sort((a, b) => a - b)).toEqual(wanted.slice().sort((a, b) => a - b));',
  );
  expect(await targeting('es2023')).toContain('expect(got.toSorted((a, b) => a - b))');
});

test.each([
  [
    `import { readdir } from 'fs/promises';\nwriteFile('x', (await readdir('.')).join());`,
    `(await readdir('.')).sort().join()`,
  ],
  [
    `const csv = (rows) => [Object.keys(rows[0]), ...rows.map((row) => Object.values(row))];`,
    `(row) => Object.keys(rows[0]).map((key) => row[key]))`,
  ],
  [
    `const cells = Object.values(row);\nObject.keys(row).sort().map((name, i) => [name, cells[i]]);`,
    `[name, row[name]]`,
  ],
  [
    `const same = (a, b) => JSON.stringify(a) === JSON.stringify(b);`,
    `JSON.stringify(a, sortKeysReplacer) === JSON.stringify(b, sortKeysReplacer)`,
  ],
  [
    `const put = (q, v) => store.put(JSON.stringify(q), v), get = (q) => store.get(JSON.stringify(q));`,
    `store.put(JSON.stringify(q, sortKeysReplacer), v), get = (q) => store.get(JSON.stringify(q, sortKeysReplacer))`,
  ],
  [`users.sort((a, b) => a.name > b.name);`, `(a, b) => a.name > b.name ? 1 : a.name < b.name ? -1 : 0`],
  [`words.sort((a, b) => a.length < b.length);`, `(a, b) => b.length - a.length`],
])('product code changes only with --product: %s', async (source, part) => {
  expect(await fixed({ 'a.js': source })).toBe(source);
  const project = createProject({ 'a.js': source });
  expect((await fix({ cwd: project.dir, product: true })).findings).toEqual([]);
  expect(project.read('a.js')).toContain(part);
  expect(project.read('a.js')).not.toContain('orderproof');
});

test('--dry-run changes nothing, and git applies its diff', () => {
  const source = `\uFEFFexpect(Object.keys(o)).toEqual(['b', 'a'])\r\n// no line end`;
  const project = createProject({ 'sub dir/é.test.js': source });
  const { stdout } = project.run('orderproof fix --dry-run');
  expect(project.read('sub dir/é.test.js')).toBe(source);
  project.write({ 'fix.diff': stdout });
  expect(project.run('git init -q . && git apply fix.diff').status).toBe(0);
  expect(project.report('lint').findings).toEqual([]);
});

test('mark adds one comment for a statement, once', async () => {
  const project = createProject({
    'a.js': `function f(o) {\n  // @ts-expect-error why\n  return Object.keys(o)[0];\n}\n`,
  });
  const marking = (...places) => mark({ cwd: project.dir, places, reason: 'the first\nwins' });
  expect([await marking('a.js:3:10', 'a.js:3'), await marking('a.js:4')]).toEqual([1, 0]);
  expect(project.read('a.js')).toBe(
    `function f(o) {\n  // @ordered: the first wins\n  // @ts-expect-error why\n  return Object.keys(o)[0];\n}\n`,
  );
  await expect(marking('a.js:99')).rejects.toThrow('a.js: has no statement on line 99');
});

test('a write keeps the mode, and spares a file that someone edited meanwhile', () => {
  const { dir } = createProject({ 'a.js': 'old' });
  const path = join(dir, 'a.js');
  chmodSync(path, 0o755);
  const file = new EditedFile(new Project().open(path));
  file.write('ours');
  writeFileSync(path, 'theirs');
  expect(() => file.write('ours again')).toThrow('was edited while orderproof ran');
  expect([readFileSync(path, 'utf8'), statSync(path).mode & 0o777, readdirSync(dir).length]).toEqual([
    'theirs',
    0o755,
    2,
  ]);
});

test('a write that runs out of room leaves the old file whole', () => {
  const source = `expect(Object.keys(o)).toEqual(['b', 'a']);\n// ${'x'.repeat(9000)}`;
  const project = createProject({ 'a.test.js': source });
  expect(project.run('ulimit -f 4; orderproof fix')).toMatchObject({
    status: 1,
    stdout: expect.stringContaining('cannot be written (EFBIG)'),
  });
  expect([project.read('a.test.js'), readdirSync(project.dir).length]).toEqual([source, 2]);
});

test.each([
  "expect(Object.keys(o), `key order mismatch at ${path}`).toEqual(['a', 'b']);",
  "assert.deepStrictEqual(Object.keys(o), ['a', 'b'], 'keeps insertion order');",
])('an assertion whose message is about order is left to a person: %s', async (assertion) => {
  const project = createProject({
    'a.test.js': `import assert from 'node:assert';\ntest('a', () => { ${assertion} });`,
  });
  expect(await fix({ cwd: project.dir })).toMatchObject({
    fixes: [],
    findings: [{ reason: expect.stringContaining('message speaks of order') }],
  });
});
