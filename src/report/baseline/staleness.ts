import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { readSource } from '../../analysis/syntax/encoding.js';
import { isSourceFile } from '../../analysis/syntax/parse.js';
import { append } from '../../analysis/syntax/tree-index.js';
import type { Evidence } from '../evidence.js';
import type { BaselineEntry } from '../finding.js';

/** Whether a file that the entry names has been deleted or renamed. */
export const hasLostFile = (cwd: string, { file, testFile }: BaselineEntry): boolean =>
  [file, testFile].some((path) => path !== undefined && !existsSync(resolve(cwd, path)));

/** A test that did not run may have been skipped or filtered out. It is gone only if its file no longer names it. */
function mayStillExist(cwd: string, file: string, name: string): boolean {
  const quotesAlike = (text: string): string => text.replaceAll('\\', '').replace(/["`]/g, "'");
  try {
    return quotesAlike(readSource(resolve(cwd, file)).text).includes(quotesAlike(`'${name.split(' > ').at(-1)}'`));
  } catch {
    return true;
  }
}

/** Whether this run would have found an entry if it still applied. Only then can it be called stale. */
export function isCoveredBy(evidence: Evidence, cwd: string): (entry: BaselineEntry) => boolean {
  const { lintedFiles, tests, modes, isThorough, problems } = evidence;
  const linted = new Set(lintedFiles);
  const troubled = new Set(problems.map(({ file }) => file));
  const namesByFile = new Map<string, string[]>();
  for (const { file, name } of tests) append(namesByFile, file, name);
  // The order behind a finding in any file may arise in one that could not be read.
  const isAllRead = [...troubled].every((file) => !isSourceFile(file) || linted.has(file) || namesByFile.has(file));
  return (entry) => {
    if (hasLostFile(cwd, entry)) return true;
    const { file, testFile, test = '', foundWith = [] } = entry;
    if (!foundWith.every((mode) => modes.includes(mode))) return false;
    if (testFile === undefined) return isAllRead && linted.has(file);
    const names = namesByFile.get(testFile) ?? namesByFile.get('');
    if (!names || !isThorough || troubled.has(testFile) || troubled.has('')) return false;
    return names.includes(test) || testFile === '' || !mayStillExist(cwd, testFile, test);
  };
}
