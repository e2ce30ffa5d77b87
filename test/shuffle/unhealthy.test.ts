import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { causesOf, createProject } from '../support/project.js';

const HEAD = `const assert = require('node:assert'), fs = require('node:fs'), { test } = require('node:test'); Object.keys({ a: 1, b: 2 });\n`;

test('tests that fail, flake, hang or crash by themselves are problems, and the rest is still judged', () => {
  const project = createProject({
    'a.test.cjs': `${HEAD}test('fails', () => assert.fail('always'));
      test('flakes', () => { const seen = fs.existsSync('seen'); fs.writeFileSync('seen', ''); assert.ok(seen); });
      test('reads an error', () => assert.throws(() => { const items = {}; [...items]; }, /^TypeError: items is not iterable/));
      test('picks', () => assert.equal(Object.keys({ a: 1, b: 2 })[0], 'a')); // <-`,
    'b.test.cjs': `${HEAD}test('hangs', () => new Promise(() => setInterval(() => {}, 99)));`,
    'c.test.cjs': `${HEAD}throw new RangeError('at load');`,
  });
  const report = project.report('shuffle --timeout 4 -- node --test');
  expect(causesOf(report)).toEqual({ [project.marks[0]]: ['picks'] });
  expect(report.problems.map(({ file, message }) => `${file} ${message}`)).toEqual([
    expect.stringMatching(/^a.* "fails" fails by itself.* always/),
    expect.stringMatching(/^a.* "flakes" failed once/),
    expect.stringMatching(/^a.* "reads an error" fails on instrumented code/),
    expect.stringMatching(/^b.* "hangs" fails by itself.* stopped making progress/),
    expect.stringMatching(/^b.* This file fails by itself/),
    expect.stringMatching(/^c.* This file fails by itself.* RangeError: at load/),
  ]);
});

test.each(['true', 'node -e 0', 'node --test'])('`%s`, which checks nothing, is never green', (command) => {
  expect(createProject({}).run(`orderproof shuffle -- ${command}`)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('ran no test'),
  });
});

test('names and paths stay data in a replay', () => {
  const title = `-it's "$(touch pwned)" \`touch pwned\`; (.*) \\ é\n\x1b[31m`;
  const project = createProject({
    "we ird/$a [1]'.test.cjs": `${HEAD}test(${JSON.stringify(title)}, () => assert.equal(Object.keys({ a: 1, b: 2 })[0], 'a'));`,
  });
  const [{ replay, tests }] = project.report('shuffle -- node --test').findings;
  expect(tests[0].name).toBe(title);
  const { status, stdout } = project.run(replay);
  expect([status, stdout.includes('\x1b'), existsSync(join(project.dir, 'pwned'))]).toEqual([1, false, false]);
});

test('Ctrl-C leaves no process and no file behind', async () => {
  const project = createProject({ 'a.test.cjs': `${HEAD}fs.writeFileSync('pid', String(process.pid)); for (;;);` });
  const TMPDIR = join(project.dir, 'tmp');
  mkdirSync(TMPDIR);
  const child = spawn('orderproof', ['shuffle', '--', 'node', '--test'], {
    cwd: project.dir,
    env: { ...project.env, TMPDIR },
  });
  const pid = await vi.waitUntil(() => existsSync(join(project.dir, 'pid')) && project.read('pid'), 30_000);
  child.kill('SIGINT');
  expect(await once(child, 'exit')).toEqual([130, null]);
  expect(readdirSync(TMPDIR)).toEqual([]);
  // A process that has ended stays in the table until its new parent collects it.
  const isRunning = () => existsSync(`/proc/${pid}`) && !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
  await vi.waitFor(() => expect(isRunning()).toBe(false), 5000);
});

test('a fixture that does not parse is a problem until the config names it', () => {
  const project = createProject({
    'bad.cjs': 'function f() {',
    'a.test.cjs': `${HEAD}test('rejects', () => assert.throws(() => require('./bad.cjs'), SyntaxError));`,
  });
  expect(project.report('shuffle --runs 1 -- node --test').problems).toMatchObject([{ file: 'bad.cjs' }]);
  project.write({ 'orderproof.config.json': '{ "ignore": ["bad.cjs"] }' });
  expect(project.report('check --runs 1 -- node --test')).toMatchObject({ status: 0, problems: [] });
});

test('a Jest transformer that reads the file anew is never green', () => {
  const project = createProject({
    'package.json': JSON.stringify({ jest: { transform: { 'test\\.js$': './reread.js' } } }),
    'reread.js': `exports.process = (_, file) => ({ code: require('node:fs').readFileSync(file, 'utf8') });`,
    'a.test.js': `test('picks', () => expect(Object.keys({ a: 1, b: 2 })[0]).toBe('a'));`,
  });
  expect(project.report('shuffle -- jest')).toMatchObject({
    status: 2,
    problems: [{ file: 'a.test.js', message: expect.stringContaining('lost its instrumentation') }],
  });
});

test('a test that only the work of shuffling upsets is a problem, not a finding', () => {
  // Reading a key's characters stands for the time that ranking takes, without a clock in the test.
  const project = createProject({
    'a.test.cjs': `${HEAD}test('is frugal', (t) => {
      const work = t.mock.method(String.prototype, 'charCodeAt');
      Object.keys({ a: 1, b: 2 });
      const { length } = work.mock.calls;
      work.mock.restore();
      assert.equal(length, 0);
    });`,
  });
  expect(project.report('shuffle --runs 1 -- node --test')).toMatchObject({
    findings: [],
    problems: [{ message: expect.stringContaining('fails on instrumented code') }],
  });
});
