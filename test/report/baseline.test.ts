import { lstatSync, renameSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { format } from 'prettier';
import { expect, test } from 'vitest';
import { lint, shuffle } from '../../dist/index.js';
import { compareWithBaseline } from '../../dist/report/baseline/compare.js';
import { at, createProject } from '../support/project.js';

const BASELINE = 'orderproof-baseline.jsonl';
const twin = (name) => `function ${name}(o) { return Object.keys(o)[0]; }\n`;

/** A project whose lint findings are all accepted. */
async function accepted(files, options = {}) {
  const project = createProject(files);
  const run = (more) => lint({ cwd: project.dir, ...more });
  const { baseline } = await run({ ...options, updateBaseline: true });
  expect(baseline.accepted).toBeGreaterThan(0);
  return { ...project, lint: run };
}

test('of two findings that are written alike the new one is reported, even if a merge has doubled the entry', async () => {
  const project = await accepted({ 'a.js': twin('old') });
  project.write({ 'a.js': twin('added') + twin('old'), [BASELINE]: project.read(BASELINE).repeat(2) });
  expect((await project.lint()).findings.map(at)).toEqual(['a.js:1']);
  expect((await project.lint({ baseline: false })).findings).toHaveLength(2);
});

test('an entry survives Prettier, and the renaming of its file, but not a copy of it', async () => {
  const source = `expect(Object.values(o) as ${'Long'.repeat(12)}[] | ${'Wide'.repeat(20)}[]).toEqual([.5, 1.50, 0XFF, 1E3, 5., /a/ig]);`;
  const project = await accepted({ 'a.ts': source });
  project.write({ 'a.ts': await format(source, { parser: 'typescript' }) });
  expect(project.read('a.ts')).toMatch(/\n\s+\| Long[^]*0\.5/);
  renameSync(join(project.dir, 'a.ts'), join(project.dir, 'b.ts'));
  expect(await project.lint()).toMatchObject({ findings: [], baseline: { accepted: 1, stale: [] } });
  project.write({ 'a.ts': source });
  expect((await project.lint()).findings).toMatchObject([{ file: 'b.ts' }]);
});

test('an accepted incidental order does not accept an unspecified one', async () => {
  const source = (origin) => `const names = ${origin};\nnames[0];`;
  const project = await accepted({ 'a.js': source('Object.keys(o)') });
  project.write({ 'a.js': source(`require('fs').readdirSync('.')`) });
  expect((await project.lint()).findings).toMatchObject([{ risk: 'unspecified' }]);
});

test.each([
  ['without --strict', { 'a.js': `use(Object.keys(o).sort((a, b) => a.length - b.length));` }, { strict: true }, {}],
  [
    'while an imported file does not parse',
    {
      'a.js': `import { names } from './lib.js'; names(o)[0];`,
      'lib.js': 'export const names = (o) => Object.keys(o);',
    },
    {},
    { 'lib.js': 'const = ;' },
  ],
])('nothing is pruned %s', async (_, files, options, change) => {
  const project = await accepted(files, options);
  const before = project.read(BASELINE);
  project.write(change);
  expect(await project.lint({ pruneBaseline: true })).toMatchObject({ baseline: { accepted: 0, stale: [] } });
  expect(project.read(BASELINE)).toBe(before);
});

test('a test that is skipped keeps its entry, and one that is removed loses it', async () => {
  const suite = (declare) => `const { test } = require('node:test'); test('other', () => {});
    ${declare}("it's first", () => require('node:assert').equal(Object.keys({ a: 1, b: 2 })[0], 'a'));`;
  const project = createProject({ 'a.test.cjs': suite('test') });
  const run = async (options) =>
    (await shuffle({ cwd: project.dir, command: ['node', '--test'], ...options })).baseline;
  expect(await run({ updateBaseline: true, runs: 2 })).toMatchObject({ accepted: 1 });
  project.write({ 'a.test.cjs': suite('test.skip') });
  expect((await run()).stale).toEqual([]);
  project.write({ 'a.test.cjs': suite('test').split('\n')[0] });
  expect((await run()).stale).toMatchObject([{ test: "it's first" }]);
});

test('an entry whose file is gone is pruned only by a run that would meet it under a new name', async () => {
  const project = await accepted({ 'src/a.js': twin('a'), 'other/b.js': '' });
  renameSync(join(project.dir, 'src/a.js'), join(project.dir, 'src/b.js'));
  expect((await project.lint({ paths: ['other'] })).baseline.stale).toEqual([]);
  project.write({ 'src/b.js': '' });
  expect((await project.lint({ paths: ['src/*.js'] })).baseline.stale).toMatchObject([{ file: 'src/a.js' }]);
});

test('a cause is not stale to a lint, to another seed, without its dependency, or while its computed title is skipped', async () => {
  const suite = (declare) => `const { test } = require('node:test'); test('other', () => {});
    for (const n of [1]) ${declare}(\`case \${n}\`, () => require('node:assert').equal(require('dep')({ a: 1, b: 2 }), 'a'));`;
  const project = createProject({
    'a.test.cjs': suite('test'),
    'node_modules/dep/index.js': 'module.exports = (o) => Object.keys(o)[0];',
  });
  const options = { cwd: project.dir, command: ['node', '--test'], includeDeps: ['dep'] };
  const staleWith = async (more) => (await shuffle({ ...options, ...more })).baseline.stale.length;
  await shuffle({ ...options, updateBaseline: true, runs: 2 });
  expect(await staleWith({ includeDeps: [] })).toBe(0);
  project.write({ 'a.test.cjs': suite('test.skip') });
  expect(await staleWith()).toBe(0);
  project.write({ 'a.test.cjs': suite('test'), 'node_modules/dep/index.js': `module.exports = () => 'a';` });
  expect([await staleWith({ seed: 7 }), await staleWith()]).toEqual([0, 1]);
  renameSync(join(project.dir, 'a.test.cjs'), join(project.dir, 'b.test.cjs'));
  expect((await lint({ cwd: project.dir })).baseline.stale).toEqual([]);
});

test('a baseline means the same from any directory, and may lie in a new one or behind a link', async () => {
  const project = await accepted({ 'a/x.js': twin('x'), 'b/y.js': twin('y') }, { baseline: 'ci/accepted.jsonl' });
  const before = project.read('ci/accepted.jsonl');
  symlinkSync('accepted.jsonl', join(project.dir, 'ci/link.jsonl'));
  const report = await project.lint({
    cwd: join(project.dir, 'a'),
    baseline: '../ci/link.jsonl',
    updateBaseline: true,
  });
  expect(report.baseline).toMatchObject({ accepted: 1, stale: [] });
  expect(project.read('ci/accepted.jsonl')).toBe(before);
  expect(lstatSync(join(project.dir, 'ci/link.jsonl')).isSymbolicLink()).toBe(true);
});

test.each([
  ['{"orderproofBaseline":1}\n{"file":', 'is damaged on line 2'],
  ['{"orderproofBaseline":1}\n{"file":"a.js"}', 'is damaged on line 2'],
  [
    '{"orderproofBaseline":1}\r{"file":"a.js","rule":"cause","fingerprint":"","risk":"Incidental"}',
    'is damaged on line 2',
  ],
  ['{"orderproofBaseline":1}\n1', 'is damaged on line 2'],
  ['{"orderproofBaseline":1}\n<<<<<<< HEAD\n', 'has a merge conflict on line 2'],
  ['{"orderproofBaseline":2}\n', 'has format 2'],
  ['{"orderproofBaseline":"1"}\n', 'has a damaged header'],
  ['', 'has no header line'],
])('the baseline %j is refused and not overwritten', async (text, message) => {
  const project = createProject({ 'a.js': '', [BASELINE]: text });
  await expect(lint({ cwd: project.dir, updateBaseline: true })).rejects.toMatchObject({
    name: 'InputError',
    message: expect.stringContaining(message),
  });
  expect(project.read(BASELINE)).toBe(text);
});

test('an entry that names a helper accepts all SQL that its test sends through it, and no other', () => {
  const helper = { file: 'db.js', fingerprint: 'helper:run' };
  const entry = { ...helper, rule: 'cause', risk: 'unspecified', testFile: 'a.test.js', test: 'old' };
  const query = (fingerprint, name, helpers) => ({
    status: 'confirmed',
    risk: 'unspecified',
    origin: { file: 'lib.js' },
    fingerprint,
    tests: [{ file: 'a.test.js', name, helpers }],
  });
  const others = [
    query('c:', 'new', [helper]),
    query('d:', 'old'),
    query('e:', 'old', [{ ...helper, fingerprint: 'other:run' }]),
  ];
  expect(
    compareWithBaseline([query('a:', 'old', [helper]), query('b:', 'old', [helper]), ...others], [entry], '.'),
  ).toEqual({
    fresh: others,
    accepted: 2,
    unmatched: [],
  });
});
