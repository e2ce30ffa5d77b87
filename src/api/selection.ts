import { resolve } from 'node:path';
import { InputError } from '../analysis/input-error.js';
import { affectedFiles, changedFiles } from '../analysis/project/changed.js';
import { findSourceFiles } from '../analysis/project/files.js';
import { relativePath } from '../analysis/project/paths.js';
import { Resolver } from '../analysis/project/resolver.js';
import { isSourceFile } from '../analysis/syntax/parse.js';
import type { Problem } from '../report/finding.js';
import { workingDirectory, type LintOptions } from './options.js';

export interface Selection {
  files: string[];
  /** What was asked for, but cannot be read. */
  problems: Problem[];
  /** With `changed`: how many source files have. */
  filesChanged?: number;
}

/** The source files that the options ask for. @throws {InputError} if the paths hold none. */
export function selectFiles(options: Pick<LintOptions, 'cwd' | 'paths' | 'ignore' | 'changed'>): Selection {
  const cwd = workingDirectory(options);
  const paths = options.paths?.length ? options.paths : ['.'];
  const { files, unreadable } = findSourceFiles(cwd, paths, options.ignore);
  if (files.length + unreadable.length === 0)
    throw new InputError(`no JavaScript or TypeScript files in ${paths.join(', ')}, apart from any that are ignored`);
  const problems = unreadable.map(({ path, reason }) => ({ file: relativePath(cwd, path), message: reason }));
  if (!options.changed) return { files, problems };
  const changed = changedFiles(cwd, options.changed === true ? 'HEAD' : options.changed);
  return {
    files: affectedFiles(files, changed, new Resolver()),
    problems: problems.filter(({ file }) => changed.includes(resolve(cwd, file))),
    filesChanged: changed.filter(isSourceFile).length,
  };
}
