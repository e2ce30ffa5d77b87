import { expect, test } from 'vitest';
import { causesOf, createProject } from '../support/project.js';
import { expectOneCause, imports, LIBRARY, requires, SUITE } from '../support/runner-cases.js';

const CJS = { 'package.json': '{}' };

test('Vitest, with projects, hoisted mocks, inline snapshots and fake timers', () => {
  expectOneCause(
    {
      'vitest.config.js': `export default { test: { projects: ['packages/*'] } };`,
      'packages/a/vitest.config.js': 'export default { test: { globals: true } };',
      'packages/a/lib.ts': LIBRARY.ts,
      'packages/a/other.ts': 'export const size = 0;',
      'packages/a/a.test.ts': `${imports('./lib')} import { size } from './other';
        vi.mock('./other', () => ({ size: Object.keys({ a: 1, b: 2 }).length }));
        vi.useFakeTimers();
        it('mocks', () => expect(Object.values({ size, more: 2 })).toMatchInlineSnapshot(\`\n[\n  2,\n  2,\n]\n\`));${SUITE}`,
    },
    'vitest run',
  );
});

test('Vitest: an error that no test catches is a cause beside the failure of another file', () => {
  const check = `expect(Object.keys({ a: 1, b: 2 })[0]).toBe('a')`;
  const project = createProject({
    'a.test.js': `it('late', () => new Promise((done) => setTimeout(() => (setTimeout(done), ${check})))); // <-`,
    'b.test.js': `it('plain', () => ${check}); // <-`,
  });
  const report = project.report('shuffle --runs 2 -- vitest run --globals');
  expect(causesOf(report)).toEqual({ 'a.test.js:1': ['an unhandled error'], 'b.test.js:1': ['plain'] });
  expect(project.run(report.findings[0].replay).status).toBe(1);
});

test('a suite that throws as it loads is reported with its error, and not with the banner of npm', () => {
  const project = createProject({ 'package.json': '{ "scripts": { "test": "mocha a.js" } }', 'a.js': 'null.x;' });
  expect(project.run('orderproof shuffle').stderr).toContain('TypeError: Cannot read');
});

test('Jest, with projects, hoisted mocks and a per-file environment', () => {
  expectOneCause(
    {
      'package.json': '{ "jest": { "projects": ["<rootDir>/a"] } }',
      'a/jest.config.js': 'module.exports = { resetModules: true };',
      'a/lib.js': LIBRARY.cjs,
      'a/other.js': '',
      'a/a.test.js': `/** @jest-environment node */ ${requires('./lib')} const { size } = require('./other');
        jest.mock('./other', () => ({ size: Object.keys({ a: 1, b: 2 }).length }));
        jest.useFakeTimers();
        it('mocks', () => expect(size).toMatchInlineSnapshot(\`2\`));${SUITE}`,
    },
    'jest',
  );
});

test("Jest's cache from an earlier invocation yields to a changed file, and to a changed Babel config", () => {
  const plugin = `module.exports = (_, { word }) => ({ visitor: { Identifier({ node }) {
    if (node.name === 'COMPILED') node.name = word; } } });`;
  const config = (word) => ({ 'babel.config.json': JSON.stringify({ plugins: [['./plugin.js', { word }]] }) });
  const source = `it('picks', () => expect(COMPILED || Object.keys({ a: 1, b: 2 })[0] === 'a').toBe(true));`;
  const project = createProject({ ...CJS, ...config('true'), 'plugin.js': plugin, 'a.test.js': source });
  const origins = () => Object.keys(causesOf(project.report('shuffle --runs 2 -- jest')));
  expect(origins()).toEqual([]);
  project.write(config('false'));
  expect(origins()).toEqual(['a.test.js:1']);
  project.write({ 'a.test.js': `// @ordered: meant\n${source}` });
  expect(origins()).toEqual([]);
});

test.each(['vitest run --globals -u', 'jest -u'])('`%s` writes no snapshot', (command) => {
  const source = `it('new', () => { expect(1).toMatchInlineSnapshot(); expect(1).toMatchSnapshot(); });`;
  const project = createProject({ ...CJS, 'a.test.js': source });
  expect(project.report(`shuffle -- ${command}`).problems).toHaveLength(1);
  expect(project.read('a.test.js')).toBe(source);
  expect(() => project.read('__snapshots__/a.test.js.snap')).toThrow('ENOENT');
});

test.each([
  [
    'CommonJS from an ES module',
    { 'lib.cjs': LIBRARY.cjs, 'test/a.mjs': imports('../lib.cjs') + SUITE },
    'mocha --no-warnings --bail -R dot',
  ],
  [
    'tsx',
    { ...CJS, 'lib.ts': LIBRARY.ts, 'test/a.ts': imports('../lib') + SUITE },
    'mocha --require tsx/cjs test/a.ts',
  ],
])('Mocha, with %s', (_, files, command) => void expectOneCause(files, command));

test('Mocha tells where a test failed, so a mark there counts, and its own config cannot keep it watching', () => {
  const project = createProject({
    ...CJS,
    '.mocharc.json': '{ "watch": true }',
    'lib.js': LIBRARY.cjs,
    'test/a.js': `${requires('../lib')}
      it('meant', () => assert.equal(names({ a: 1, b: 2 })[0], 'a')); // @ordered: documented
      it('not meant', () => assert.equal(names({ a: 1, b: 2 })[0], 'a'));`,
  });
  expect(project.report('shuffle --runs 2 -- mocha')).toMatchObject({
    problems: [],
    findings: [{ file: 'test/a.js', line: 3, tests: [{ name: 'not meant' }] }],
  });
});

const chained = (declare) => {
  const suite = (title) =>
    `${declare}('${title}', () => require('node:assert').equal(Object.keys({ a: 1, b: 2 })[0], 'a'));`;
  return { 'a.test.js': suite('keeps insertion order'), 'b.test.js': `${suite('picks')} // <-` };
};

test.each([
  ['node --test', `require('node:test')`],
  ['jest', 'it'],
  ['tape', `((title, body) => require('tape')(title, (t) => (body(), t.pass(), t.end())))`],
])('`%s a && … b` goes on to the second suite when the first fails shuffled', (runner, declare) => {
  const scripts = { test: `${runner} a.test.js && ${runner} b.test.js` };
  const project = createProject({ 'package.json': JSON.stringify({ scripts }), ...chained(declare) });
  expect(causesOf(project.report('shuffle --runs 2'))).toEqual({ [project.marks[0]]: ['picks'] });
});

test('tests that a failure keeps from running in every pass are a problem', () => {
  const suite = (title) =>
    `const ok = Object.keys({ b: 1, a: 2, c: 3 }).join() === 'b,a,c';
    console.log('1..1\\n' + (ok ? '' : 'not ') + 'ok 1 ${title}'); process.exitCode = Number(!ok);`;
  const project = createProject({ ...CJS, 'a.js': suite('keeps insertion order'), 'b.js': suite('joins') });
  expect(project.report(`shuffle --runs 1 -- 'node a.js && node b.js'`)).toMatchObject({
    status: 2,
    problems: [{ message: expect.stringContaining('1 test never ran shuffled') }],
  });
});

const NODE_TEST = `import { describe, it } from 'node:test';`;

test.each([
  [
    'a reporter of its own',
    { 'lib.js': LIBRARY.esm, 'a.test.js': NODE_TEST + imports('./lib.js') + SUITE },
    'node --test --test-reporter=spec',
  ],
  [
    'one file run directly',
    {
      ...CJS,
      'lib.js': LIBRARY.cjs,
      'a.js': `const { describe, it } = require('node:test');${requires('./lib')}${SUITE}`,
    },
    'node a.js',
  ],
])('node:test, with %s', (_, files, command) => void expectOneCause(files, command));

test('tape, by test, through an npm script', () => {
  const tests = `const test = require('tape');
    test('names', (t) => { t.ok(true); t.deepEqual(names({ a: 1, b: 2 }), ['a', 'b']); t.end(); });
    test('counts', (t) => { t.equal(count(new Map([[1, 1], [2, 2]])), 2); t.end(); });`;
  const files = {
    'package.json': '{ "scripts": { "test": "tape a.js" } }',
    'lib.js': LIBRARY.cjs,
    'a.js': requires('./lib') + tests,
  };
  expect(expectOneCause(files, undefined, { name: 'names' }).findings[0].tests[0]).toMatchObject({
    file: 'a.js',
    at: { line: 2 },
  });
});

test('any other command, by exit status', () => {
  const check = `${imports('./lib.js')} assert.equal(names({ a: 1, b: 2 }).join(), 'a,b');`;
  expectOneCause({ 'lib.js': LIBRARY.esm, 'check.js': check }, 'node check.js', { name: 'the test command' });
});

test("a project's own module hooks, which are instrumented too", () => {
  const hooks = `export const load = (url, context, next) => next(url, Object.fromEntries(Object.entries(context)));`;
  const register = `import { register } from 'node:module'; register('./hooks.js', import.meta.url);`;
  expectOneCause(
    {
      'hooks.js': hooks,
      'register.js': register,
      'lib.js': LIBRARY.esm,
      'a.test.js': NODE_TEST + imports('./lib.js') + SUITE,
    },
    'node --import ./register.js --test',
  );
});

test('code in a process that a test starts', () => {
  expectOneCause(
    {
      'cli.cjs': 'console.log(Object.keys({ a: 1, b: 2 }).join()); // <-',
      'a.test.js': `import { execSync } from 'node:child_process'; import assert from 'node:assert'; ${NODE_TEST}
        it('prints', () => assert.equal(String(execSync('node cli.cjs')), 'a,b\\n'));`,
    },
    'node --test',
    { name: 'prints' },
  );
});
