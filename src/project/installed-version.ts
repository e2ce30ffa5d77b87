import { dirname, join, resolve } from 'node:path';
import { readManifest, type Manifest } from './manifest.js';
import { installedFolder } from './packages.js';
import { directoriesUpFrom } from './paths.js';

function tryManifest(directory: string): Manifest | undefined {
  try {
    return readManifest(join(directory, 'package.json'));
  } catch {
    return undefined;
  }
}

/** The lowest major of a version or a range. None for `*`, a tag, a path or a URL. */
function majorOf(range: unknown): number | undefined {
  const digits = /^(?:npm:.+@)?[\s^~>=v]*(\d+)(?:[.\s|]|$)/.exec(String(range))?.[1];
  return digits === undefined ? undefined : Number(digits);
}

/** The major version of the package that `file` would import. Where none is installed, the lowest that is asked for. */
export function installedMajor(name: string, file: string): number | undefined {
  const folder = installedFolder(file, name);
  const installed = folder && tryManifest(folder);
  if (installed) return majorOf(installed.version);
  for (const directory of directoriesUpFrom(dirname(resolve(file)))) {
    const { dependencies, devDependencies, optionalDependencies, peerDependencies } = tryManifest(directory) ?? {};
    const range = { ...peerDependencies, ...optionalDependencies, ...devDependencies, ...dependencies }[name];
    if (range !== undefined) return majorOf(range);
  }
  return undefined;
}
