import { spawnSync } from 'node:child_process';
import { existsSync, realpathSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import { InputError } from '../input-error.js';
import { readSource } from '../syntax/encoding.js';
import { isSourceFile } from '../syntax/parse.js';
import { append } from '../syntax/tree-index.js';
import type { Resolver } from './resolver.js';

/** A change to one of these can change what any file means. */
const GOVERNS_ALL = /^(?:package\.json|[jt]sconfig.*\.json|(?:orderproof|vite|vitest|jest)\.config\.\w+|\.mocharc.*)$/;
/** Finds too much rather than too little, and far faster than parsing every file. */
const SPECIFIER =
  /\b(?:from|import|require\w*|mock)(?=(?:[\s(]|\/\*(?:[^*]|\*(?!\/))*\*\/|\/\/.*\n)*["'`]([^"'`\n]+)["'`])/g;

function git(cwd: string, ...args: string[]): string {
  const { status, stdout, stderr, error } = spawnSync('git', args, { cwd, encoding: 'utf8', maxBuffer: 2 ** 28 });
  if (status === 0) return stdout;
  const why = error?.message ?? (stderr.trim().split('\n')[0] || 'no common ancestor; is this a shallow clone?');
  throw new InputError(`--changed needs git, and \`git ${args[0]}\` failed: ${why}`);
}

/** The files that differ from where the branch left `ref`, committed or not, with untracked and deleted ones. */
export function changedFiles(cwd: string, ref: string): string[] {
  if (ref.startsWith('-')) throw new InputError(`--changed needs a commit or a branch, but got "${ref}"`);
  const top = realpathSync(git(cwd, 'rev-parse', '--show-toplevel').trim());
  const isUnborn = ref === 'HEAD' && git(top, 'rev-list', '--all', '--max-count=1') === '';
  const tracked = isUnborn
    ? git(top, 'ls-files', '-z')
    : git(top, 'diff', '--name-only', '--no-renames', '-z', git(top, 'merge-base', ref, 'HEAD').trim(), '--');
  const listed = tracked + git(top, 'ls-files', '--others', '--exclude-standard', '-z');
  return listed
    .split('\0')
    .filter(Boolean)
    .map((path) => resolve(top, path));
}

const stemOf = (path: string): string => basename(path.replace(/[\\/]index(?:\.\w+)?$/, '')).replace(/\.\w+$/, '');

/** The files among `all` that have changed, or import one that has, however indirectly. */
export function affectedFiles(all: readonly string[], changed: readonly string[], resolver: Resolver): string[] {
  if (changed.some((file) => GOVERNS_ALL.test(basename(file)))) return [...all];
  const gone = new Set(changed.filter((file) => isSourceFile(file) && !existsSync(file)).map(stemOf));
  const affected = new Set(changed);
  const importers = new Map<string, string[]>();
  const known = new Set(changed.length > 0 ? all : []);
  for (const file of known) {
    let text = '';
    try {
      text = readSource(file).text;
    } catch {
      // The linter reports it, if it is among the files to lint.
    }
    for (const [, specifier = ''] of text.matchAll(SPECIFIER)) {
      const target = resolver.resolve(specifier, file);
      if (target) append(importers, target, file);
      else if (gone.has(stemOf(specifier))) affected.add(file);
      // A chain of imports may lead through files outside the paths that were asked for.
      if (target && isSourceFile(target)) known.add(target);
    }
  }
  for (const file of affected) for (const importer of importers.get(file) ?? []) affected.add(importer);
  return all.filter((file) => affected.has(file));
}
