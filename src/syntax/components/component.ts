import type { Node } from '../ast.js';

export type Range = readonly [number, number];

export interface Comment {
  value: string;
  range: Range;
}

/** JavaScript inside markup. */
export interface TemplateExpression {
  range: Range;
  /** What ends the attribute that it is the value of. Empty where that has no quotes. */
  quote?: string | undefined;
}

/** Where the code of a single-file component lies. */
export interface Component {
  framework: 'vue' | 'svelte' | 'astro';
  language: 'jsx' | 'ts' | 'tsx';
  /** What is between the tags of each. */
  scripts: { range: Range; isSeenByTemplate: boolean }[];
  expressions: TemplateExpression[];
  /** Where the elements, blocks and tags start, before which an HTML comment may stand. */
  childStarts: Set<number>;
  /** The language of a template that is not HTML, and was not read. */
  unreadTemplate?: string;
}

export const holds = ([start, end]: Range, offset: number): boolean => start <= offset && offset <= end;

export const scriptAt = (component: Component, offset: number): Component['scripts'][number] | undefined =>
  component.scripts.find(({ range }) => holds(range, offset));

export const isInTemplate = (component: Component | undefined, offset: number): boolean =>
  component !== undefined && !scriptAt(component, offset);

/** Unlike the `for…of` that stands for it, `v-for` takes an object too. */
export const isVFor = (component: Component | undefined, { type, range }: Node): boolean =>
  type === 'ForOfStatement' && component?.framework === 'vue' && component.childStarts.has(range[0]);

export const expressionAt = (component: Component | undefined, offset: number): TemplateExpression | undefined =>
  component?.expressions.find(({ range }) => holds(range, offset));
