import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { declaresTitle } from '../../analysis/fixed/test-titles.js';
import { Project } from '../../syntax/project.js';
import { isSourceFile } from '../../project/extensions.js';
import { isWithin } from '../../project/paths.js';
import { append } from '../../multimap.js';
import type { Evidence } from '../evidence.js';
import type { BaselineEntry, Mode } from '../finding.js';
import { whyUnread } from '../unread.js';

/** Whether a file that the entry names has been deleted or renamed. */
export const hasLostFile = (cwd: string, { file, testFile }: BaselineEntry): boolean =>
  [file, testFile].some((path) => path !== undefined && !existsSync(resolve(cwd, path)));

/** Of a glob pattern, only the directories before its first wildcard count. */
function liesUnder(path: string, file: string): boolean {
  const directory = path.replace(/(?:^|\/)[^/]*[*?[{].*/, '');
  return directory === '' ? !file.startsWith('../') : `${file}/`.startsWith(`${directory}/`);
}

const seedIn = (modes: readonly Mode[]): Mode | undefined => modes.find((mode) => mode.startsWith('seed:'));

/** Whether this run would have found an entry if it still applied. Only then can it be called stale. */
export function isCoveredBy(evidence: Evidence, cwd: string, baselineRoot = cwd): (entry: BaselineEntry) => boolean {
  const { lintedFiles, lintedPaths, tests, modes, isThorough, problems, summary } = evidence;
  const linted = new Set(lintedFiles);
  const troubled = new Set(problems.map(({ file }) => file));
  const unread = new Set([...problems.filter(whyUnread), ...(summary.notes ?? [])].map(({ file }) => file));
  const namesByFile = new Map<string, string[]>();
  for (const { file, name } of tests) append(namesByFile, file, name);
  // The order behind a finding in any file may arise in one that could not be read.
  const isAllRead = [...troubled].every((file) => !isSourceFile(file) || linted.has(file) || namesByFile.has(file));
  const project = new Project();
  /** A test that did not run may have been skipped or filtered out. It is gone only if its file no longer declares it. */
  const isRemoved = (file: string, name: string): boolean => {
    const module = project.tryOpen(resolve(cwd, file));
    return module !== undefined && !declaresTitle(module, name);
  };
  return (entry) => {
    const { file, testFile, test = '', foundWith = [] } = entry;
    const hasFlags = foundWith.every((mode) => modes.includes(mode) || mode.startsWith('seed:'));
    // What has lost its file may live on under another name, where only a run of the same reach would meet it.
    const isLost = hasLostFile(cwd, entry);
    if (!hasFlags || unread.has(file)) return false;
    if (testFile === undefined)
      return isAllRead && (isLost ? lintedPaths.some((path) => liesUnder(path, file)) : linted.has(file));
    // A run in one package of a workspace says nothing of the tests of another.
    const isElsewhere = !isWithin(cwd, baselineRoot) && !isWithin(cwd, resolve(cwd, testFile || file));
    if (isElsewhere && !(testFile && namesByFile.has(testFile))) return false;
    if (!isThorough || troubled.has(testFile) || troubled.has('')) return false;
    if (isLost) return summary.filesChanged === undefined;
    const names = namesByFile.get(testFile) ?? namesByFile.get('');
    if (!names) return false;
    // Another seed tries other orders, and some tests fail only under a few.
    return names.includes(test) || testFile === '' ? seedIn(foundWith) === seedIn(modes) : isRemoved(testFile, test);
  };
}
