import { existsSync, realpathSync, statSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { basename, dirname, sep } from 'node:path';
import { readSource } from '../../project/encoding.js';
import { isSourceFile } from '../../project/extensions.js';
import { append } from '../../multimap.js';
import type { Change } from '../../project/changed.js';
import { findUpFrom } from '../../project/manifest.js';
import { installedFolder, packageNameOf } from '../../project/packages.js';
import { isInPackages, Resolver } from '../../project/resolver.js';

/** A change to one of these can change what any file means. */
const GOVERNS_ALL = /^(?:package\.json|[jt]sconfig.*\.json|(?:orderproof|vite|vitest|jest)\.config\.\w+|\.mocharc.*)$/;
/** And one to these, what any file does when it runs. */
const GOVERNS_RUNS = /^(?:package-lock\.json|pnpm-lock\.yaml|yarn\.lock|babel\.config\.\w+|\.(?:babel|swc)rc.*)$/;
/** Finds too much rather than too little, and far faster than parsing every file. */
export const SPECIFIER =
  /\b(?:from|import|require\w*|mock)(?=(?:[\s(]|\/\*(?:[^*]|\*(?!\/))*\*\/|\/\/.*\n)*["'`]([^"'`\n]+)["'`])/g;
export const COMPUTED_IMPORT =
  /\b(?:import|require)\((?!(?:\s|\/\*(?:[^*]|\*(?!\/))*\*\/)*(?:\)|(["'`])[^"'`$\n]*\1\s*[,)]))|\bimport\.meta\.glob\b/;

const stemOf = (path: string): string => basename(path.replace(/[\\/]index(?:\.\w+)?$/, '')).replace(/\.\w+$/, '');
const isWithin = (directory: string, path: string): boolean => path.startsWith(directory + sep);
const isDirectory = (path: string): boolean => statSync(path, { throwIfNoEntry: false })?.isDirectory() ?? false;

/** Empty for a file that cannot be read. The linter reports that, if it is among the files to lint. */
export function textOf(file: string): string {
  try {
    return readSource(file).text;
  } catch {
    return '';
  }
}

/** Whether an import that leads to no file of the project may still reach one, as through a runner's alias. */
export function mayBeAlias(specifier: string, importer: string): boolean {
  if (isBuiltin(specifier) || /\s/.test(specifier)) return false;
  const name = packageNameOf(specifier);
  const [installed] = (name ? [name, `@types/${name}`] : []).flatMap(
    (candidate) => installedFolder(importer, candidate) ?? [],
  );
  return !installed || !isInPackages(realpathSync(installed));
}

/**
 * The files among `all` that have changed, or import one that has, however indirectly. The linter sees only imports
 * that resolve. With `whenRun`, a file also counts as affected wherever it is unclear what it loads.
 */
export function affectedFiles(all: readonly string[], { top, paths }: Change, whenRun: boolean): string[] {
  const governs = (path: string): boolean =>
    GOVERNS_ALL.test(basename(path)) || (whenRun && GOVERNS_RUNS.test(basename(path)));
  if (paths.some(governs)) return [...all];
  const submodules = paths.filter(isDirectory);
  const changed = [...paths, ...all.filter((file) => submodules.some((directory) => isWithin(directory, file)))];
  const sources = changed.filter(isSourceFile);
  const gone = new Set(sources.filter((file) => !existsSync(file)).map(stemOf));
  const isCautious = whenRun && sources.length > 0;
  const listed = new Set(all);
  /** A file that git ignores may be a build of any source of its package. */
  const mayBeRebuilt = (file: string): boolean => {
    if (listed.has(file) || !isSourceFile(file) || !isWithin(top, file)) return false;
    const home = dirname(findUpFrom(file, 'package.json') ?? file);
    return sources.some((source) => isWithin(home, source));
  };

  const resolver = new Resolver();
  const affected = new Set(changed);
  const importers = new Map<string, string[]>();
  const known = new Set(changed.length > 0 ? all : []);
  for (const file of known) {
    const text = textOf(file);
    if (isCautious && (COMPUTED_IMPORT.test(text) || mayBeRebuilt(file))) affected.add(file);
    for (const [, specifier = ''] of text.matchAll(SPECIFIER)) {
      const target = resolver.resolve(specifier, file);
      // Once a file is gone, its name may lead to another.
      if (gone.has(stemOf(specifier)) || (isCautious && !target && mayBeAlias(specifier, file))) affected.add(file);
      if (!target) continue;
      append(importers, target, file);
      // A chain of imports may lead through files outside the paths that were asked for.
      if (isSourceFile(target) && isWithin(top, target)) known.add(target);
    }
  }
  for (const file of affected) for (const importer of importers.get(file) ?? []) affected.add(importer);
  return all.filter((file) => affected.has(file));
}
