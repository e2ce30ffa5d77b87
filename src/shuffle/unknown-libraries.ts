import { join } from 'node:path';
import { textOf } from '../analysis/imports/affected.js';
import { UNKNOWN_LIBRARIES, type LibraryKind } from '../libraries/unknown.js';
import { nearestManifest } from '../project/manifest.js';
import { packageNameOf } from '../project/packages.js';
import { relativePath } from '../project/paths.js';
import type { UnknownLibrary } from '../report/finding.js';

const IMPORT =
  /^[ \t]*(?:import|export)\s(?!type\s)[\w\s,*{}$]*?from\s*['"]([^'"\n]+)|\b(?:require|import)\(\s*['"]([^'"\n]+)/gm;

const KINDS = new Map(
  Object.entries(UNKNOWN_LIBRARIES).flatMap(([kind, names]) => names.map((name) => [name, kind as LibraryKind])),
);

const importedBy = (file: string): string[] =>
  [...textOf(file).matchAll(IMPORT)].flatMap(([, written, called]) => packageNameOf(written ?? called!) ?? []);

/** Those that the loaded files import. Where the cache has kept files from loading, the project's dependencies count. */
export function unknownLibrariesIn(cwd: string, loaded: Iterable<string>, isPartial: boolean): UnknownLibrary[] {
  const manifest = join(cwd, 'package.json');
  const among = (names: readonly string[], file: string): UnknownLibrary[] =>
    names.flatMap((name) => (KINDS.has(name) ? { name, kind: KINDS.get(name)!, file: relativePath(cwd, file) } : []));
  return [
    ...[...loaded].flatMap((file) => among(importedBy(file), file)),
    ...among(isPartial ? Object.keys(nearestManifest(manifest)?.dependencies ?? {}) : [], manifest),
  ];
}
