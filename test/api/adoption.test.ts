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

test.each([
  ['other files', '', { 'a.js': '' }],
  ['another commit', '', { 'c.js': 'Object.keys(o)[0];' }],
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

test('shards of two test commands are not merged', () => {
  const project = createProject({ 'a.cjs': '', 'b.cjs': '' });
  project.run('orderproof shuffle --shard 1/2 --format json=1.json -- node a.cjs');
  project.run('orderproof shuffle --shard 2/2 --format json=2.json -- node b.cjs');
  expect(project.run('orderproof merge 1.json 2.json').stderr).toContain('are from different runs');
});

test('a flag turns a switch of the config off, and an empty `only` leaves no source out', () => {
  const project = createProject({
    'orderproof.config.json': JSON.stringify({ strict: true, only: [] }),
    'a.cjs': 'Object.keys({ a: 1, b: 2 }).sort((a, b) => a.length - b.length);',
  });
  expect(['lint', 'lint --no-strict'].map((args) => project.report(args).status)).toEqual([1, 0]);
  expect(project.report('shuffle --runs 1 -- node a.cjs').summary.sitesShuffled).toBe(1);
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

test('a config that is no JSON gets the whole reason, on one line', () => {
  const { stderr } = createProject({ 'orderproof.config.json': '{\n  "seed": NaN\n}' }).run('orderproof lint');
  expect(stderr).toMatch(/^[^\n]*"seed": NaN[^\n]*is not valid JSON\n$/);
});

test('`ignore` takes an accent in either of its Unicode forms', () => {
  const project = createProject({
    'orderproof.config.json': JSON.stringify({ ignore: ['a\u0301', '\u00e9'] }),
    '\u00e1/a.js': 'Object.keys(o)[0];',
    'e\u0301/a.js': 'Object.keys(o)[0];',
    'b.js': '',
  });
  expect(project.report('lint')).toMatchObject({ status: 0, summary: { filesLinted: 1 } });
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
