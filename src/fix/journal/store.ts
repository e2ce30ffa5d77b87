import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, realpathSync, renameSync, rmdirSync, rmSync } from 'node:fs';
import { basename, dirname, join, relative } from 'node:path';
import { cacheFolderOf } from '../../project/packages.js';
import { directoriesUpFrom, isRepositoryTop } from '../../project/paths.js';
import { replaceFile } from '../../hash/replace-file.js';
import { isJournalName } from './owner.js';

export interface Entry {
  /** Relative to the root. */
  file: string;
  /** The name of the copy of its original, beside the index. */
  copy: string;
  original: string;
  /** The digest of each unverified text that it was given, or was about to be. */
  written: string[];
}

export interface Index {
  format: 1;
  root: string;
  entries: Entry[];
}

const INDEX = 'index.json';
const DISCARDED = '.discarded';
/** No test pattern matches a name that ends so. */
export const COPY_SUFFIX = '.original';

export const digestOfBytes = (bytes: Uint8Array): string => createHash('sha256').update(bytes).digest('hex');

/** The same for every directory of a repository or workspace, so that a run from any of them finds the journal. */
export function rootFor(cwd: string): string {
  const above = directoriesUpFrom(cwd);
  const packages = above.filter((directory) => existsSync(join(directory, 'package.json')));
  const isWorkspace = (directory: string): boolean =>
    existsSync(join(directory, 'pnpm-workspace.yaml')) ||
    /"workspaces"\s*:/.test(readFileSync(join(directory, 'package.json'), 'utf8'));
  return above.find(isRepositoryTop) ?? packages.findLast(isWorkspace) ?? packages[0] ?? cwd;
}

/** The later ones are for a cache that cannot be written. */
export function shelvesIn(root: string): string[] {
  const others = ['node_modules/.cache', '.cache'].map((cache) => join(root, cache, 'orderproof'));
  return [...new Set([cacheFolderOf(root), ...others])].map((folder) => join(folder, 'journal'));
}

export function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder).sort();
  } catch {
    return [];
  }
}

export const journalsIn = (root: string): string[] =>
  shelvesIn(root).flatMap((shelf) =>
    namesIn(shelf)
      .filter(isJournalName)
      .map((name) => join(shelf, name)),
  );

export const writeIndex = (folder: string, index: Index): void =>
  replaceFile(join(folder, INDEX), JSON.stringify(index));

function isEntry(entry: Partial<Entry> | null): boolean {
  const { file, copy, original, written } = entry ?? {};
  return (
    Array.isArray(written) &&
    [file, copy, original, ...written].every((field) => typeof field === 'string') &&
    basename(copy!) === copy
  );
}

/** None if it is missing, damaged or of another format. */
export function readIndex(folder: string): Index | undefined {
  try {
    const index = JSON.parse(readFileSync(join(folder, INDEX), 'utf8')) as Index;
    return index.format === 1 && typeof index.root === 'string' && index.entries.every(isEntry) ? index : undefined;
  } catch {
    return undefined;
  }
}

/** Checkouts may share one `node_modules`. In a project that was moved or copied, the journal is the project's own. */
export function isOfOtherCheckout(folder: string, root: string, index: Index | undefined): boolean {
  if (!index || index.root === root) return false;
  const there = join(index.root, relative(root, folder));
  return existsSync(there) && realpathSync(there) === realpathSync(folder);
}

/** Removes a journal in one step, and then the folders below `root` that this leaves empty. */
export function discard(folder: string, root: string, keeps?: string): void {
  const shelf = dirname(folder);
  if (existsSync(folder)) renameSync(folder, folder + DISCARDED);
  for (const name of namesIn(shelf).filter((entry) => entry.endsWith(DISCARDED)))
    rmSync(join(shelf, name), { recursive: true, force: true });
  try {
    for (let empty = shelf; empty !== root && empty !== keeps; empty = dirname(empty)) rmdirSync(empty);
  } catch {
    // It holds something else.
  }
}
