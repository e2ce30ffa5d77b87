// Vue's and Svelte's reactive values. Sources: vuejs.org/api/reactivity-core and svelte.dev/docs/svelte/what-are-runes.

export interface Reactivity {
  /** The first argument is a function that gives the value. */
  isComputed?: true;
  /** The value is at `.value`, but in a template. */
  isRef?: true;
}

const VUE: [string, Reactivity][] = [
  ['reactive', {}],
  ['shallowReactive', {}],
  ['readonly', {}],
  ['markRaw', {}],
  ['toRaw', {}],
  ['ref', { isRef: true }],
  ['shallowRef', { isRef: true }],
  ['computed', { isRef: true, isComputed: true }],
];

/** By qualified name. Nuxt and its like make globals of Vue's functions. */
export const REACTIVITY: ReadonlyMap<string, Reactivity> = new Map([
  ...VUE.flatMap(([name, kind]) => [[name, kind] as const, [`vue:${name}`, kind] as const]),
  ['$state', {}],
  ['$state.raw', {}],
  ['$state.snapshot', {}],
  ['$derived', {}],
  ['$derived.by', { isComputed: true }],
]);

/** A compiler knows these calls only where they are all of a declaration's value. */
export const RUNE = /^\$(?:state(?:\.raw)?|derived(?:\.by)?|props(?:\.id)?|bindable)$/;
/** And of these it reads the arguments too. */
export const VUE_MACRO = /^(?:define(?:Props|Emits|Model|Options|Slots|Expose|PageMeta|Page)|withDefaults)$/;
