import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { causesOf, createProject } from '../support/project.js';

const CACHE = 'node_modules/.cache/orderproof/tests.cache';

/** The test files that the cache holds as clean, with what each rests on. */
const entriesIn = (project) => Object.fromEntries(JSON.parse(project.read(CACHE).split('\n')[3]));

const nodeTest = (body) =>
  `const assert = require('node:assert'); require('node:test').test('t', async () => { ${body} });`;

test('node:test skips by file, and reruns what has changed, was not clean or touches the outside', () => {
  const project = createProject({
    'a.test.cjs': nodeTest(
      `assert.deepEqual(require('./lib.cjs').names({ x: 1 }), ['x']); assert.deepEqual(Object.keys({ x: 1, y: 2 }).slice(2), []);`,
    ),
    'lib.cjs': 'exports.names = (object) => Object.keys(object);',
    'b.test.cjs': nodeTest(`assert.equal(Object.keys(require('./da' + 'ta.json'))[0], 'a'); // <-\n`),
    'data.json': '{ "a": 1 }',
    'c.test.cjs': nodeTest(`await require('node:fs/promises').readFile('data.json');`),
  });
  const check = () => project.report('check --cache --runs 1 -- node --test');
  const [cold, warm] = [check(), check()];
  expect(Object.keys(entriesIn(project))).toEqual(['a.test.cjs', 'b.test.cjs']);
  expect(warm).toEqual({ ...cold, summary: { ...cold.summary, testsCached: 2 } });
  expect(warm.findings.map(({ status }) => status)).toContain('unconfirmed');

  project.write({ 'data.json': '{ "a": 1, "b": 2 }' });
  const changed = check();
  expect(changed.summary).toMatchObject({ tests: 3, testsCached: 1 });
  expect(causesOf(changed)).toEqual({ [project.marks[0]]: ['t'] });
  expect(Object.keys(entriesIn(project))).toEqual(['a.test.cjs']);
});

test('each kind of contact keeps a file out of the cache', () => {
  const bodies = {
    listing: `require('node:fs').readdirSync('.');`,
    probe: `require('node:fs').existsSync('nothing');`,
    process: `require('node:child_process').execSync('exit 0');`,
    variables: 'Object.keys(process.env);',
    socket: `const net = require('node:net'), server = net.createServer((socket) => socket.end()).listen(0, '127.0.0.1');
      await new Promise((done) => server.on('listening', () => net.connect(server.address().port, '127.0.0.1').on('close', done).resume()));
      server.close();`,
    none: '',
  };
  const project = createProject(
    Object.fromEntries(Object.entries(bodies).map(([name, body]) => [`${name}.test.cjs`, nodeTest(body)])),
  );
  const { status, stderr } = project.run('orderproof shuffle --cache --runs 1 --debug -- node --test');
  expect([status, Object.keys(entriesIn(project))]).toEqual([0, ['none.test.cjs']]);
  expect(stderr).toContain('not cached: socket.test.cjs touches a socket');
});

test('a run that is all cached is no empty run, and one whose command builds anew is not cached', () => {
  const project = createProject({
    'source.txt': 'module.exports = { a: 1 };',
    'built.cjs': 'module.exports = { a: 1 };',
    'a.test.cjs': nodeTest(`assert.equal(Object.keys(require('./built.cjs'))[0], 'a');`),
  });
  const command = `shuffle --cache --runs 1 -- 'cp source.txt built.cjs && node --test'`;
  project.report(command);
  expect(project.run(`orderproof ${command}`)).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('Checked 1 test (1 from the cache)'),
  });
  project.write({ 'source.txt': 'module.exports = { a: 1, b: 2 };' });
  expect(project.report(command).status).toBe(1);
});

test('Mocha is skipped whole or not at all, and a damaged cache is ignored', () => {
  const project = createProject({
    'test/a.cjs': `it('a', () => require('dep'));`,
    'test/b.cjs': `it('b', () => Object.keys({ a: 1, b: 2 }));`,
    'node_modules/dep/package.json': '{}',
    'node_modules/dep/index.js': '1',
  });
  const cached = (flags = '', env = {}) => project.report(`shuffle --cache ${flags} -- mocha`, env).summary.testsCached;
  expect(cached()).toBeUndefined();
  const stored = project.read(CACHE);
  expect(project.report('shuffle --cache -- mocha', { GITHUB_RUN_ID: '7' }).summary).toMatchObject({
    runner: 'Mocha',
    tests: 2,
    testsCached: 2,
    runs: 0,
    sitesShuffled: 1,
  });
  const after = (files, ...args) => (project.write({ [CACHE]: stored, ...files }), cached(...args));
  expect(after({}, '--seed 2')).toBeUndefined();
  expect(after({}, '', { FEATURE: 'on' })).toBeUndefined();
  expect(after({ 'test/c.cjs': '' })).toBeUndefined();
  rmSync(join(project.dir, 'test/c.cjs'));
  expect(after({ 'report.json': '' })).toBe(2);
  expect(after({ 'node_modules/dep/index.js': '2' })).toBeUndefined();

  project.write({ [CACHE]: project.read(CACHE).replace('"testCount":2', '"testCount":3') });
  expect(project.run('orderproof shuffle --cache -- mocha')).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('Ran 2 tests'),
    stderr: expect.stringContaining('is damaged, and was ignored'),
  });
});

const SNAPSHOT = {
  vitest: '// Vitest Snapshot v1',
  jest: '// Jest Snapshot v1, https://jestjs.io/docs/snapshot-testing',
};

test.each([
  [
    'vitest',
    {
      'vitest.config.mjs': `export default { test: { globals: true, setupFiles: './setup.js', alias: { '~': import.meta.dirname } } };`,
    },
    `(await import('~/lib.js')).default`,
  ],
  [
    'jest',
    {
      'jest.config.json': JSON.stringify({
        setupFiles: ['./setup.js'],
        transform: {},
        moduleNameMapper: { '^~/(.*)': '<rootDir>/$1' },
      }),
    },
    `require('~/lib.js')`,
  ],
])('%s knows what each file loads through an alias, a set-up file and its snapshots', (runner, config, load) => {
  const project = createProject({
    ...config,
    'package.json': '{}',
    'setup.js': 'globalThis.ready = true;',
    'lib.js': runner === 'jest' ? 'module.exports = 1;' : 'export default 1;',
    'a.test.js': `test('a', async () => expect(${load}).toBe(1));`,
    'b.test.js': `test('b', () => { void new Error().stack; expect(1).toMatchSnapshot(); });`,
    '__snapshots__/b.test.js.snap': `${SNAPSHOT[runner]}\n\nexports[\`b 1\`] = \`1\`;\n`,
    'c.test.js': `test('c', () => { require('node:fs').readFileSync('lib.js'); });`,
  });
  const shuffle = () => project.report(`shuffle --cache -- ${runner}`);
  expect(shuffle().status).toBe(0);
  const inputs = Object.entries(entriesIn(project)).map(([name, entry]) => [
    name,
    entry.inputs.filter((file) => !/config|package/.test(file)),
  ]);
  expect(Object.fromEntries(inputs)).toEqual({
    'a.test.js': ['a.test.js', 'lib.js', 'setup.js'],
    'b.test.js': ['__snapshots__/b.test.js.snap', 'b.test.js', 'setup.js'],
  });
  project.write({ 'lib.js': `${project.read('lib.js')}\n` });
  expect(shuffle()).toMatchObject({ status: 0, summary: { tests: 3, testsCached: 1 } });
});
