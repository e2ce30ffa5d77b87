import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { at, createProject } from '../support/project.js';

const BASELINE = 'orderproof-baseline.jsonl';
const HEAD = `const assert = require('node:assert'), { test } = require('node:test'), lib = require('./lib.cjs');\n`;
const LIB = `exports.text = (o) => Object.keys(o).map((k) => k + o[k]).join('');\nexports.first = (o) => Object.keys(o)[0];\n`;
const leaning = (title) => `test('${title}', () => assert.equal(lib.text({ a: 1, b: 2 }), 'a1b2'));\n`;

test('a repository adopts the gate: baseline, reformatting, a new finding, its fix, and pruning', () => {
  const project = createProject({
    'orderproof.config.json': JSON.stringify({ command: ['node', '--test'] }),
    'lib.cjs': LIB,
    'a.test.cjs': HEAD + leaning('old'),
  });
  expect(project.report('').status).toBe(1);
  expect(project.report('--update-baseline')).toMatchObject({ status: 0, findings: [], baseline: { accepted: 3 } });
  const accepted = project.read(BASELINE);

  project.write({ 'lib.cjs': `// moved\n\n${LIB.replaceAll('(o)', '(\n  o,\n)').replaceAll("'", '"')}` });
  expect(project.report('')).toMatchObject({ status: 0, baseline: { accepted: 3, stale: [] } });

  project.write({ 'a.test.cjs': HEAD + leaning('old') + leaning('new') });
  expect(project.report('')).toMatchObject({
    status: 1,
    findings: [{ line: 3, tests: [{ name: 'new' }], replay: expect.stringContaining('--test=new') }],
  });

  project.write({ 'a.test.cjs': HEAD + leaning('old') });
  // A lint cannot tell whether the accepted test still fails, so it must keep that entry.
  expect(project.report('lint --update-baseline').status).toBe(0);
  expect(project.read(BASELINE)).toBe(accepted);

  project.write({ 'lib.cjs': LIB.replace('keys(o).map', 'keys(o).sort().map') });
  expect(project.run('orderproof')).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('Stale: 2 entries, in a.test.cjs, lib.cjs'),
  });
  project.write({ 'more.cjs': 'Object.keys(o)[0];' });
  expect(project.report('--prune-baseline').findings.map(at)).toEqual(['more.cjs:1']);
  expect(project.read(BASELINE).trim().split('\n')).toHaveLength(2);
});

test('a stored baseline and config of format 1 still hold', () => {
  const stored = (name) => readFileSync(`fixtures/stored/${name}`, 'utf8');
  const project = createProject({
    [BASELINE]: stored('baseline-1.jsonl'),
    'orderproof.config.json': stored('config-1.json'),
    'lib.cjs': LIB,
    'a.test.cjs': HEAD + leaning('old'),
  });
  expect(project.report('')).toMatchObject({ status: 0, baseline: { accepted: 3, stale: [] } });
});

test('--fail-on picks by risk and by status, and every finding is still listed', () => {
  const project = createProject({ 'a.js': 'Object.keys(o)[0];' });
  const statuses = ['incidental', 'unspecified', 'incidental,static', 'incidental,confirmed', 'none'].map((words) =>
    project.report(`lint --fail-on ${words}`),
  );
  expect(statuses.map(({ status, findings }) => [status, findings.length].join())).toEqual([
    '1,1',
    '0,1',
    '1,1',
    '0,1',
    '0,1',
  ]);
});

test('--fail-on warns when it names no status that the run can give', () => {
  const project = createProject({ 'a.js': 'Object.keys(o)[0];' });
  expect(project.run('orderproof lint --fail-on confirmed').stderr).toContain('no finding can fail this run');
  expect(project.run('orderproof lint --fail-on static,confirmed').stderr).toBe('');
});

test('--changed works before the first commit, and sees imports that have comments in them', () => {
  const project = createProject({
    'lib.js': 'export const names = (o) => Object.keys(o);',
    'a.js': `const { names } = await import(/* lazy */ './lib.js'); names(o)[0];`,
    'b.js': `const word = 'from'; import { names } from './lib.js'; names(o)[0];`,
  });
  project.run('git init -q . && git add .');
  expect(project.report('lint --changed').findings).toHaveLength(2);
  project.run('git -c user.name=t -c user.email=t@example.com commit -qm start && echo >> lib.js');
  expect(project.report('lint --changed')).toMatchObject({ summary: { filesChanged: 1, filesLinted: 3 } });
});

test.each([
  ['other files', '', { 'a.js': '' }],
  ['other flags', '--strict', {}],
])('shards of %s are not merged', (_, flags, files) => {
  const project = createProject({ 'b.js': 'Object.keys(o)[0];', 'c.js': '' });
  project.run('orderproof lint --shard 2/2 --format json=2.json');
  project.write(files);
  project.run(`orderproof lint ${flags} --shard 1/2 --format json=1.json`);
  expect(project.run('orderproof merge 1.json 2.json')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('are from different runs'),
  });
});

test('--changed covers changed files and those that import them', () => {
  const project = createProject({
    'lib.cjs': 'exports.names = (o) => Object.keys(o).sort();',
    'index.cjs': `module.exports = require('./lib.cjs');`,
    'a.test.cjs': `const { names } = require('./index.cjs'); require('node:test')('a', () => names({ a: 1, b: 2 })[0]);`,
    'b.test.cjs': `require('node:test')('b', () => Object.keys({ a: 1, b: 2 })[0]);`,
  });
  project.run(
    'git init -q . && git add . && git -c user.name=t -c user.email=t@example.com commit -qm start && git tag start',
  );
  expect(project.report('--changed -- node --test')).toMatchObject({
    status: 0,
    summary: { filesChanged: 0, filesLinted: 0 },
  });
  project.write({ 'lib.cjs': 'exports.names = (o) => Object.keys(o);' });
  project.run('git -c user.name=t -c user.email=t@example.com commit -qam unsort');
  expect(project.report('--changed start -- node --test')).toMatchObject({
    findings: [{ file: 'a.test.cjs' }],
    summary: { filesLinted: 3, tests: 1 },
  });
  expect(project.run('orderproof lint --changed nowhere')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('nowhere'),
  });
});

test.each(['node --test', 'jest'])(
  'shards of `%s` merge into the findings of one run, and a missing one is refused',
  (command) => {
    const head = command === 'jest' ? HEAD.replace(`{ test } = require('node:test'), `, '') : HEAD;
    const tests = Object.fromEntries([...'abcd'].map((name) => [`${name}.test.cjs`, head + leaning(name)]));
    const project = createProject({ 'lib.cjs': LIB, ...tests });
    for (const index of [1, 2])
      project.run(`orderproof --runs 2 --shard ${index}/2 --format json=out/${index}.json -- ${command}`);
    const [whole, merged] = [project.report(`--runs 2 -- ${command}`), project.report('merge out/1.json out/2.json')];
    expect(merged.findings).toEqual(whole.findings);
    expect([
      whole.findings[0].tests.length,
      merged.summary.tests,
      JSON.parse(project.read('out/1.json')).summary.tests < 4,
    ]).toEqual([4, 4, true]);
    expect(project.run('orderproof merge out/1.json')).toMatchObject({
      status: 2,
      stderr: 'orderproof: shard 2/2 is missing\n',
    });
  },
);

test.each([
  ['export default { strcit: true };', 'has no field "strcit"'],
  ['export default { failOn: ["always"] };', '"failOn" must be a list out of'],
  ['export default Promise.resolve({})', 'must export a plain object'],
  ['export default {', 'orderproof.config.js cannot be loaded'],
])('the config `%s` gets a clear error', (text, message) => {
  expect(createProject({ 'orderproof.config.js': text }).run('orderproof lint')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(message),
  });
});

test('a config in TypeScript is read, or refused where Node cannot run it', () => {
  const project = createProject({
    'orderproof.config.ts': `const ignore: string[] = ['a.js']; export default { ignore };`,
    'a.js': 'Object.keys(o)[0];',
  });
  expect(project.run('orderproof lint')).toMatchObject(
    process.features.typescript ? { status: 0 } : { status: 2, stderr: expect.stringContaining('config.mjs instead') },
  );
});
