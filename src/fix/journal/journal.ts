import { existsSync, mkdirSync, renameSync, utimes } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { InputError } from '../../project/input-error.js';
import { directoriesUpFrom, relativePath } from '../../project/paths.js';
import { replaceFile } from '../../hash/replace-file.js';
import { HEARTBEAT_MS, isOwnerRunning, ownerlessName, ownName, pidOf } from './owner.js';
import {
  COPY_SUFFIX,
  digestOfBytes,
  discard,
  journalsIn,
  readIndex,
  rootFor,
  shelvesIn,
  writeIndex,
  type Entry,
} from './store.js';

/** @throws {InputError} if a running `fix` has edits in the file, which it may yet have to take back. */
export function requireNotOnTrial(cwd: string, file: string): void {
  const root = rootFor(cwd);
  for (const folder of journalsIn(root).filter(isOwnerRunning)) {
    const index = readIndex(folder);
    if (index?.entries.some((entry) => resolve(index.root, entry.file) === file))
      throw new InputError(
        `holds edits that another fix (process ${pidOf(folder)}) is verifying, so it was left alone`,
      );
  }
}

/** Notes each unverified edit before it is made, so that a later run can take it back if this one is killed. */
export class Journal {
  private readonly root: string;
  private readonly entries = new Map<string, Entry>();
  /** By the name of their copy. The tests may clear the cache, and then the copies are made again. */
  private readonly originals = new Map<string, Buffer>();
  private place: { folder: string; existing: string | undefined } | undefined;
  private heartbeat: NodeJS.Timeout | undefined;

  constructor(cwd: string) {
    this.root = rootFor(cwd);
  }

  /** @throws {InputError} if the note is not safely on disk. The edit must then not be made. */
  note(file: string, original: Buffer, next: Buffer): void {
    try {
      const folder = this.folder();
      if (!this.entries.has(file)) {
        const path = relativePath(this.root, file);
        const copy = `${this.entries.size + 1}-${path.replace(/[^\w.-]+/g, '_').slice(-100)}${COPY_SUFFIX}`;
        replaceFile(join(folder, copy), original);
        this.originals.set(copy, original);
        this.entries.set(file, { file: path, copy, original: digestOfBytes(original), written: [] });
      }
      this.entries.get(file)!.written.push(digestOfBytes(next));
      this.save(folder);
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      throw new InputError(`was not edited, since no copy of it can be kept in orderproof's cache (${code})`);
    }
  }

  /** Forgets every file but the given ones, which still hold unverified edits. The next run tells of those. */
  close(unsettled: readonly string[]): void {
    clearInterval(this.heartbeat);
    if (!this.place || !existsSync(this.place.folder)) return;
    const { folder, existing } = this.place;
    for (const file of this.entries.keys()) if (!unsettled.includes(file)) this.entries.delete(file);
    if (this.entries.size === 0) return discard(folder, this.root, existing);
    this.save(folder);
    renameSync(folder, join(dirname(folder), ownerlessName()));
  }

  private save(folder: string): void {
    const entries = [...this.entries.values()].sort((a, b) => (a.file < b.file ? -1 : 1));
    writeIndex(folder, { format: 1, root: this.root, entries });
  }

  private folder(): string {
    if (!this.place || !existsSync(this.place.folder)) this.place = this.open();
    return this.place.folder;
  }

  private open(): NonNullable<Journal['place']> {
    let failure: unknown;
    for (const shelf of shelvesIn(this.root)) {
      const folder = join(shelf, ownName());
      const existing = directoriesUpFrom(shelf).find((path) => basename(path) === 'node_modules' && existsSync(path));
      try {
        mkdirSync(folder, { recursive: true });
        for (const [copy, original] of this.originals) replaceFile(join(folder, copy), original);
        this.save(folder);
        clearInterval(this.heartbeat);
        this.heartbeat = setInterval(() => utimes(folder, new Date(), new Date(), () => {}), HEARTBEAT_MS).unref();
        return { folder, existing };
      } catch (error) {
        failure ??= error;
      }
    }
    throw failure;
  }
}
