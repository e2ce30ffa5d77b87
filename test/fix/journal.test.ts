import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, readdirSync, renameSync, rmSync, symlinkSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, inject, test, vi } from 'vitest';
import { fix, lint, mark } from '../../dist/index.js';
import { createProject } from '../support/project.js';

const SHELF = 'node_modules/.cache/orderproof/journal';
const sourceOf = (name) => `const assert = require('node:assert');
const { test } = require('node:test');
const names = (o) => Object.keys(o);
test('${name}', () => assert.deepStrictEqual(names({ a: 1, b: 2 }), ['a', 'b']));
`;
const SOURCES = { 'app/a.test.cjs': sourceOf('é'), 'app/b.test.cjs': sourceOf('b') };
/** Once the tests are edited, it holds their run until there is a file named "go". */
const PAUSE = `const fs = require('node:fs');
if (fs.readFileSync('b.test.cjs', 'utf8').includes('bag(')) {
  fs.writeFileSync('paused', '');
  const timer = setInterval(() => (fs.existsSync('go') || !fs.existsSync('paused')) && clearInterval(timer), 20);
}`;

async function pausedFix(more = {}) {
  const project = createProject({ ...SOURCES, '.git/HEAD': '', 'app/pause.cjs': PAUSE, ...more });
  const bin = join(inject('sandbox'), 'node_modules/orderproof/dist/cli/bin.js');
  const args = [bin, 'fix', '--runs', '1', '--', 'node', '-r', './pause.cjs', '--test'];
  const child = spawn(process.execPath, args, { cwd: join(project.dir, 'app'), env: project.env, stdio: 'ignore' });
  const exit = once(child, 'exit');
  await vi.waitUntil(() => existsSync(join(project.dir, 'app/paused')), { timeout: 90_000 });
  return { project, child, exit, resume: () => project.write({ 'app/go': '' }) };
}

async function warningsOf({ dir }, command = lint, options = {}) {
  const warnings = [];
  await command({ cwd: dir, onWarning: (message) => warnings.push(message), ...options });
  return warnings;
}

const texts = (project) => Object.fromEntries(Object.keys(SOURCES).map((file) => [file, project.read(file)]));
const journalOf = ({ dir }) => join(SHELF, readdirSync(join(dir, SHELF)).sort()[0]);

let killed;
beforeAll(async () => {
  const { project, child, exit, resume } = await pausedFix();
  child.kill('SIGKILL');
  expect(await exit).toEqual([null, 'SIGKILL']);
  resume();
  killed = project;
}, 100_000);

function afterKill() {
  const project = createProject({});
  cpSync(killed.dir, project.dir, { recursive: true });
  expect(project.read('app/a.test.cjs')).toContain('bag(');
  return project;
}

test.each([
  'orderproof lint',
  'cd app && orderproof fix --dry-run',
  'orderproof mark app/pause.cjs:1 --reason why',
  'orderproof replay -- node app/a.test.cjs',
])('after SIGKILL, `%s` takes the edits back, and says so once', async (command) => {
  const project = afterKill();
  expect(project.run(command).stderr).toMatch(
    /a.test.cjs: an earlier fix .* taken back\n.*b.test.cjs: .* taken back\n/,
  );
  expect(texts(project)).toEqual(SOURCES);
  expect(existsSync(join(project.dir, 'node_modules'))).toBe(false);
  expect(await warningsOf(project)).toEqual([]);
});

test('a file that was edited or deleted since stays so, and its original is kept', async () => {
  const project = afterKill();
  const theirs = `${project.read('app/a.test.cjs')}// mine\n`;
  project.write({ 'app/a.test.cjs': theirs });
  rmSync(join(project.dir, 'app/b.test.cjs'));
  const warnings = await warningsOf(project);
  expect(warnings).toEqual([expect.stringContaining('has changed since'), expect.stringContaining('is gone')]);
  expect(await warningsOf(project)).toEqual([]);
  expect(warnings.map((warning) => project.read(/original is (.*)/.exec(warning)[1]))).toEqual([
    sourceOf('é'),
    sourceOf('b'),
  ]);
  expect([project.read('app/a.test.cjs'), existsSync(join(project.dir, 'app/b.test.cjs'))]).toEqual([theirs, false]);
});

test.each(['', '{"format":1,"ro', 'null', '{"format":1,"root":"","entries":[{}]}', '{"format":2}'])(
  'with %j for an index, no file changes and the originals are kept',
  async (index) => {
    const project = afterKill();
    project.write({ [join(journalOf(project), 'index.json')]: index });
    const [warning] = await warningsOf(project);
    const [, attic] = /journal is damaged.* originals in (.*)/.exec(warning);
    expect(project.read(join(attic, '1-app_a.test.cjs.original'))).toBe(sourceOf('é'));
    expect([texts(project), await warningsOf(project)]).toEqual([texts(killed), []]);
  },
);

test('a damaged copy is never restored', async () => {
  const project = afterKill();
  project.write({ [join(journalOf(project), '1-app_a.test.cjs.original')]: 'const ass' });
  expect(await warningsOf(project)).toEqual([
    expect.stringContaining('damaged'),
    expect.stringContaining('taken back'),
  ]);
  expect(texts(project)).toEqual({ ...SOURCES, 'app/a.test.cjs': killed.read('app/a.test.cjs') });
});

test('an owner is dead if another process has its id, or if it is elsewhere and has gone silent', async () => {
  const renamed = (change) => {
    const project = afterKill();
    const name = readdirSync(join(project.dir, SHELF)).sort()[0];
    renameSync(join(project.dir, SHELF, name), join(project.dir, SHELF, change(name)));
    return project;
  };
  const elsewhere = renamed((name) => name.replace(/-\w{8}(?=-\w{8}$)/, '-00000000'));
  expect(await warningsOf(elsewhere)).toEqual([expect.stringContaining('a running fix')]);
  utimesSync(join(elsewhere.dir, journalOf(elsewhere)), 1, 1);
  const reused = process.platform === 'linux' ? [renamed((name) => name.replace(/^\d+/, process.pid))] : [];
  for (const project of [elsewhere, ...reused]) {
    await warningsOf(project);
    expect(texts(project)).toEqual(SOURCES);
  }
});

test('a checkout that shares node_modules leaves the journal to its own', async () => {
  const other = createProject(SOURCES);
  symlinkSync(join(killed.dir, 'node_modules'), join(other.dir, 'node_modules'), 'junction');
  expect([await warningsOf(other), readdirSync(join(killed.dir, SHELF)).length]).toEqual([[], 1]);
});

test('a running fix is not disturbed, and leaves no journal, even where node_modules takes none', async () => {
  const { project, exit, resume } = await pausedFix({ 'node_modules/.cache': 'no folder' });
  const onTrial = texts(project);
  try {
    expect(await warningsOf(project)).toEqual([expect.stringMatching(/running fix .* app.a.test.cjs, app.b.test.cjs/)]);
    await warningsOf(project, fix, { verify: false });
    await expect(warningsOf(project, mark, { places: ['app/a.test.cjs:4'], reason: 'why' })).rejects.toThrow(
      'another fix',
    );
  } finally {
    resume();
  }
  expect(await exit).toEqual([0, null]);
  expect([texts(project), await warningsOf(project)]).toEqual([onTrial, []]);
  expect(existsSync(join(project.dir, '.cache'))).toBe(false);
});
