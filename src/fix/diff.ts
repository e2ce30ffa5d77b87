import { createTwoFilesPatch } from 'diff';

/** A unified diff in the form that `git apply` takes. */
export function diffOf(path: string, before: string, after: string): string {
  const patch = createTwoFilesPatch('a', 'b', before, after, undefined, undefined, { context: 3 });
  const name = (side: string): string =>
    /["\\\t\n]/.test(path) ? JSON.stringify(`${side}/${path}`) : `${side}/${path}`;
  return `--- ${name('a')}\n+++ ${name('b')}\n${patch.slice(patch.indexOf('\n@@') + 1)}`;
}
