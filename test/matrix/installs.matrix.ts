import { execFileSync } from 'node:child_process';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { causesOf, createProject } from '../support/project.js';
import { install, node, packed } from './install.js';

const ONLINE = { NODE_EXTRA_CA_CERTS: process.env.NODE_EXTRA_CA_CERTS };

const SUITE = {
  'a.test.ts': `import { expect, test } from 'vitest';\ntest('names', () => expect(Object.keys({ a: 1, b: 2 })).toEqual(['a', 'b']));`,
};

function expectMainJob(project, file = 'a.test.ts') {
  expect(causesOf(project.report('--runs 2 -- vitest run'))).toEqual({ [`${file}:2`]: ['names'] });
  expect(project.report('fix --runs 2 -- vitest run')).toMatchObject({
    status: 0,
    fixes: [{ title: 'Compare with bag()', verified: true }],
  });
}

test.each([
  ['no TypeScript and no ESLint', ['vitest@4', 'vite@7']],
  ['TypeScript 7, on Node 22', ['vitest@4', 'vite@7', 'typescript@7', node(22)]],
  ['Node 24', ['vitest@4', 'vite@7', node(24)]],
])('the main job works with %s', (_, packages) => expectMainJob(createProject(SUITE, install(...packages))));

test('the main job works in a pnpm workspace', () => {
  const project = createProject(
    {
      'package.json': JSON.stringify({ devDependencies: { orderproof: `file:${packed()}`, vitest: '4', vite: '7' } }),
      'pnpm-workspace.yaml': 'packages: [packages/*]',
      'packages/a/package.json': '{ "name": "a", "type": "module" }',
      'packages/a/a.test.ts': SUITE['a.test.ts'],
    },
    install('pnpm@9'),
  );
  expect(project.run('pnpm install --ignore-scripts', ONLINE).status).toBe(0);
  project.env.PATH = `${join(project.dir, 'node_modules/.bin')}:${project.env.PATH}`;
  expectMainJob(project, 'packages/a/a.test.ts');
});

test('it builds on install from a git URL', () => {
  const project = createProject({ 'a.js': 'Object.keys(o)[0];' }, install('pnpm@9'));
  const url = `git+${pathToFileURL(resolve(execFileSync('git', ['rev-parse', '--show-toplevel'], { encoding: 'utf8' }).trim()))}`;
  expect(project.run(`npm install "${url}"`, ONLINE).status).toBe(0);
  expect(project.run('node_modules/.bin/orderproof lint').status).toBe(1);
});

test('publint and attw pass, and every entry loads and compiles as ESM, as CommonJS and inside Jest', () => {
  const entries = ['', '/eslint', '/matchers', '/hash'].map((entry) => `orderproof${entry}`);
  const uses = `import { lint, type Config } from 'orderproof'; import plugin from 'orderproof/eslint'; import { bag } from 'orderproof/matchers';
    import { openTable } from 'orderproof/hash'; export const all = [lint, plugin.configs.strict, bag, openTable, {} satisfies Config];`;
  const project = createProject(
    {
      'a.mts': uses,
      'b.cts': uses,
      'faulty/a.js': 'Object.keys(o)[0];',
      'a.test.cjs': `test('api', async () => { ${JSON.stringify(entries)}.forEach(require);
        expect((await require('orderproof').lint({ paths: ['faulty'] })).findings).toHaveLength(1); });`,
    },
    install('publint', '@arethetypeswrong/cli', 'typescript@6', '@types/node@20', 'eslint@10', 'jest@30'),
  );
  const commands = [
    `publint --strict "${packed()}"`,
    `attw "${packed()}"`,
    'tsc --strict --module node20 --types node a.mts b.cts',
    'node a.mjs',
    'node b.cjs',
    'jest',
  ];
  for (const command of commands) expect(project.run(command), command).toMatchObject({ status: 0 });
});
