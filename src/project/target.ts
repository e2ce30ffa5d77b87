import { readFileSync } from 'node:fs';
import { isTypeScript } from './extensions.js';
import { findUpFrom, nearestManifest } from './manifest.js';

const FIRST_NODE_WITH_TO_SORTED = 20;

/** Whether a project says that it has `toSorted`. Where it says nothing, it has not. */
export function hasToSorted(file: string): boolean {
  const ranges = nearestManifest(file)?.engines?.['node']?.split('||') ?? [];
  const majors = ranges.map((range) => Number(/^\s*(?:>=?|\^|~)?\s*(\d+)/.exec(range)?.[1] ?? 0));
  if (majors.some((major) => major < FIRST_NODE_WITH_TO_SORTED)) return false;
  if (!isTypeScript(file)) return majors.length > 0;
  const tsconfig = findUpFrom(file, 'tsconfig.json');
  const text = tsconfig ? readFileSync(tsconfig, 'utf8').replace(/^\s*\/\/.*/gm, '') : '';
  const level = /"lib"\s*:\s*\[[^\]]*/.exec(text) ?? /"target"\s*:\s*"\w+"/.exec(text);
  return /"es(?:202[3-9]|20[3-9]\d|next)"/i.test(level?.[0] ?? '');
}
