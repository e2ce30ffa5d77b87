import { spawnSync } from 'node:child_process';
import { realpathSync } from 'node:fs';
import { resolve } from 'node:path';
import { InputError } from './input-error.js';

function git(cwd: string, ...args: string[]): string {
  const { status, stdout, stderr, error } = spawnSync('git', args, { cwd, encoding: 'utf8', maxBuffer: 2 ** 28 });
  if (status === 0) return stdout;
  const why = error?.message ?? (stderr.trim().split('\n')[0] || 'no common ancestor; is this a shallow clone?');
  throw new InputError(`--changed needs git, and \`git ${args[0]}\` failed: ${why}`);
}

export interface Change {
  /** The top of the repository. */
  top: string;
  /** Committed or not, with untracked and deleted files. A submodule is listed as its directory. */
  paths: string[];
  /** Those of `paths` that have lost a line. */
  shortened: string[];
}

/** What differs from where the branch left `ref`. */
export function changeSince(cwd: string, ref: string): Change {
  if (ref.startsWith('-')) throw new InputError(`--changed needs a commit or a branch, but got "${ref}"`);
  const top = realpathSync(git(cwd, 'rev-parse', '--show-toplevel').trim());
  const list = (...args: string[]): string[] =>
    git(top, ...args)
      .split('\0')
      .filter(Boolean);
  const isUnborn = ref === 'HEAD' && git(top, 'rev-list', '--all', '--max-count=1') === '';
  const added = list('ls-files', '--others', '--exclude-standard', '-z', ...(isUnborn ? ['--cached'] : []));
  const rows = isUnborn
    ? []
    : list('diff', '--numstat', '--no-renames', '-z', git(top, 'merge-base', ref, 'HEAD').trim(), '--');
  const pathIn = (row: string): string => resolve(top, row.replace(/^\S+\t\S+\t/, ''));
  return {
    top,
    paths: [...rows.map(pathIn), ...added.map((path) => resolve(top, path))],
    shortened: rows.filter((row) => row.split('\t')[1] !== '0').map(pathIn),
  };
}
