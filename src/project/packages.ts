// Where a project's package manager has put things.
import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join, relative, resolve } from 'node:path';
import { findUpFrom, nearestManifest } from './manifest.js';
import { directoriesUpFrom } from './paths.js';
import { physicalPath, pnpApiFor, pnpRootOf } from './plug-n-play.js';

/** The package that an import names. None for a path. */
export const packageNameOf = (specifier: string): string | undefined => /^(?:@[^/]+\/)?[^./][^/]*/.exec(specifier)?.[0];

/** The `package.json` of the package that `file` would import by this name. */
export function installedManifest(file: string, name: string): string | undefined {
  const api = pnpApiFor(resolve(file));
  if (!api) return findUpFrom(file, `node_modules/${name}/package.json`);
  try {
    return api.resolveToUnqualified(`${name}/package.json`, resolve(file), { considerBuiltins: false }) ?? undefined;
  } catch {
    // The file's package does not depend on it.
    return undefined;
  }
}

/** The folder of that package, as it lies on the disk or in an archive. */
export function installedFolder(file: string, name: string): string | undefined {
  const manifest = installedManifest(file, name);
  return manifest && dirname(physicalPath(manifest));
}

/** Whether `import 'orderproof'` would work in a file. */
export const resolvesOrderproof = (file: string): boolean => installedManifest(file, 'orderproof') !== undefined;

/** The words that start the project's own orderproof from `cwd`. None if it has none. */
export function installedCommand(cwd: string): string[] | undefined {
  const top = pnpRootOf(cwd);
  if (!top) {
    const hasBin = (directory: string): boolean => existsSync(join(directory, 'node_modules', '.bin', 'orderproof'));
    return directoriesUpFrom(cwd).some(hasBin) ? ['npx', 'orderproof'] : undefined;
  }
  const [here, atTop] = [cwd, top].map((directory) => nearestManifest(join(directory, 'package.json')));
  const owner = [here, atTop].find((one) => 'orderproof' in { ...one?.dependencies, ...one?.devDependencies });
  if (!owner) return undefined;
  // Yarn would take a script of that name first.
  const flags = [
    ...(owner === here ? [] : ['--top-level']),
    ...(owner.scripts?.['orderproof'] ? ['--binaries-only'] : []),
  ];
  return ['yarn', ...(flags.length > 0 ? ['run', ...flags] : []), 'orderproof'];
}

/** A folder for what we keep about `directory`, in a place that projects have git ignore. */
export function cacheFolderOf(directory: string): string {
  const top = pnpRootOf(directory);
  return top
    ? join(top, '.yarn', '.cache', 'orderproof', relative(top, directory))
    : join(directory, 'node_modules', '.cache', 'orderproof');
}

/** A folder for what belongs to no project. */
export const userCacheFolder = (): string =>
  join(process.env['XDG_CACHE_HOME'] || join(homedir(), '.cache'), 'orderproof');
