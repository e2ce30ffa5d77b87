import { expect, test } from 'vitest';
import { at, causesOf, createProject } from '../support/project.js';

const FILES = {
  'pages/a.md': '',
  'pages/b.md': '',
  'routes.js': 'export const a = 1, b = 2;',
  'node_modules/dep/package.json': '{ "main": "index.js" }',
  'node_modules/dep/index.js': 'exports.first = (object) => Object.keys(object)[0];',
  'a.test.js': `import assert from 'node:assert/strict';
    import fs, { promises } from 'node:fs';
    import { test } from 'node:test';
    import { first } from 'dep';
    import { glob } from 'tinyglobby';
    import * as routes from './routes.js';
    const both = ['a.md', 'b.md'];
    const names = async (directory) => { const all = []; for await (const { name } of directory) all.push(name); return all; };
    test('sync', () => assert.deepEqual(fs.readdirSync('pages', { withFileTypes: true }).map(({ name }) => name), both)); // <-
    test('promise', async () => assert.deepEqual(await promises.readdir('pages'), both)); // <-
    test('callback', async () => assert.deepEqual(await new Promise((done) => fs.readdir('pages', (_, list) => done(list))), both)); // <-
    test('glob', async () => assert.deepEqual(await glob('*', { cwd: 'pages' }), both)); // <-
    test('namespace', () => assert.deepEqual(Object.keys(routes), ['a', 'b'])); // <-
    test('env', () => assert.deepEqual(Object.keys(process.env).filter((name) => name.startsWith('PAGE_')), ['PAGE_A', 'PAGE_B'])); // <-
    test('opendir', async () => assert.deepEqual(await names(await promises.opendir('pages')), await names(fs['open' + 'dirSync']('pages')))); // <-
    test('dependency', () => assert.equal(first({ a: 1, b: 2 }), 'a'));
    test('sorted', () => assert.deepEqual(fs.readdirSync('pages').sort(), both));`,
};
const ENV = { PAGE_A: '1', PAGE_B: '2' };

test('listings in each form, namespaces and the environment are unspecified', () => {
  const project = createProject(FILES);
  const { findings, problems } = project.report('shuffle -- env PAGE_A=1 PAGE_B=2 node --test');
  expect(problems).toEqual([]);
  expect(findings.map(({ origin, risk }) => `${at(origin)} ${risk}`).sort()).toEqual(
    project.marks.map((mark) => `${mark} unspecified`).sort(),
  );
});

test('--only picks kinds, --include-deps reaches a package, and --debug lists the sites', () => {
  const project = createProject(FILES);
  const flags = '--only keys --include-deps dep';
  const report = project.report(`shuffle ${flags} -- env PAGE_A=1 PAGE_B=2 node --test`);
  expect(causesOf(report)).toEqual({ 'node_modules/dep/index.js:1': ['dependency'] });
  expect(project.run(report.findings[0].replay).status).toBe(1);
  const { stderr, stdout } = project.run(
    `orderproof shuffle ${flags} --debug -- node --test --test-name-pattern=dependency`,
    { ...ENV, ORDERPROOF_SEED: '0' },
  );
  expect(stderr).toContain(
    'seed 0, order by-key, sites reached with two or more items: 1\n  node_modules/dep/index.js:1:29  Object.keys()',
  );
  expect(stdout).toMatch(/No findings.*\n.*seed 0, which shuffles nothing/);
});

test('check gives each static finding a status', () => {
  const { findings } = createProject({
    'lib.cjs': `exports.noticed = (o) => Object.keys(o)[0];\nexports.unnoticed = (o) => Object.keys(o)[0];\nexports.unused = (o) => Object.keys(o)[0];`,
    'a.test.cjs': `const lib = require('./lib.cjs'), assert = require('node:assert');
      require('node:test')('picks', () => assert.ok(lib.unnoticed({ a: 1, b: 2 }) && lib.noticed({ a: 1, b: 2 }) === 'a'));`,
  }).report('check -- node --test');
  expect(findings.map(({ line, status, rule }) => `${line} ${status} ${rule}`)).toEqual(
    ['1 confirmed', '2 unconfirmed', '3 unreached'].map((start) => `${start} no-positional-access`),
  );
});

test('an alias from another file is blamed where it is called, and so is compiled code', () => {
  const project = createProject({
    'tools.cjs': `exports.keysOf = Object.keys; exports.list = require('node:util').promisify(require('node:fs').readdir);`,
    'a.test.cjs': `const assert = require('node:assert'), { test } = require('node:test'), tools = require('./tools.cjs');
      const __importDefault = (exports) => ({ default: exports }), fs_1 = __importDefault(require('fs'));
      test('alias', () => assert.equal(tools.keysOf({ a: 1, b: 2 })[0], 'a')); // <-
      test('promisified', async () => assert.equal((await tools.list('.'))[0], 'a.test.cjs')); // <-
      test('compiled', () => assert.equal((0, fs_1.default.readdirSync)('.')[0], 'a.test.cjs')); // <-`,
  });
  const [alias, promisified, compiled] = project.marks;
  expect(causesOf(project.report('shuffle --runs 2 -- node --test'))).toEqual({
    [alias]: ['alias'],
    [promisified]: ['promisified'],
    [compiled]: ['compiled'],
  });
});

test('a nested pattern that gets a Set is blamed, also in a realm of its own', () => {
  const { findings } = createProject({
    'a.test.js': `const leaders = (groups) => [...groups].map(([name, [leader]]) => name + leader);
      test('leader', () => expect(leaders(new Map([['a', new Set(['x', 'y'])]]))).toEqual(['ax']));`,
  }).report('check --runs 2 -- vitest run --globals --pool=vmThreads');
  expect(findings).toMatchObject([{ status: 'confirmed', rule: 'no-positional-access', origin: { line: 1 } }]);
});

test.each([
  ['node --test', "const { test } = require('node:test');"],
  ['jest', ''],
  ['vitest run --globals', ''],
  ['vitest run --globals --pool=vmThreads', ''],
])('under `%s`, a function that is turned into text runs elsewhere', (command, head) => {
  const project = createProject({
    'package.json': '{}',
    'a.test.js': `${head} const assert = require('node:assert'), vm = require('node:vm');
      const count = (a, b) => { let n = 0; for (const key in a) n++; (a.set || b).forEach(() => n++); return n + Object.keys(a).length; };
      test('in a vm', () => assert.equal(vm.runInNewContext(\`(\${count})({ set: new Set([1, 2]) })\`), 4));
      test('as text', () => assert.match(count.toString(), /Object.keys\\(a\\)/));
      test('here', () => assert.equal(Object.keys({ a: 1, b: 2 })[0], 'a')); // <-`,
  });
  const report = project.report(`shuffle --runs 2 -- ${command}`);
  expect(report.problems).toEqual([]);
  expect(causesOf(report)).toEqual({ [project.marks[0]]: ['here'] });
});
