import { resolve } from 'node:path';
import { InputError } from '../project/input-error.js';
import { affectedFiles } from '../analysis/imports/affected.js';
import { changeSince } from '../project/changed.js';
import { findSourceFiles } from '../project/files.js';
import { relativePath } from '../project/paths.js';
import { digestOf, tryDigest } from '../project/encoding.js';
import { isSourceFile } from '../project/extensions.js';
import { DEFAULT_BASELINE } from '../report/baseline/file.js';
import type { Problem } from '../report/finding.js';
import { workingDirectory, type LintOptions } from './options.js';

export interface Selection {
  files: string[];
  /** What was asked for, but cannot be read. */
  problems: Problem[];
  /** With `changed`: how many source files have. */
  filesChanged?: number;
  /** With `changed`: the files that the change cannot affect. */
  unaffected?: string[];
}

/** The source files that the options ask for, to lint or `whenRun` to run. @throws {InputError} if the paths hold none. */
export function selectFiles(
  options: Pick<LintOptions, 'cwd' | 'paths' | 'ignore' | 'changed' | 'baseline'>,
  whenRun = false,
): Selection {
  const cwd = workingDirectory(options);
  const paths = options.paths?.length ? options.paths : ['.'];
  const { files, unreadable } = findSourceFiles(cwd, paths, options.ignore);
  if (files.length + unreadable.length === 0)
    throw new InputError(`no JavaScript or TypeScript files in ${paths.join(', ')}, apart from any that are ignored`);
  const problems = unreadable.map(({ path, reason }) => ({ file: relativePath(cwd, path), message: reason }));
  if (!options.changed) return { files, problems };
  const change = changeSince(cwd, options.changed === true ? 'HEAD' : options.changed);
  // What the baseline has stopped accepting may lie in any file.
  const acceptsLess = change.shortened.includes(resolve(cwd, options.baseline || DEFAULT_BASELINE));
  const affected = new Set(acceptsLess ? files : affectedFiles(files, change, whenRun));
  return {
    files: files.filter((file) => affected.has(file)),
    unaffected: files.filter((file) => !affected.has(file)),
    problems: problems.filter(({ file }) => change.paths.includes(resolve(cwd, file))),
    filesChanged: change.paths.filter(isSourceFile).length,
  };
}

/** Tells whether two shards saw the same files with the same content. */
export const digestOfFiles = (cwd: string, files: readonly string[]): string =>
  digestOf(files.map((file) => `${relativePath(cwd, file)}\0${tryDigest(file)}`).join('\0'));
