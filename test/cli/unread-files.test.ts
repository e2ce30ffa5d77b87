import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { fix, lint } from '../../dist/index.js';
import { createProject } from '../support/project.js';

const BROKEN = 'module.exports = { rules: {';
const TEMPLATE = 'export class <%= name %>Component {}';

const verdictsOf = ({ problems, summary: { notes = [] } }) =>
  Object.fromEntries([
    ...problems.map(({ file }) => [file, 'problem']),
    ...notes.map(({ file, kind }) => [file, kind]),
  ]);

/** Each file, with its text and what becomes of it. */
const FILES = [
  ['docs/intro.mdx', '# Hello'],
  ['src/Button.mdx', '# Button'],
  ['src/types.d.ts', 'export const a: string;'],
  ['src/styles.d.css.ts', 'export const a: string;'],
  ['src/._main.js', '\0\x05\x16\x07'],
  ['docs/components/Demo.marko', '', 'documentation'],
  ['www/package.json', '{ "dependencies": { "@astrojs/starlight": "1" } }'],
  ['www/src/Head.marko', '', 'documentation'],
  ['templates/component.ts', TEMPLATE, 'template'],
  ['templates/component.spec.ts', TEMPLATE, 'template'],
  ['templates/vue/package.json', '{ "main": "main.js" }'],
  ['templates/vue/main.js', `import App from './App.marko';`],
  ['templates/vue/App.marko', '', 'template'],
  ['templates/vue/__tests__/App.spec.js', `import App from '../App.marko';`],
  ['src/app/files/index.js', `require('./main');`],
  ['src/app/files/main.js', TEMPLATE, 'template'],
  ['src/app/files/other.js', BROKEN, 'template'],
  ['src/templates/mail/render.test.js', BROKEN, 'problem'],
  ['src/lib/class/ejs.ts', TEMPLATE, 'template'],
  ['src/lib/class/handlebars.js', 'export const {{camelCase name}} = 1;', 'template'],
  ['src/generators/lib/files/index.ts', BROKEN, 'template'],
  ['test/fixtures/broken-config.js', BROKEN, 'fixture'],
  ['test/fixtures/mentioned.js', BROKEN, 'fixture'],
  ['test/fixtures/project/a.test.js', BROKEN, 'fixture'],
  ['test/files/flow.js', '// @flow\ntype A = {| a: ?string |};', 'fixture'],
  ['src/__fixtures__/a.marko', '', 'fixture'],
  ['public/chart.min.js', `${'!'.repeat(50_000)}a`, 'generated'],
  ['vendor/old.js', BROKEN, 'generated'],
  ['src/schema.js', `// @generated\n${BROKEN}`, 'generated'],
  ['i18n/app_de.ts', '<?xml version="1.0"?>\n<TS/>', 'other'],
  ['src/broken.js', BROKEN, 'problem'],
  ['src/render.jsx', `const text = '<%= a %>', b = <a style={{ c }}>;`, 'problem'],
  ['src/App.vue', '<script>import a from "../templates/in-component.js"</script>'],
  ['src/pages/docs/index.marko', '', 'problem'],
  ['src/components/templates/Page.marko', '', 'problem'],
  ['packages/templates/package.json', '{}'],
  ['packages/templates/render.js', BROKEN, 'problem'],
  ['test/top.js', BROKEN, 'problem'],
  ['test/unit/sum.js', `describe('sum', () => {`, 'problem'],
  ['test/fixtures/loader.test.js', BROKEN, 'problem'],
  ['test/fixtures/imported.js', BROKEN, 'problem'],
  ['test/fixtures/index.js', `export * from './indirect.js';`],
  ['test/fixtures/indirect.js', BROKEN, 'problem'],
  ['templates/in-component.js', BROKEN, 'problem'],
  ['templates/Aliased.marko', '', 'problem'],
  ['templates/entry.js', BROKEN, 'problem'],
  ['templates/started.js', BROKEN, 'problem'],
  ['package.json', '{ "exports": { ".": ["./templates/entry.js"] }, "scripts": { "a": "node templates/started" } }'],
  [
    'test/a.test.js',
    `import './fixtures'; require('./fixtures/imported'); import('@/templates/Aliased');
    // import './fixtures/mentioned.js';
    read(require.resolve('./fixtures/broken-config.js'));`,
  ],
];

test('only what the project uses, or calls its own, is a problem', async () => {
  const { dir: cwd } = createProject(Object.fromEntries(FILES));
  symlinkSync('gone.js', join(cwd, 'src/dead.js'));
  symlinkSync('someone@somewhere', join(cwd, 'src/.#broken.js'));
  const expected = {
    ...Object.fromEntries(FILES.flatMap(([file, , verdict]) => (verdict ? [[file, verdict]] : []))),
    'src/dead.js': 'other',
  };
  expect(verdictsOf(await lint({ cwd }))).toEqual(expected);
  expect(verdictsOf(await fix({ cwd, dryRun: true }))).toEqual(expected);
  expect(verdictsOf(await lint({ cwd, paths: ['test/fixtures'] }))).toMatchObject({
    'test/fixtures/imported.js': 'problem',
    'test/fixtures/mentioned.js': 'fixture',
  });
});

test('a note fails no job and shows in each format, also for a fixture that a test loads by its path', () => {
  const project = createProject({
    'templates/a.ts': TEMPLATE,
    'fixtures/bad.cjs': BROKEN,
    'a.test.cjs': `const load = (name) => require('./fixtures/' + name);
      require('node:test')('rejects', () => require('node:assert').throws(() => load('bad.cjs'), SyntaxError));`,
  });
  const formats = ['json', 'sarif', 'github', 'junit', 'markdown'];
  const flags = formats.map((name) => `--format ${name}=${name}.out`).join(' ');
  const { status, stdout } = project.run(`orderproof --runs 1 ${flags} -- node --test`);
  expect(stdout).toContain('Note: could not read 1 fixture that no source imports: fixtures/bad.cjs');
  expect(status).toBe(0);
  for (const name of formats) expect(project.read(`${name}.out`)).toContain('templates/a.ts');
  expect(JSON.parse(project.read('json.out')).summary.notes).toHaveLength(2);
});

test('paths in which nothing could be read are not clean', async () => {
  const { dir: cwd } = createProject({ 'a.js': '', 'templates/a.ts': TEMPLATE });
  expect(await lint({ cwd, paths: ['templates'] })).toMatchObject({ exitStatus: 2 });
});

test('unread source takes one line for each kind, and one problem for each file in JSON', () => {
  const files = ['a', 'b', 'c', 'd', 'e'].flatMap((name, index) => [
    [`${name}.marko`, ''],
    [`${name}.js`, `${'\n'.repeat(index)}let = = 1`],
  ]);
  const project = createProject({ ...Object.fromEntries(files), 'fine.js': '' });
  const { status, stdout } = project.run('orderproof lint --format terminal --format github --format json=report');
  expect(status).toBe(2);
  expect(stdout.match(/^problem .*/gm)).toEqual([
    expect.stringContaining('5 files do not parse: a.js:1, b.js:2, c.js:3 and 2 more'),
    expect.stringContaining(
      '5 files were skipped, since orderproof does not read .marko files: a.marko, b.marko, c.marko and',
    ),
  ]);
  expect(stdout.match(/^::error/gm)).toHaveLength(2);
  expect(JSON.parse(project.read('report')).problems).toHaveLength(10);
  expect(project.run('orderproof lint --verbose').stdout.match(/^problem /gm)).toHaveLength(10);
});

test('a note makes no baseline entry stale, and keeps no other from going stale', async () => {
  const project = createProject({ 'a.js': 'Object.keys(o)[0];', 'fixtures/b.js': 'Object.keys(p)[0];' });
  const cwd = project.dir;
  await lint({ cwd, updateBaseline: true });
  project.write({ 'fixtures/b.js': BROKEN });
  expect(await lint({ cwd })).toMatchObject({ exitStatus: 0, baseline: { accepted: 1, stale: [] } });
  project.write({ 'a.js': '' });
  expect((await lint({ cwd })).baseline.stale).toMatchObject([{ file: 'a.js' }]);
});
