import { createTwoFilesPatch } from 'diff';
import { relativePath } from '../analysis/project/paths.js';
import { readSource } from '../analysis/syntax/encoding.js';
import type { SourceModule } from '../analysis/syntax/source-module.js';

/** A unified diff in the form that `git apply` takes in the working directory. */
export function diffOf(cwd: string, { file, text }: SourceModule, changed: string): string {
  const mark = readSource(file).encoding === 'utf8-bom' ? '\uFEFF' : '';
  const patch = createTwoFilesPatch('a', 'b', mark + text, mark + changed, undefined, undefined, { context: 3 });
  const path = relativePath(cwd, file);
  const name = (side: string): string =>
    /["\\\t\n]/.test(path) ? JSON.stringify(`${side}/${path}`) : `${side}/${path}${path.includes(' ') ? '\t' : ''}`;
  return `--- ${name('a')}\n+++ ${name('b')}\n${patch.slice(patch.indexOf('\n@@') + 1)}`;
}
