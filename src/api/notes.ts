import { dirname, join, resolve } from 'node:path';
import { textOf } from '../analysis/imports/affected.js';
import { findSourceFiles } from '../project/files.js';
import { filesInUse } from '../analysis/imports/in-use.js';
import { directoriesUpFrom, relativePath } from '../project/paths.js';
import { generatorDirectoryOf, sideKindOfPath, sideKindOfText, type SideKind } from '../project/side-files.js';
import { notesField, type Problem, type Summary } from '../report/finding.js';
import { syntaxErrorLine, whyUnread } from '../report/unread.js';
import { workingDirectory, type LintOptions } from './options.js';

function sideKindOf(cwd: string, problem: Problem): SideKind | undefined {
  // A link that leads nowhere.
  if (/^cannot be read \((?:ENOENT|ELOOP)\)/.test(problem.message)) return 'other';
  const text = textOf(resolve(cwd, problem.file));
  return sideKindOfText(problem.file, text, syntaxErrorLine(problem)) ?? sideKindOfPath(cwd, problem.file, text);
}

/** Turns the problems about templates, fixtures and the like into notes, unless the project's own code uses the file. */
export function withNotes<Result extends { problems: Problem[]; summary: Summary }>(
  result: Result,
  options: Pick<LintOptions, 'cwd' | 'ignore'>,
): Result {
  const cwd = workingDirectory(options);
  const unread = result.problems.filter(whyUnread).map((problem) => ({ problem, kind: sideKindOf(cwd, problem) }));
  const copied = unread.flatMap(
    ({ problem, kind }) => (kind === 'template' && generatorDirectoryOf(problem.file)) || [],
  );
  const isCopied = (path: string): boolean => copied.some((directory) => path.startsWith(directory));
  const candidates = unread.flatMap(({ problem, kind = isCopied(problem.file) ? 'template' : undefined }) =>
    kind ? { problem, kind, path: resolve(cwd, problem.file) } : [],
  );
  if (candidates.length === 0) return result;
  const paths = new Set(candidates.map(({ path }) => path));
  // An importer may lie outside the paths, the change or the shard that this run is about.
  const { files, unreadable } = findSourceFiles(cwd, ['.'], options.ignore);
  const isOwn = (file: string): boolean => {
    const path = relativePath(cwd, file);
    return (
      !paths.has(file) && !isCopied(path) && (!sideKindOfPath(cwd, path) || !sideKindOfPath(cwd, path, textOf(file)))
    );
  };
  const roots = [...files, ...unreadable.map(({ path }) => path)].filter(isOwn);
  const packages = [...new Set([...paths].flatMap((path) => directoriesUpFrom(dirname(path))))].filter((directory) =>
    isOwn(join(directory, 'package.json')),
  );
  const used = filesInUse([...paths], roots, packages);
  const unused = candidates.filter(({ path }) => !used.has(path));
  const noted = new Set(unused.map(({ problem }) => problem));
  const notes = unused.map(({ problem: { file, message }, kind }) => ({ file, kind, message }));
  return {
    ...result,
    problems: result.problems.filter((problem) => !noted.has(problem)),
    summary: { ...result.summary, ...notesField(notes) },
  };
}
