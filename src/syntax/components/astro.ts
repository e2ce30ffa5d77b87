import { Projection } from './projection.js';

const FRONT_MATTER = /^(?:\s|<!--(?:(?!-->)[^])*-->)*---([^]*?)^[ \t]*---/dmy;

export function projectAstro(text: string): Projection {
  const out = new Projection(text, 'astro');
  FRONT_MATTER.lastIndex = 0;
  const range = FRONT_MATTER.exec(text)?.indices![1];
  if (range) out.script(range, 'ts');
  return out;
}
