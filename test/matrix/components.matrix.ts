import { describe, expect, test } from 'vitest';
import { LINTED } from '../support/component-cases.js';
import { at, causesOf, createProject } from '../support/project.js';
import { install, node } from './install.js';

const VITEST = ['vitest@4', 'vite@7', 'happy-dom@20'];

const MENU_VUE = `<script setup lang="ts">
import { computed, reactive, ref } from 'vue';
const props = withDefaults(defineProps<{ prices?: Record<string, number> }>(), { prices: () => ({ tea: 2, jam: 3 }) });
const [model] = defineModel<string>();
const names = computed(() => Object.keys(props.prices)); // <-
const stock = reactive(new Map([['tea', 1], ['jam', 2]]));
const sorted = ref(Object.fromEntries(Object.entries({ b: 1, a: 2 }).sort()));
const list = ref(['x', 'y']);
</script>

<template>
  <div>
    <p id="script">{{ names.join() }}</p>
    <p id="object"><i v-for="(price, name, index) in prices" :key="name">{{ index }}{{ name }}{{ price }}</i></p> // <-
    <p id="map"><i v-for='[name, count] of stock' :key="name">{{ name }}{{ count }}</i></p> // <-
    <p id="text">{{ Object.values(prices).join() }}</p> // <-
    <p id="sorted"><i v-for="(_, name) in sorted" :key="name">{{ name }}</i></p>
    <p id="list"><i v-for="item in list" :key="item">{{ item }}</i><b v-for="n in 2">{{ n }}</b></p>
    <!-- @ordered: as the kitchen lists them -->
    <p id="marked"><i v-for="(_, name) in { z: 1, y: 2 }" :key="name">{{ name }}</i></p>
    <button :title=Object.keys(prices).length @click="stock.delete('tea'); list.push('z')">{{ model }}</button>
  </div>
</template>`;

const CHECKS = `
const shown = (id) => render().querySelector('#' + id).textContent.replace(/\\s/g, '');
test('script', () => expect(shown('script')).toBe('tea,jam'));
test('object', () => expect(shown('object')).toBe('0tea21jam3'));
test('map', () => expect(shown('map')).toBe('tea1jam2'));
test('text', () => expect(shown('text')).toBe('2,3'));
test('sorted', () => expect(shown('sorted')).toBe('ab'));
test('list', () => expect(shown('list')).toBe('xy12'));
test('marked', () => expect(shown('marked')).toBe('zy'));
test('stays reactive', async () => {
  const root = render();
  root.querySelector('button').click();
  await new Promise((resolve) => setTimeout(resolve));
  expect(['#map', '#list'].map((id) => root.querySelector(id).textContent.replace(/\\s/g, ''))).toEqual(['jam2', 'xyz12']);
});`;

const MOUNT_VUE = `import { mount } from '@vue/test-utils';
import Menu from './Menu.vue';
const render = () => mount(Menu).element;`;

const menuSvelte = (script, click) => `<script>
${script}
</script>

<p id="script">{names.join()}</p>
<p id="object">{#each Object.entries(prices) as [name, price], index (name)}<i>{index}{name}{price}</i>{/each}</p> // <-
<p id="map">{#each stock as [name, count]}<i>{name}{count}</i>{/each}</p> // <-
<p id="text" title="{Object.keys(prices).length} prices">{Object.values(prices).join()}</p> // <-
<p id="sorted">{#each Object.keys({ b: 1, a: 2 }).sort() as name}{name}{/each}</p>
<p id="list">{#each list as item, i}<input bind:value={list[i]} />{item}{/each}12</p>
<!-- @ordered: as the kitchen lists them -->
<p id="marked">{#each Object.keys({ z: 1, y: 2 }) as name}{name}{/each}</p>
<button ${click}>more</button>`;

const RUNES = menuSvelte(
  `  import { SvelteMap } from 'svelte/reactivity';
  let { prices = { tea: 2, jam: 3 } } = $props();
  const names = $derived(Object.keys(prices)); // <-
  const [first] = $derived([1]);
  const stock = new SvelteMap([['tea', 1], ['jam', 2]]);
  // @ordered: a list
  const list = $state(['x', 'y']);`,
  `onclick={() => { stock.delete('tea'); list.push('z'); }}`,
);

const LABELS = menuSvelte(
  `  export let prices = { tea: 2, jam: 3 };
  $: names = Object.keys(prices); // <-
  let stock = new Map([['tea', 1], ['jam', 2]]);
  let list = ['x', 'y'];`,
  `on:click={() => { stock.delete('tea'); stock = stock; list = [...list, 'z']; }}`,
);

const svelteSuite = (component, mounting) => ({
  'vitest.config.js': `import { svelte } from '@sveltejs/vite-plugin-svelte';
export default { plugins: [svelte()], resolve: { conditions: ['browser'] }, test: { environment: 'happy-dom', globals: true } };`,
  'Menu.svelte': component,
  'Menu.test.js': `import * as svelte from 'svelte';
import Menu from './Menu.svelte';
function render() {
  const target = document.body.appendChild(document.createElement('div'));
  ${mounting};
  return target;
}${CHECKS}`,
});

const SVELTE_5 = ['svelte@5', '@sveltejs/vite-plugin-svelte@6', ...VITEST];
const VUE = ['vue@3', '@vitejs/plugin-vue@6', '@vue/test-utils@2', ...VITEST];
const VUE_SUITE = {
  'vitest.config.js': `import vue from '@vitejs/plugin-vue';
export default { plugins: [vue()], test: { environment: 'happy-dom', globals: true } };`,
  'Menu.vue': MENU_VUE,
  'Menu.test.js': MOUNT_VUE + CHECKS,
};

describe.each([
  ['Vue under Vitest', VUE, 'vitest run', VUE_SUITE],
  [
    'Vue under Jest',
    [
      ...['vue@3', '@vue/test-utils@2', '@vue/vue3-jest@29', 'jest@29', 'jest-environment-jsdom@29', 'ts-jest@29'],
      ...['typescript@5', '@babel/core@7', '@babel/preset-env@7'],
    ],
    'jest',
    {
      'package.json': JSON.stringify({
        babel: { presets: [['@babel/preset-env', { targets: { node: 'current' } }]] },
        jest: {
          testEnvironment: 'jsdom',
          testEnvironmentOptions: { customExportConditions: ['node'] },
          transform: { '\\.vue$': '@vue/vue3-jest', '\\.js$': 'babel-jest' },
        },
      }),
      'tsconfig.json': '{ "compilerOptions": { "target": "es2022" } }',
      'Menu.vue': MENU_VUE,
      'Menu.test.js': MOUNT_VUE + CHECKS,
    },
  ],
  ['Svelte 5 with runes', SVELTE_5, 'vitest run', svelteSuite(RUNES, 'svelte.mount(Menu, { target })')],
  ['Svelte 5 without', SVELTE_5, 'vitest run', svelteSuite(LABELS, 'svelte.mount(Menu, { target })')],
  [
    'Svelte 4',
    ['svelte@4', '@sveltejs/vite-plugin-svelte@3', 'vitest@3', 'vite@5', 'happy-dom@20'],
    'vitest run',
    svelteSuite(LABELS, 'new Menu({ target })'),
  ],
])('%s', (_, packages, command, files) => {
  test('each cause stands at its line of the component, replays, and can be marked', () => {
    const project = createProject(files, install(...packages));
    const report = project.report(`shuffle -- ${command}`);
    expect(report.problems).toEqual([]);
    const [script, object, map, text] = project.marks;
    expect(causesOf(report)).toEqual({ [script]: ['script'], [object]: ['object'], [map]: ['map'], [text]: ['text'] });
    expect(project.run(report.findings.find(({ origin }) => at(origin) === object).replay).status).toBe(1);
    const places = report.findings.map(({ origin }) => `${at(origin)}:${origin.column}`);
    expect(project.run(`orderproof mark ${places.join(' ')} --reason "it's meant"`).status).toBe(0);
    expect(project.report(`shuffle -- ${command}`)).toMatchObject({ status: 0, summary: { tests: 8 } });
  });
});

test('a sort is written into the template, and verified', () => {
  const project = createProject(
    {
      ...VUE_SUITE,
      'Menu.vue': `<script setup>
const prices = { jam: 3, tea: 2 };
const stock = new Set(['a', 'b']);
</script>
<template>
  <i v-for="(price, name) in prices">{{ name }}{{ price }}</i> // <-
  <b v-for="name in stock">{{ name }}</b> // <-
  <u>{{ Object.keys(prices).join() }}</u> // <-
</template>`,
      'Menu.test.js': `${MOUNT_VUE}
test('text', () => expect(render().textContent).toBe('jam3tea2abjam,tea'));`,
    },
    install(...VUE),
  );
  const flags = project.marks.map((place) => `--sort ${place}`).join(' ');
  const { fixes } = project.report(`fix ${flags} -- vitest run`);
  expect(fixes.map((fix) => [at(fix), fix.verified])).toEqual(project.marks.map((place) => [place, true]));
  expect(project.report('check -- vitest run').status).toBe(0);
});

test("Astro's front matter is shuffled", () => {
  const project = createProject(
    {
      'vitest.config.js': `import { getViteConfig } from 'astro/config';\nexport default getViteConfig({});`,
      'Menu.astro': `---
const names: string[] = Object.keys(Astro.props.prices); // <-
---
<p>{names.join()}</p>`,
      'Menu.test.js': `import { experimental_AstroContainer as Container } from 'astro/container';
import { expect, test } from 'vitest';
import Menu from './Menu.astro';
test('names', async () => {
  const html = await (await Container.create()).renderToString(Menu, { props: { prices: { tea: 2, jam: 3 } } });
  expect(html).toContain('tea,jam');
});`,
    },
    install('astro@5', 'vitest@3', 'vite@6', node(22)),
  );
  project.env.ASTRO_TELEMETRY_DISABLED = '1';
  expect(causesOf(project.report('shuffle -- vitest run'))).toEqual({ [project.marks[0]]: ['names'] });
});

test("the plugin gives the command's findings under each framework's parser, and its suggestions apply", () => {
  const project = createProject(
    {
      ...LINTED,
      'eslint.config.js': `import orderproof from 'orderproof/eslint';
import astro from 'eslint-plugin-astro';
import svelte from 'eslint-plugin-svelte';
import vue from 'eslint-plugin-vue';
import parser from '@typescript-eslint/parser';
export default [
  orderproof.configs.recommended,
  ...vue.configs['flat/base'],
  ...svelte.configs.base,
  ...astro.configs.base,
  { files: ['*.vue', '*.svelte', '*.astro'], languageOptions: { parserOptions: { parser } } },
];`,
    },
    install(
      ...['eslint@9', 'eslint-plugin-vue@10', 'vue-eslint-parser@10', 'eslint-plugin-svelte@3', 'svelte@5'],
      ...['eslint-plugin-astro@1', '@typescript-eslint/parser@8', 'typescript@5'],
    ),
  );
  const results = JSON.parse(project.run('eslint --format json').stdout);
  const fromEslint = results.flatMap(({ filePath, messages }) =>
    messages.map(
      ({ line, column, message }) => `${filePath.slice(project.dir.length + 1)}:${line}:${column} ${message}`,
    ),
  );
  const { findings } = project.report('lint');
  expect([...new Set(findings.map(at))].sort()).toEqual(project.marks.toSorted());
  expect(fromEslint.sort()).toEqual(findings.map((one) => `${at(one)}:${one.column} ${one.message}`).sort());

  const [{ suggestions }] = results.find(({ filePath }) => filePath.endsWith('Old.svelte')).messages;
  const { range, text } = suggestions.find(({ desc }) => desc.startsWith('Sort')).fix;
  const before = project.read('Old.svelte');
  project.write({ 'Old.svelte': before.slice(0, range[0]) + text + before.slice(range[1]) });
  expect(project.run('eslint Old.svelte').status).toBe(0);
});
