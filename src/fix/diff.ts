import { createTwoFilesPatch } from 'diff';
import { relativePath } from '../project/paths.js';
import { readSource } from '../project/encoding.js';
import type { SourceModule } from '../syntax/source-module.js';
import { printable } from '../report/text.js';

/** As git quotes a character of a path. */
const inOctal = (character: string): string =>
  [...Buffer.from(character)].map((byte) => `\\${byte.toString(8).padStart(3, '0')}`).join('');

/** A unified diff in the form that `git apply` takes in the working directory. */
export function diffOf(cwd: string, { file, text }: SourceModule, changed: string): string {
  const mark = readSource(file).encoding === 'utf8-bom' ? '\uFEFF' : '';
  const patch = createTwoFilesPatch('a', 'b', mark + text, mark + changed, undefined, undefined, { context: 3 });
  const path = relativePath(cwd, file);
  const quoted = printable(path.replace(/["\\]/g, '\\$&').replace(/[\t\n]/g, inOctal), inOctal);
  const name = (side: string): string =>
    quoted === path ? `${side}/${path}${path.includes(' ') ? '\t' : ''}` : `"${side}/${quoted}"`;
  return `--- ${name('a')}\n+++ ${name('b')}\n${patch.slice(patch.indexOf('\n@@') + 1)}`;
}
