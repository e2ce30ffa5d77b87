import MagicString from 'magic-string';
import { expressionAt } from '../syntax/components/component.js';
import type { SourceModule } from '../syntax/source-module.js';
import { editsForNeeds } from './imports.js';
import { insertAt, type Edit, type Rewrite } from './rewrite.js';

/** Whether two rewrites touch the same text. */
export const overlap = (a: Pick<Rewrite, 'edits'>, b: Pick<Rewrite, 'edits'>): boolean =>
  a.edits.some(({ range: [start, end] }) => b.edits.some(({ range }) => start <= range[1] && range[0] <= end));

/** In the value of a template's attribute, a quote or, where it has none, a space would end that value. */
function keptInAttributes({ component }: SourceModule, edits: Edit[]): Edit[] {
  if (!component) return edits;
  const around = edits.map(({ range }) => expressionAt(component, range[0]));
  const unquoted = [...new Set(around)].flatMap((value) => (value?.quote === '' ? [value.range] : []));
  return [
    ...unquoted.map(([start]) => insertAt(start, '"')),
    ...edits.map(({ range, text }, index) => {
      const quote = around[index]?.quote;
      if (quote === undefined) return { range, text };
      return { range, text: quote === "'" ? text.replaceAll("'", '&#39;') : text.replaceAll('"', '&quot;') };
    }),
    ...unquoted.map(([, end]) => insertAt(end, '"')),
  ];
}

/** All edits of some rewrites, imports included, in source order. */
export function editsOf(module: SourceModule, rewrites: readonly Rewrite[]): Edit[] {
  const edits = [
    ...editsForNeeds(
      module,
      rewrites.flatMap(({ needs }) => needs),
    ),
    ...keptInAttributes(
      module,
      rewrites.flatMap((rewrite) => rewrite.edits),
    ),
  ];
  return edits.sort((a, b) => a.range[0] - b.range[0] || a.range[1] - b.range[1]);
}

export function applyRewrites(module: SourceModule, rewrites: readonly Rewrite[]): string {
  const code = new MagicString(module.text);
  for (const { range, text } of editsOf(module, rewrites)) {
    if (range[0] === range[1]) code.appendLeft(range[0], text);
    else code.update(range[0], range[1], text);
  }
  return code.toString();
}
