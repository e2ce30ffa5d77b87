/** Components with a lint finding on each marked line, and on no other. */
export const LINTED = {
  'lib.js': `import { readdirSync } from 'node:fs';
export const pages = () => readdirSync('pages');`,
  'uses.js': `import { sizes } from './Sizes.svelte';
import { colours } from './Plain.vue';
export const size = sizes()[0]; // <-
export const colour = colours()[0]; // <-`,
  'Menu.vue': `<template>
  <h1 :title="pages()[0]">Pages</h1> // <-
  <p>{{ names[0] }}</p> // <-
  <p>{{ sorted[0] }} {{ held[1] }}</p> // <-
  <p>{{ sorted[0] }} 1 < 2 { it's text }</p>
  <ul>
    <li v-for="names in rows" :key="names[0]">{{ names[0] }}</li>
    <li v-for="(row, names) of rows">{{ names[0] }}<br><input disabled></li>
    <li v-for="list in [pages()]">{{ list[0] }}</li> // <-
  </ul>
  <Table #row="{ names }">{{ names[0] }}</Table>
  <template v-if="names.length === 1">{{ names[0] }}</template>
  <!-- between the branches -->
  <b v-else-if="ready &amp;&amp; names[1].endsWith('x')" /> // <-
  <i v-else @click="open = true; pick(names[0])" /> // <-
  <!-- @ordered: the first is the default -->
  <select
    :value="names[0]"
  ><option>{{ names[1] }}</option></select>
  <p :a="/* @ordered: so it is */ names[0]" />
  <p :a="/* @ordered: only this one */ names[0]" :b="names[1]" /> // <-
  <!-- eslint-disable-next-line orderproof/no-positional-access -->
  <p>{{ names[0] }}</p>
  <p :title=names[0] /> // <-
  <pre v-pre>{{ names[0] }}<pre>{{ not code }}</pre></pre>
  <!-- {{ names[0] }} -->
</template>

<script setup lang="ts" generic="T extends Array<string>">
import { computed, ref } from 'vue'
import { pages } from './lib.js'
const { prices } = defineProps<{ prices: Record<string, T> }>()
const names = computed(() => pages())
const sorted = computed(() => pages().sort())
const held = ref<string[]>([])
held.value = pages()
const first = names.value[0] // <-
</script>

<style>a::after { content: '{{ <template>'; }</style>
<i18n>{ "a": "<b" }</i18n>`,
  'Plain.vue': `<script>
export const colours = () => Object.keys(globalThis.palette);
export default { computed: { first() { return Object.values(this.prices)[0]; } } }; // <-
</script>
<template><p>{{ Object.keys(prices)[0] }}</p></template> // <-`,
  'Sizes.svelte': `<script module>
  export const sizes = () => Object.keys(globalThis.table);
</script>
<script lang="ts">
  import { pages } from './lib.js';
  const names = $derived(pages());
  const sorted = $derived.by(() => pages().sort());
</script>

<h1 title="the {names[0]} page">{sorted[0]}</h1> // <-
<p class={\`a \${'}'} b\`} {...rest} {sorted}>{text && /}/.test(text) ? a / b : '"'} isn't code</p>
{#each rows as const as names, i (names[0])}{names[0]}{:else}{names[0]}{/each} // <-
{#each rows as { names }}<ul><li>{names[0]}</ul>{/each}
{#each { length: 2 }, i}{i}{/each}
{#if names.length === 1}{names[0]}{:else if other}<br>{:else}
  {@const [first] = names} // <-
  {@html names[1]} // <-
{/if}
{#await load(pages()) then names}{names[0]}{:catch names}{names[0]}{/await}
{#await Promise.resolve(pages())}…{:then listed}{listed[0]}{/await} // <-
{#snippet row(names: string[])}{names[0]}{/snippet}
<Table let:names>{names[0]}</Table>
<!-- @ordered: the first is the default -->
<select value={names[0]}>
  <option>{names[1]}</option>
</select>
<svelte:head><script type="application/ld+json">{"a": 1}</script></svelte:head>
<style>p { color: red }</style>`,
  'Old.svelte': `<p>{sorted[0]}</p> <!-- @ordered: says nothing of the next line -->
<p>{names[0]}</p> // <-
<script>
  export let prices;
  $: names = Object.keys(prices);
  $: sorted = Object.keys(prices).sort();
</script>`,
  'Page.astro': `---
import { pages } from './lib.js';
const names: string[] = await pages();
if (names.length === 0) return Astro.redirect('/');
const first = names[0]; // <-
---
<h1>{first}</h1>`,
};
