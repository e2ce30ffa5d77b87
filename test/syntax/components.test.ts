import { expect, test } from 'vitest';
import { fix, lint, mark } from '../../dist/index.js';
import { LINTED } from '../support/component-cases.js';
import { at, createProject } from '../support/project.js';

const linesOf = ({ findings }) => [...new Set(findings.map(at))].sort();

test.each([
  ['LF', (text) => text],
  ['CRLF', (text) => text.replace(/ \/\/ <-$/gm, '').replaceAll('\n', '\r\n')],
])('scripts and templates are linted, and order is followed into and out of them, with %s', async (_, saved) => {
  const project = createProject(LINTED);
  project.write(Object.fromEntries(Object.entries(LINTED).map(([file, text]) => [file, saved(text)])));
  const report = await lint({ cwd: project.dir });
  expect(report.problems).toEqual([]);
  expect(linesOf(report)).toEqual(project.marks.toSorted());
  expect(report.findings.find((finding) => at(finding) === 'Menu.vue:3')).toMatchObject({
    column: 9,
    origin: { file: 'lib.js', line: 2 },
  });
});

test('a mark settles each finding, in a script or a template', async () => {
  const project = createProject(LINTED);
  const cwd = project.dir;
  const places = (await lint({ cwd })).findings.map(({ file, line, column }) => `${file}:${line}:${column}`);
  await mark({ cwd, places, reason: `it's "meant" }} --> */` });
  expect(await lint({ cwd })).toMatchObject({ findings: [], problems: [] });
  expect(project.read('Menu.vue')).toContain('<p>{{ /* @ordered: it’s ’meant’ } } --> * / */ names[0] }}</p>');
  expect(project.read('Menu.vue')).toMatch(/<p :title="\/\* @ordered: .* names\[0\]" \/>/);
  expect(project.read('Sizes.svelte')).toMatch(/^<!-- @ordered: .* -->\n<h1 /m);
});

test.each([
  [
    'A.vue',
    `<script setup lang="ts">\nimport { cache } from './cache'\nconst get = (o) => cache.get(JSON.stringify(o))\n</script>\n<template><p /></template>`,
  ],
  ['A.svelte', `<p>text</p>\n<script>\n  const get = (o) => cache.get(JSON.stringify(o));\n</script>`],
  ['A.astro', `---\nconst get = (o) => cache.get(JSON.stringify(o));\n---\n<p>text</p>`],
])('a repair puts its helper inside the script of %s', async (file, text) => {
  const project = createProject({ [file]: text });
  const cwd = project.dir;
  expect(
    (await fix({ cwd, choices: [{ origin: at((await lint({ cwd })).findings[0].origin), way: 'sort' }] })).fixes,
  ).toHaveLength(1);
  expect(await lint({ cwd })).toMatchObject({ findings: [], problems: [] });
  expect(project.read(file)).toMatch(/(?:<script.*>|---)\n[^]*function sortKeysReplacer[^]*\n(?:<\/script>|---)/);
});

test('a line of a template can be marked without a column, unless it has no code', async () => {
  const project = createProject({ 'A.vue': '<template>\n  <p v-for="a in b">\n  text</p>\n</template>' });
  await mark({ cwd: project.dir, places: ['A.vue:2'], reason: 'why' });
  expect(project.read('A.vue')).toContain('v-for="a in /* @ordered: why */ b"');
  await expect(mark({ cwd: project.dir, places: ['A.vue:3'], reason: 'why' })).rejects.toThrow('no statement');
});

test.each([
  ['A.vue', '<script>\nlet = = 1\n</script>', 'does not parse at line 2'],
  ['A.vue', '<template>\n<p :a="1 +" />\n</template>', 'does not parse at line 2'],
  ['A.vue', '<template>\n<p v-for="a" />\n</template>', 'line 2, column 11: v-for needs'],
  ['A.vue', '\n<template><p>', 'line 2, column 1: <template> has no end tag'],
  ['A.vue', '<script lang="coffee">a -> b</script>', 'does not read coffee files'],
  ['A.svelte', '<p>\n{a', 'line 2, column 1: this { is not closed'],
  ['A.svelte', '{:else}', 'is in no block'],
  ['A.svelte', '{'.repeat(100_000), 'nests too deeply'],
  ['A.svelte', '<b>'.repeat(100_000), 'nests'],
  ['A.astro', '---\nlet = = 1\n---', 'does not parse at line 2'],
])('a component that cannot be read is a problem (%#)', async (file, text, message) => {
  const report = await lint({ cwd: createProject({ [file]: text, 'fine.js': '' }).dir });
  expect(report).toMatchObject({ exitStatus: 2, problems: [{ file, message: expect.stringContaining(message) }] });
});

test('beside a template in Pug the script is linted, with a warning', async () => {
  const project = createProject({
    'A.vue': `<template lang="pug">\np(a="<b") {{ a\n</template>\n<script>\nObject.keys(o)[0]; // <-\n</script>`,
  });
  const warnings = [];
  const report = await lint({ cwd: project.dir, onWarning: (message) => warnings.push(message) });
  expect(linesOf(report)).toEqual(project.marks);
  expect(warnings).toEqual([expect.stringMatching(/only the scripts .* A\.vue$/)]);
});
