import { expect, test } from 'vitest';
import { parse as parseYaml } from 'yaml';
import { createProject } from '../support/project.js';

test.each([
  [{}, 'eslint.config.mjs'],
  [
    {
      'eslint.config.js': `import { defineConfig } from "eslint/config"\n\nexport default defineConfig([\n  { rules: {} },\n])\n`,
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
])('init sets up ESLint and a workflow, once (%#)', (files, config) => {
  const fresh = createProject({ ...files, 'a.js': 'Object.keys(globalThis.o)[0];' });
  fresh.run('orderproof init');
  const written = fresh.read(config);
  expect(fresh.run('eslint a.js').stdout).toContain('orderproof/no-positional-access');
  expect(parseYaml(fresh.read('.github/workflows/orderproof.yml')).jobs.orderproof.steps.at(-1).run).toMatch(
    /^npx orderproof/,
  );
  expect(fresh.run('orderproof init').stdout).toMatch(/already[^]*already/);
  expect(fresh.read(config)).toBe(written);
});

test('in a package of a repository, the workflow and the annotations start from the top', () => {
  const repository = createProject({
    '.git/HEAD': '',
    'pkg/package.json': '{}',
    'pkg/.eslintrc.json': '{}',
    'pkg/a.js': 'Object.keys(o)[0];',
  });
  expect(repository.run('cd pkg && orderproof init').stdout).toContain('would switch .eslintrc.json off');
  const { defaults } = parseYaml(repository.read('.github/workflows/orderproof-pkg.yml')).jobs.orderproof;
  expect(defaults).toEqual({ run: { 'working-directory': 'pkg' } });
  const annotations = repository.run('cd pkg && orderproof lint --format github', { GITHUB_WORKSPACE: repository.dir });
  expect(annotations.stdout).toMatch(/^::warning file=pkg\/a\.js,/);
  const sarif = repository.run('cd pkg && orderproof lint --format sarif', { GITHUB_WORKSPACE: repository.dir });
  expect(sarif.stdout).toContain('"uri": "pkg/a.js"');
});

test('init neither shadows the ESLint config above it, nor edits a call that it does not know', () => {
  const config = `// try orderproof/eslint\nconst config = (rules) => [{ rules }];\nexport default config({});`;
  const repository = createProject({ '.git/HEAD': '', 'eslint.config.js': config, 'pkg/package.json': '{}' });
  expect(repository.run('cd pkg && orderproof init && ls').stdout).not.toContain('eslint.config.mjs');
  expect(repository.run('orderproof init').stdout).toContain('safer to edit by hand');
  expect(repository.read('eslint.config.js')).toBe(config);
});
