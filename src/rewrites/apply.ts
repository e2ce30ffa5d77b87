import MagicString from 'magic-string';
import type { SourceModule } from '../syntax/source-module.js';
import { editsForNeeds } from './imports.js';
import type { Edit, Rewrite } from './rewrite.js';

const spanOf = ({ edits }: Rewrite): [number, number] => [
  Math.min(...edits.map(({ range }) => range[0])),
  Math.max(...edits.map(({ range }) => range[1])),
];

export function overlap(a: Rewrite, b: Rewrite): boolean {
  const [[startOfA, endOfA], [startOfB, endOfB]] = [spanOf(a), spanOf(b)];
  return startOfA <= endOfB && startOfB <= endOfA;
}

/** All edits of some rewrites, imports included, in source order. */
export function editsOf(module: SourceModule, rewrites: readonly Rewrite[]): Edit[] {
  const edits = [
    ...editsForNeeds(
      module,
      rewrites.flatMap(({ needs }) => needs),
    ),
    ...rewrites.flatMap((rewrite) => rewrite.edits),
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
