import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { Progress } from '../../dist/cli/progress.js';
import { causesOf, createProject } from '../support/project.js';

const HEAD = `const assert = require('node:assert'), fs = require('node:fs');
  const first = (object) => Object.keys(object)[0]; // <-
  const hang = () => { fs.writeFileSync('hanging', ''); for (;;); };\n`;

/** Starts a command, and sends it a signal once a test hangs. */
async function interrupt(project, command, signal = 'SIGINT') {
  const TMPDIR = join(project.dir, '.git', 'tmp');
  mkdirSync(TMPDIR, { recursive: true });
  const [program, ...args] = command.split(' ');
  const child = spawn(program, args, { cwd: project.dir, env: { ...project.env, TMPDIR } });
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) child[name].on('data', (text) => (output[name] += text));
  await vi.waitUntil(() => existsSync(join(project.dir, 'hanging')), 120_000);
  child.kill(signal);
  const [status] = await once(child, 'close');
  expect(readdirSync(TMPDIR)).toEqual([]);
  return { status, ...output };
}

test('Ctrl-C in the first pass gives a partial report in every format, which changes no baseline', async () => {
  const project = createProject({
    'a.test.cjs': `${HEAD}
      it('picks', () => assert.equal(first({ a: 1, b: 2 }), 'a'));
      it('writes', () => fs.writeFileSync('out.txt', first({ a: 1, b: 2 })));
      it('hangs', hang);
      it('is never reached', () => assert.deepEqual(Object.values({ a: 1, b: 2 }), [1, 2]));`,
  });
  expect(project.run('orderproof lint --update-baseline').status).toBe(0);
  project.write({ 'a.test.cjs': project.read('a.test.cjs').replace('Object.values', 'Object.keys') });
  const baseline = project.read('orderproof-baseline.jsonl');
  const formats = ['json', 'sarif', 'junit', 'markdown', 'github'];
  const flags = formats.map((name) => `--format ${name}=report.${name}`).join(' ');
  const { status, stdout, stderr } = await interrupt(
    project,
    `orderproof --update-baseline ${flags} -- mocha a.test.cjs`,
  );
  expect(status).toBe(130);
  for (const text of [stdout, ...formats.map((name) => project.read(`report.${name}`))])
    expect(text).toContain('This report is partial: the run was interrupted.');
  const report = JSON.parse(project.read('report.json'));
  expect(report).toMatchObject({
    summary: { partial: 'interrupted', tests: 2, passes: 0 },
    baseline: { written: false, stale: [] },
    problems: [{ file: '' }, { message: expect.stringMatching(/^"picks" was seen failing, and has no verdict/) }],
  });
  expect(new Set(report.findings.map((finding) => finding.status))).toEqual(new Set(['static']));
  expect(project.read('orderproof-baseline.jsonl')).toBe(baseline);
  expect(stderr).toMatch(/changed while the tests ran shuffled.*: hanging, out\.txt\./);
});

test('a cause is printed at once, survives SIGTERM, and makes the merged report partial', async () => {
  const project = createProject({
    'a.test.cjs': `${HEAD}let began = false;
      it('picks \\x1b[31m', () => { began = true; assert.equal(first({ a: 1, b: 2 }), 'a'); });
      it('hangs when it comes first', () => began || hang());`,
  });
  const command = 'orderproof shuffle --tests --shard 1/1 --format json=shard.json -- mocha a.test.cjs';
  const { status, stderr } = await interrupt(project, command, 'SIGTERM');
  expect(status).toBe(143);
  expect(stderr).toMatch(/^Cause 1: a\.test\.cjs:2:\d+ .* breaks a\.test\.cjs > picks \\x1b\[31m$/m);
  const merged = project.report('merge shard.json --fail-on none');
  expect(merged).toMatchObject({ status: 2, summary: { partial: 'interrupted' } });
  expect(Object.keys(causesOf(merged)).sort()).toEqual(project.marks.toSorted());
});

test('the API still rejects with the reason of its signal, after handing over the report so far', () => {
  const project = createProject({
    'a.test.cjs': `${HEAD}it('passes', () => {}); it('hangs', hang);`,
    'api.cjs': `const stop = new AbortController();
      require('orderproof').shuffle({
        command: ['mocha', 'a.test.cjs'],
        signal: stop.signal,
        onTests: ({ tests, totalTests }) => tests === 1 && stop.abort(tests + ' of ' + totalTests),
        onPartial: ({ summary, exitStatus }) => console.log(summary.partial, exitStatus),
      }).catch(console.log);`,
  });
  expect(project.run('node api.cjs').stdout).toBe('interrupted 2\n1 of 2\n');
});

test('a fix that is interrupted takes its repairs back, and reports the causes', async () => {
  const project = createProject({
    'a.test.cjs': `${HEAD}it('lists', () => {
        assert.deepEqual(Object.keys({ a: 1, b: 2 }), ['a', 'b']);
      });
      it('hangs once repaired', () => /so[r]t|b[a]g/.test(fs.readFileSync(__filename, 'utf8')) && hang());`,
  });
  const before = project.read('a.test.cjs');
  const { status, stdout, stderr } = await interrupt(project, 'orderproof fix --format json -- mocha a.test.cjs');
  expect([status, project.read('a.test.cjs')]).toEqual([130, before]);
  const report = JSON.parse(stdout);
  expect(report).toMatchObject({ fixes: [], summary: { partial: 'interrupted' } });
  expect(causesOf(report)).toEqual({ 'a.test.cjs:5': ['lists'] });
  expect(stderr).toMatch(/^Cause 1: a\.test\.cjs:5:.*\n.*as usual: hanging\. /);
});

test('the budget ends a search in a worker, and a run that is under way', () => {
  const counting = createProject({
    'a.test.cjs': `${HEAD}let times = 0;
      it('picks', () => { times++; assert.equal(first({ a: 1, b: 2 }), 'a'); });
      process.on('exit', () => fs.appendFileSync('.git/times', times + ' '));`,
    '.git/times': '',
  });
  expect(counting.report('shuffle --budget 0 --runs 1 -- mocha a.test.cjs').summary.partial).toBe('budget');
  expect(counting.read('.git/times')).toBe('1 1 ');

  const hanging = createProject({
    'orderproof.config.json': '{ "repeats": false }',
    'a.test.cjs': `${HEAD}it('picks', () => {
      fs.appendFileSync('.git/times', '.');
      if (fs.readFileSync('.git/times').length === 3) for (;;);
      assert.equal(first({ a: 1, b: 2 }), 'a');
    });`,
    '.git/times': '',
  });
  const report = hanging.report('shuffle --budget 1 --runs 1 --timeout 900 --fail-on none -- mocha a.test.cjs');
  expect(report).toMatchObject({ status: 2, summary: { partial: 'budget', runs: 3 } });
  expect(report.problems[1].message).toMatch(/^"picks" .* the time budget ended the search/);
});

test('a terminal gets one line that keeps its counts, and a log gets one now and then', () => {
  vi.useFakeTimers();
  const linesOn = (stream) => {
    const written = [];
    const progress = new Progress({ ...stream, write: (text) => written.push(text) });
    progress.show('Pass 1 of 3 (by-key): running the tests');
    progress.cause({ origin: { file: 'a.js', line: 1, column: 2 }, source: 'a Map', risk: 'incidental', tests: [] });
    progress.count({ tests: 7, totalTests: 20, files: 0 });
    vi.advanceTimersByTime(10_000);
    progress.clear();
    return written.slice(1);
  };
  vi.stubEnv('TERM', 'xterm');
  const [log, terminal] = [linesOn({}), linesOn({ isTTY: true, columns: 52 })];
  vi.useRealTimers();
  vi.unstubAllEnvs();
  expect(log).toEqual(['[10s] Pass 1 of 3 (by-key): running the tests, 7 of 20 tests, 1 cause so far\n']);
  expect(terminal.at(-2)).toBe('\r\x1b[K[10s] Pass 1 of 3 (…, 7 of 20 tests, 1 cause so far');
});
