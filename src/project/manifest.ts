import { existsSync, readFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { directoriesUpFrom } from './paths.js';

export interface Manifest {
  version?: string;
  type?: string;
  packageManager?: string;
  engines?: Record<string, string>;
  scripts?: Record<string, string>;
  dependencies?: Record<string, string>;
  devDependencies?: Record<string, string>;
  optionalDependencies?: Record<string, string>;
  peerDependencies?: Record<string, string>;
}

/** @throws {SyntaxError} if the file is no JSON. */
export const readManifest = (file: string): Manifest =>
  (JSON.parse(readFileSync(file, 'utf8').replace(/^\uFEFF/, '')) as Manifest | null) ?? {};

export function findUpFrom(file: string, name: string): string | undefined {
  return directoriesUpFrom(dirname(resolve(file)))
    .map((directory) => join(directory, name))
    .find((candidate) => existsSync(candidate));
}

/** The `package.json` that governs a file. None if there is none that can be read. */
export function nearestManifest(file: string): Manifest | undefined {
  const path = findUpFrom(file, 'package.json');
  try {
    return path === undefined ? undefined : readManifest(path);
  } catch {
    return undefined;
  }
}
