import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { at, causesOf, createProject } from '../support/project.js';
import { expectOneCause, imports, LIBRARY, requires, SUITE } from '../support/runner-cases.js';
import { install, node, packed } from './install.js';

const ONLINE = { NODE_EXTRA_CA_CERTS: process.env.NODE_EXTRA_CA_CERTS };
const QUIET = { TURBO_TELEMETRY_DISABLED: '1', TURBO_NO_UPDATE_NOTIFIER: '1', NX_DAEMON: 'false', NX_NO_CLOUD: 'true' };
const json = JSON.stringify;

/** Two packages with a cause each. */
function monorepo(test, files, manifest = { scripts: { test: 'mocha a.test.js' } }) {
  const member = (name) => ({
    [`packages/${name}/package.json`]: json({ name, version: '1.0.0', ...manifest }),
    [`packages/${name}/lib.js`]: LIBRARY.cjs,
    [`packages/${name}/a.test.js`]: requires('./lib') + SUITE,
  });
  return {
    'package.json': json({ name: 'root', packageManager: 'npm@10.0.0', workspaces: ['packages/*'], scripts: { test } }),
    'package-lock.json': json({ lockfileVersion: 3, packages: {} }),
    '.gitignore': '.turbo\n.nx\n.wireit\nnode_modules\n',
    ...member('a'),
    ...member('b'),
    ...files,
  };
}

const NX = { 'nx.json': json({ targetDefaults: { test: { cache: true } } }) };
const WIREIT = {
  scripts: { test: 'wireit' },
  wireit: { test: { command: 'mocha a.test.js', files: ['*.js'], output: [] } },
};
const turbo = (key, flags = '') => monorepo(`turbo run test ${flags}`, { 'turbo.json': json({ [key]: { test: {} } }) });

test.each([
  ['turbo@2', turbo('tasks', '--cache local:rw')],
  ['turbo@2.0', turbo('tasks')],
  ['turbo@1', turbo('pipeline')],
  ['nx@21', monorepo('nx run-many -t test', NX)],
  ['nx@20', monorepo('nx run-many -t test', NX)],
  ['lerna@8', monorepo('lerna run test', { ...NX, 'lerna.json': json({ version: '1.0.0' }) })],
  ['wireit', monorepo('npm test --workspaces', {}, WIREIT)],
  ['pnpm@9', monorepo('pnpm -r --workspace-concurrency=1 test', { 'pnpm-workspace.yaml': 'packages: [packages/*]' })],
])('%s neither answers from its cache nor stores anything', (tool, files) => {
  const project = createProject(files, install(tool, 'mocha@11'));
  Object.assign(project.env, QUIET, { COREPACK_ENABLE_STRICT: '0', npm_config_package_manager_strict: 'false' });
  project.run('git init -q');
  expect(project.run('npm test')).toMatchObject({ status: 0 });
  // Turborepo writes a task's output to a log in every run.
  const contents = () => project.contents(/\.turbo\/turbo-test\.log$/);
  const before = contents();
  const report = project.report('shuffle --runs 2 --shard 1/1');
  expect(report.problems).toEqual([]);
  expect(Object.keys(causesOf(report)).sort()).toEqual(project.marks);
  expect(contents()).toEqual(before);

  project.write({ 'packages/a/a.test.js': `it('fails', () => null.x);` });
  expect(project.report('shuffle --runs 1').problems).toHaveLength(1);
  expect(project.run('npm test').status).not.toBe(0);
});

test.each(['c8', 'nyc'])('%s keeps its report, and its threshold fails no run', (tool) => {
  const test = `${tool} --check-coverage --lines 90 --reporter lcov mocha a.test.js && ${tool} report`;
  const project = createProject(
    { 'package.json': json({ scripts: { test } }), 'lib.js': LIBRARY.cjs, 'a.test.js': requires('./lib') + SUITE },
    install('c8@10', 'nyc@17', 'mocha@11'),
  );
  expect(project.run('npm test').status).toBe(0);
  const before = project.contents();
  const report = project.report('shuffle --runs 2');
  expect([report.problems, Object.keys(causesOf(report)).sort()]).toEqual([[], project.marks]);
  expect(project.contents()).toEqual(before);
});

test.each([22, 24])('node:test on Node %i writes no snapshot', (major) => {
  const source = `require('node:test')('shows', (t) => t.assert.snapshot(Object.keys({ a: 1, b: 2 }))); // <-`;
  const project = createProject({ 'a.test.cjs': source }, install(node(major)));
  expect(project.run('node --test --test-update-snapshots').status).toBe(0);
  const before = project.contents();
  const report = project.report('shuffle --runs 2 -- node --test --watch --test-update-snapshots');
  expect(causesOf(report)).toEqual({ [project.marks[0]]: ['shows'] });
  expect(project.contents()).toEqual(before);
});

const TS_TOOLS = [
  'jest@30',
  'ts-jest@29',
  'ts-node@10',
  'typescript@5',
  '@types/jest@30',
  '@types/node@20',
  'mocha@11',
];
const tsconfig = (options) => ({
  'tsconfig.json': json({ compilerOptions: { strict: true, target: 'es2022', esModuleInterop: true, ...options } }),
});
const TS_SUITE = { 'package.json': '{}', 'lib.ts': LIBRARY.ts, 'a.test.ts': imports('./lib') + SUITE };

test.each([
  { module: 'esnext', moduleResolution: 'bundler' },
  { module: 'nodenext', moduleResolution: 'nodenext', isolatedModules: true },
])('jest.config.ts under %j', (options) => {
  const config = { 'jest.config.ts': `export default { preset: 'ts-jest' };` };
  expectOneCause({ ...TS_SUITE, ...tsconfig(options), ...config }, 'jest', { parent: install(...TS_TOOLS) });
});

test('ts-node compiles with its type checker, as it does without us', () => {
  const files = {
    ...TS_SUITE,
    ...tsconfig({ module: 'commonjs', noEmitOnError: true }),
    'a.test.ts': `declare const enum Size { Two = 2 }\n${TS_SUITE['a.test.ts']} it('inlines', () => assert.equal(Size.Two, 2));`,
  };
  expectOneCause(files, 'mocha -r ts-node/register a.test.ts', { parent: install(...TS_TOOLS) });
});

function yarnProject(files) {
  const settings = 'enableTelemetry: false\nenableImmutableInstalls: false\nenableScripts: false\n';
  const project = createProject({ 'yarn.lock': '', '.yarnrc.yml': settings, ...files }, install('@yarnpkg/cli-dist@4'));
  const YARN_NPM_REGISTRY_SERVER = project.run('npm config get registry').stdout.trim();
  const YARN_UNSAFE_HTTP_WHITELIST = new URL(YARN_NPM_REGISTRY_SERVER).hostname;
  const online = { ...ONLINE, YARN_NPM_REGISTRY_SERVER, YARN_UNSAFE_HTTP_WHITELIST };
  expect(project.run('yarn install', online)).toMatchObject({ status: 0 });
  return project;
}

const manifestWith = (test, packages, rest = {}) =>
  json({ scripts: { test }, devDependencies: { orderproof: `file:${packed()}`, ...packages }, ...rest });

const RUNNERS = [
  ['mocha a.test.js', { mocha: '11' }, ''],
  ['NODE_OPTIONS="$NODE_OPTIONS --no-warnings" jest', { jest: '30' }, ''],
  ['vitest run --globals', { vitest: '4', vite: '7' }, ''],
  ['node --test', {}, `const { describe, it } = require('node:test');`],
];

test.each(RUNNERS)("Yarn Plug'n'Play with `%s`", (test, runner, preamble) => {
  const project = yarnProject({
    'package.json': manifestWith(test, runner),
    'lib.js': LIBRARY.cjs,
    'a.test.js': preamble + requires('./lib') + SUITE,
  });
  const report = JSON.parse(project.run('yarn orderproof --runs 2 --format json').stdout);
  expect([report.problems, causesOf(report)]).toEqual([[], { [project.marks[0]]: ['lib > names'] }]);
  expect(report.summary.filesLinted).toBe(2);
  expect(project.run(report.findings[0].replay)).toMatchObject({ status: 1, stdout: expect.stringContaining('b,a') });
});

test("init under Plug'n'Play writes steps that run", () => {
  const project = yarnProject({
    '.git/HEAD': '',
    'package.json': manifestWith('mocha a.test.js', { mocha: '11', eslint: '9' }),
    'lib.js': LIBRARY.cjs,
    'a.test.js': requires('./lib') + SUITE,
  });
  expect(project.run('yarn orderproof init').stdout).toMatch(/Wrote eslint.config.mjs[^]*green: `yarn orderproof` /);
  const [, ...steps] = project.read('.github/workflows/orderproof.yml').match(/(?<=- run: ).*/g);
  const command = [...steps, 'yarn eslint lib.js'].join(' && ');
  expect(project.run(command, { GITHUB_STEP_SUMMARY: 'summary.md' })).toMatchObject({ status: 0 });
});

/** A workspace whose library has a peer dependency, for which Yarn gives it a virtual path. */
const workspace = (test, packages) => ({
  'package.json': manifestWith(test, { lib: 'workspace:*', ms: '2', ...packages }, { workspaces: ['lib'] }),
  'lib/package.json': json({ name: 'lib', version: '1.0.0', peerDependencies: { ms: '*' } }),
  'lib/index.js': `exports.names = (o) => Object.keys(o); // <-`,
});
const BY_POSITION = `it('names', () => { expect(names({ a: 1, b: 2 })).toEqual(['a', 'b']); });\n`;

function expectRepairWithBag(project, manager, file) {
  const [linted] = JSON.parse(project.run(`${manager} orderproof lint --cache --format json`).stdout).findings;
  expect(at(linted.origin)).toBe(project.marks[0]);
  const report = JSON.parse(project.run(`${manager} orderproof shuffle --runs 2 --format json`).stdout);
  expect([report.problems, causesOf(report)]).toEqual([[], { [project.marks[0]]: ['names'] }]);
  expect(project.run(`${manager} orderproof fix --runs 2`)).toMatchObject({ status: 0 });
  expect(project.read(file)).toContain(`bag.array('a', 'b')`);
  expect(project.run(report.findings[0].replay)).toMatchObject({ status: 0 });
}

test("a Plug'n'Play workspace is traced to its real files, and repaired with bag()", () => {
  const project = yarnProject({
    ...workspace('jest', { jest: '30' }),
    'a.test.js': `const { names } = require('lib');\n${BY_POSITION}`,
  });
  expectRepairWithBag(project, 'yarn', 'a.test.js');
  expect(existsSync(join(project.dir, 'node_modules'))).toBe(false);
});

const TYPED = {
  ...tsconfig({ module: 'preserve', allowJs: true, skipLibCheck: true }),
  'a.test.ts': `import { expect, it } from 'vitest';\nimport { names } from 'lib';\n${BY_POSITION}`,
};

test("a repair under Plug'n'Play passes the type check", () => {
  const project = yarnProject({ ...workspace('vitest run', { vitest: '4', vite: '7' }), ...TYPED });
  expectRepairWithBag(project, 'yarn', 'a.test.ts');
});

test("pnpm's strict layout", () => {
  const project = createProject(
    {
      ...workspace('vitest run', { vitest: '4', vite: '7' }),
      ...TYPED,
      'pnpm-workspace.yaml': 'packages: [lib]',
      '.npmrc': 'hoist=false\npublic-hoist-pattern=\n',
    },
    install('pnpm@9'),
  );
  expect(project.run('pnpm install --ignore-scripts --prefer-offline', ONLINE)).toMatchObject({ status: 0 });
  expectRepairWithBag(project, 'pnpm', 'a.test.ts');
});

const NX_PLUGINS = [
  'nx@22',
  '@nx/jest@22',
  '@nx/vite@22',
  '@nx/vitest@22',
  'jest@30',
  'vitest@4',
  'vite@7',
  'typescript@5',
];
const VITEST_PROJECT = {
  'tsconfig.json': '{}',
  'vite.config.mjs': `export default { test: { globals: true, reporters: ['default', 'junit'], outputFile: 'junit.xml' } };`,
  'lib.js': LIBRARY.esm,
  'a.test.js': imports('./lib') + SUITE,
};
const JEST_PROJECT = {
  'jest.config.js': 'module.exports = {};',
  'lib.js': LIBRARY.cjs,
  'a.test.js': requires('./lib') + SUITE,
};

test("Nx's executors for Jest and Vitest", () => {
  const member = (name, executor, options, files) =>
    Object.entries({ ...files, 'project.json': json({ name, targets: { test: { executor, options } } }) }).map(
      ([file, text]) => [`${name}/${file}`, text],
    );
  const parent = install(...NX_PLUGINS);
  const project = createProject(
    {
      ...NX,
      'package.json': json({ scripts: { test: 'nx run-many -t test' } }),
      '.gitignore': '.nx\nnode_modules\n',
      ...Object.fromEntries([
        ...member('a', '@nx/jest:jest', { jestConfig: 'a/jest.config.js' }, JEST_PROJECT),
        ...member('b', '@nx/vite:test', {}, VITEST_PROJECT),
        ...member('c', '@nx/vitest:test', { update: true }, VITEST_PROJECT),
      ]),
    },
    parent,
  );
  Object.assign(project.env, QUIET);
  project.run('git init -q');
  expect(project.run('npm test')).toMatchObject({ status: 0 });
  const before = project.contents();
  const report = project.report('shuffle --runs 2 -- nx run-many -t test --watch');
  expect([report.problems, Object.keys(causesOf(report)).sort()]).toEqual([[], project.marks]);
  expect(project.contents()).toEqual(before);
});

test.each([
  ['vitest@3', 'vite@7'],
  ['vitest@5', node(24)],
])('%s, started through its API', (...packages) => {
  const start = `import { startVitest } from 'vitest/node'; await startVitest('test', [], { run: true, globals: true });`;
  const files = { 'start.mjs': start, 'lib.js': LIBRARY.esm, 'a.test.js': imports('./lib') + SUITE };
  expectOneCause(files, 'node start.mjs', { parent: install(...packages) });
});
