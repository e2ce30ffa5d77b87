import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parse as parseYaml } from 'yaml';
import { init, lint } from '../../dist/index.js';
import { createProject } from '../support/project.js';

const PICK = 'Object.keys(globalThis.o)[0];';
const dependingOn = (name) => ({ 'package.json': JSON.stringify({ devDependencies: { [name]: '*' } }) });
const jobOf = (project, name = 'orderproof') =>
  parseYaml(project.read(`.github/workflows/${name}.yml`)).jobs.orderproof;

async function initIn(files, folder = '.') {
  const project = createProject({ '.git/HEAD': '', [`${folder}/fine.js`]: '', ...files });
  return { project, said: (await init({ cwd: join(project.dir, folder) })).join('\n') };
}

test.each([
  [dependingOn('eslint'), 'eslint.config.mjs'],
  [
    {
      'eslint.config.js': `import { defineConfig } from "eslint/config"\n\nexport default defineConfig([\n  { rules: {} },\n])\n`,
      '.oxlintrc.json': '{}',
    },
    'eslint.config.js',
  ],
  [
    {
      'eslint.config.mjs': `import tseslint from 'typescript-eslint';\nexport default tseslint.config({ rules: {} });\n`,
    },
    'eslint.config.mjs',
  ],
  [{ 'eslint.config.cjs': `module.exports = [];\n` }, 'eslint.config.cjs'],
])('init sets up ESLint and a workflow, once (%#)', async (files, config) => {
  const { project } = await initIn(files);
  const written = project.contents();
  expect((await init({ cwd: project.dir })).join()).toContain(`${config} has orderproof already`);
  expect(project.contents()).toEqual(written);
  project.write({ 'a.js': PICK });
  expect(project.run('eslint a.js')).toMatchObject({
    status: 1,
    stdout: expect.stringContaining('orderproof/no-positional-access'),
  });
});

test("today's findings are accepted once, and the plugin only warns of them", async () => {
  const { project, said } = await initIn({ ...dependingOn('eslint'), 'a.js': PICK });
  expect(said).toMatch(/accepts today's 1 finding[^]*The gate only lints, and fails on any finding[^]*is green/);
  expect(project.read('.github/workflows/orderproof.yml')).toMatch(/^# The gate only lints/);
  expect(project.run('eslint a.js')).toMatchObject({ status: 0, stdout: expect.stringContaining('1 warning') });
  project.write({ 'b.js': PICK.replace('keys', 'values') });
  expect((await init({ cwd: project.dir })).at(-1)).toContain('not green');
  expect((await lint({ cwd: project.dir })).exitStatus).toBe(1);
});

test.each([
  ['passes', '', /lints and shuffles[^]*green: `npx orderproof` checked 1 file and 1 test/, 'npx orderproof --format'],
  ['fails', 'throw 1', /tests are left out.*fails by itself[^]*only lints/, 'npx orderproof lint --format'],
])('the gate runs a suite only if it can judge it: one that %s', (_, body, words, step) => {
  const project = createProject({ '.git/HEAD': '', 'a.test.cjs': `require('node:test')('a', () => { ${body} });` });
  expect(project.run('orderproof init -- node --test').stdout).toMatch(words);
  expect(jobOf(project).steps.at(-1).run).toContain(step);
  expect(JSON.parse(project.read('orderproof.config.json'))).toEqual({
    ...(!body && { command: ['node', '--test'] }),
    failOn: ['unspecified', 'incidental'],
  });
});

test('source that cannot be read is not called green', async () => {
  expect((await initIn({ 'a.js': 'let = = 1' })).said).toMatch(/not green yet.*a\.js: does not parse/);
});

test.each([
  [dependingOn('oxlint'), {}],
  [{ '.oxlintrc.json': '{ "plugins": ["react"] }' }, { plugins: ['react'] }],
  [
    {
      '.oxlintrc.json':
        '{\r\n\t// ours\r\n\t"jsPlugins": ["./own.js"],\r\n\t"rules": {\r\n\t\t"eqeqeq": "warn"\r\n\t}\r\n}',
    },
    { jsPlugins: ['./own.js', 'orderproof/eslint'], rules: { eqeqeq: 'warn' } },
  ],
])('init adds the plugin to oxlint, and writes no config for ESLint (%#)', async (files, kept) => {
  const { project } = await initIn(files);
  const config = JSON.parse(project.read('.oxlintrc.json').replace('// ours', ''));
  expect(config).toMatchObject({ jsPlugins: ['orderproof/eslint'], ...kept });
  expect(config.rules['orderproof/no-positional-access']).toBe('error');
  expect(Object.keys(project.contents()).filter((name) => name.includes('eslint'))).toEqual([]);
});

test('a project with no linter gets no config for one', async () => {
  const { project, said } = await initIn({});
  expect(said).toContain('neither ESLint nor oxlint');
  expect(Object.keys(project.contents()).filter((name) => name.includes('lint'))).toEqual([]);
});

test.each([
  [{}, ['npm install', 'npx orderproof']],
  [{ 'package-lock.json': '{}' }, ['npm ci', 'npx orderproof']],
  [{ 'bun.lock': '' }, ['oven-sh/setup-bun@v2', 'bun install --frozen-lockfile', 'bunx orderproof']],
  [{ 'pnpm-lock.yaml': '' }, ['corepack enable', 'pnpm install --frozen-lockfile', 'pnpm exec orderproof']],
  [{ 'yarn.lock': '' }, ['corepack enable', 'yarn install --frozen-lockfile', 'yarn orderproof']],
  [
    { 'yarn.lock': '__metadata:\n  version: 8', '.pnp.cjs': '', ...dependingOn('orderproof') },
    ['corepack enable', 'yarn install --immutable', 'yarn orderproof'],
  ],
])("the workflow uses the project's package manager (%#)", async (files, steps) => {
  const { project } = await initIn(files);
  const written = jobOf(project).steps.slice(2);
  expect(written.map(({ uses, run }) => uses ?? run.replace(/ lint --format.*/, ''))).toEqual(steps);
});

test('in a package of a repository, the workflow and the annotations start from the top', async () => {
  const files = { 'package-lock.json': '{}', 'pkg/package.json': '{}', 'pkg/.eslintrc.json': '{}' };
  const { project, said } = await initIn(files, 'pkg');
  expect(said).toContain('would switch .eslintrc.json off');
  const { defaults, steps } = jobOf(project, 'orderproof-pkg');
  expect(defaults).toEqual({ run: { 'working-directory': 'pkg' } });
  expect(steps[2]).toEqual({ run: 'npm ci', 'working-directory': '.' });
  project.write({ 'pkg/a.js': PICK });
  const { stdout } = project.run('cd pkg && orderproof lint --format github --format sarif=report', {
    GITHUB_WORKSPACE: project.dir,
  });
  expect(stdout).toMatch(/^::warning file=pkg\/a\.js,/);
  expect(project.read('pkg/report')).toContain('"uri": "pkg/a.js"');
});

test('init neither shadows the ESLint config above it, nor edits a call that it does not know', async () => {
  const config = `// try orderproof/eslint\nconst config = (rules) => [{ rules }];\nexport default config({});`;
  const { project, said } = await initIn({ 'eslint.config.js': config, 'pkg/package.json': '{}' }, 'pkg');
  expect(said).toContain('ESLint reads ../eslint.config.js here');
  expect((await init({ cwd: project.dir }))[0]).toContain('safer to edit by hand');
  expect(project.read('eslint.config.js')).toBe(config);
});
