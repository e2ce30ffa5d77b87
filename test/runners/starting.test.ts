import { existsSync, mkdtempSync, symlinkSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { expect, test } from 'vitest';
import { causesOf, createProject } from '../support/project.js';
import { expectOneCause, imports, LIBRARY, requires, SUITE } from '../support/runner-cases.js';

const SUITE_FILES = { 'package.json': '{}', 'lib.js': LIBRARY.cjs, 'a.test.js': requires('./lib') + SUITE };
const script = (test) => ({ ...SUITE_FILES, 'package.json': JSON.stringify({ scripts: { test } }) });

test.each([
  ['replaces NODE_OPTIONS', 'NODE_OPTIONS=--no-warnings mocha a.test.js'],
  ['drops all variables but the usual ones', 'env -i PATH="$PATH" NODE_OPTIONS="$NODE_OPTIONS" mocha a.test.js'],
])('a script that %s', (_, line) => void expectOneCause(script(line)));

test('Jest, started through its API', () => {
  const start = `require('jest').run(['--coverage=false']);`;
  expectOneCause({ ...SUITE_FILES, 'start.js': start }, 'node start.js');
});

const VITEST_FILES = { 'lib.js': LIBRARY.esm, 'a.test.js': imports('./lib') + SUITE };

test('Vitest, started through its API, tells the program of its end, and neither watches nor writes', () => {
  const project = createProject({
    ...VITEST_FILES,
    'start.mjs': `import { JsonReporter, startVitest } from 'vitest/node';
      let hasEnded = false;
      const reporters = ['junit', new JsonReporter({ outputFile: 'r.json' }), { onTestRunEnd: () => (hasEnded = true) }];
      await startVitest('test', [], { watch: true, globals: true, reporters, outputFile: 'r.xml', coverage: { enabled: true } });
      if (!hasEnded) await new Promise(() => setInterval(() => {}, 1000));`,
  });
  const before = project.contents();
  const report = project.report('shuffle --runs 2 -- node start.mjs');
  expect([report.problems, causesOf(report)]).toEqual([[], { [project.marks[0]]: ['lib > names'] }]);
  expect(project.contents(/^node_modules/)).toEqual(before);
});

test('Vitest, required and driven step by step', () => {
  const start = `require('vitest/node').createVitest('test', { globals: true, watch: false, reporters: [{}] }).then(async (vitest) => {
    await vitest.runTestSpecifications(await vitest.globTestSpecifications());
    await vitest.close();
  });`;
  expectOneCause({ ...VITEST_FILES, 'start.cjs': start }, 'node start.cjs');
});

test('Vitest, started out of our sight beside a runner that we see, is never green', () => {
  const project = createProject({
    'package.json': JSON.stringify({ scripts: { test: 'mocha b.cjs && node thread.cjs' } }),
    'thread.cjs': `new (require('node:worker_threads').Worker)('./start.mjs');`,
    'start.mjs': `import { startVitest } from 'vitest/node'; await startVitest('test', [], { run: true, globals: true });`,
    'a.test.js': `it('a', () => {});`,
    'b.cjs': `it('b', () => {});`,
  });
  expect(project.report('shuffle')).toMatchObject({
    status: 2,
    problems: [{ message: expect.stringContaining('Tests that Vitest ran were not shuffled') }],
  });
});

test('a runner that cannot start shows its whole error, and whether it starts without us', () => {
  const project = createProject({ ...SUITE_FILES, 'jest.config.js': `throw new Error('first line\\nsecond line');` });
  const { status, stderr } = project.run('orderproof shuffle -- jest');
  expect(status).toBe(2);
  expect(stderr).toMatch(/ran no test.* It also fails without orderproof\.\n[^]*first line\n.*second line/);

  project.write({ 'jest.config.js': `if (process.env.ORDERPROOF_RUN) throw new Error('upset');` });
  expect(project.run('orderproof shuffle -- jest').stderr).toMatch(/It passes without orderproof[^]*upset/);
});

test.each(['vitest run --globals --passWithNoTests', 'jest --pass-with-no-tests', 'mocha a.test.js'])(
  'of two shards of one file under `%s`, one has the cause and the other is clean',
  (command) => {
    const project = createProject(SUITE_FILES);
    const statuses = [1, 2].map((index) => project.report(`shuffle --runs 2 --shard ${index}/2 -- ${command}`).status);
    expect(statuses.sort()).toEqual([0, 1]);
  },
);

test("a shard is not clean on a script's word, which may come from a cache", () => {
  const project = createProject(script('echo 1 task cached'));
  expect(project.run('orderproof shuffle --shard 1/1')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('ran no test'),
  });
});

test("in Jest's sandbox the runtime is a variable, which is quick to read, and no mere global property", () => {
  const project = createProject({
    'package.json': '{}',
    'a.test.js': `test('reads', () => expect(() => (0, eval)('var __orderproof' + '__')).toThrow(/already been declared/));`,
  });
  expect(project.report('shuffle --seed 0 -- jest')).toMatchObject({ problems: [], summary: { tests: 1 } });
});

test('config files that are code do not stand in the way of the tests', () => {
  const config = `export default { settings: { unorderedSources: ['fetchAll'] } };`;
  const project = createProject({
    'orderproof.config.mjs': 'export default { seed: 3 };',
    'inner/orderproof.config.mjs': config,
    'inner/a.test.cjs': `const fetchAll = () => ['a', 'b'];
      it('lists', () => require('node:assert').deepEqual(fetchAll(), ['a', 'b'])); // <-`,
  });
  const report = project.report('shuffle -- mocha inner/a.test.cjs');
  expect(report.problems).toEqual([]);
  expect(causesOf(report)).toEqual({ [project.marks[0]]: ['lists'] });
});

test('npm runs the script where the lockfile is of a package manager that is not installed', () => {
  const project = createProject({ ...script('mocha a.test.js'), 'pnpm-lock.yaml': '' });
  const folders = project.env.PATH.split(delimiter).filter((folder) => !existsSync(join(folder, 'pnpm')));
  const bin = mkdtempSync(join(project.dir, 'bin-'));
  for (const name of ['node', 'npm', 'sh'])
    symlinkSync(project.run(`command -v ${name}`).stdout.trim(), join(bin, name));
  const report = project.report('shuffle --seed 0', { PATH: [...folders, bin].join(delimiter) });
  expect(report).toMatchObject({ status: 0, summary: { runner: 'Mocha' } });
});

test('a Vitest worker that cannot start shows why', () => {
  const project = createProject({ ...VITEST_FILES, 'broken.js': `throw new Error('no window here');` });
  const { status, stderr } = project.run('orderproof shuffle -- vitest run --globals --environment ./broken.js');
  expect(status).toBe(2);
  expect(stderr).toContain('no window here');
});
