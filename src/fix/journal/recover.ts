import { existsSync, mkdirSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { relativePath } from '../../project/paths.js';
import { partialsOf, replaceFile } from '../../hash/replace-file.js';
import { isOwnerRunning, ownerlessName, ownName, pidOf } from './owner.js';
import {
  COPY_SUFFIX,
  digestOfBytes,
  discard,
  isOfOtherCheckout,
  journalsIn,
  namesIn,
  readIndex,
  rootFor,
  type Entry,
} from './store.js';

const CUT_OFF = 'an earlier fix ended before it had verified its edits';

const codeOf = (error: unknown): string => (error as NodeJS.ErrnoException).code ?? String(error);

/** Where originals go that cannot be put back. Nothing removes them. */
const atticOf = (folder: string): string => join(folder, '..', '..', 'originals', basename(folder).slice(-8));

class Recovery {
  constructor(
    private readonly cwd: string,
    private readonly root: string,
    private readonly warn: (message: string) => void,
  ) {}

  visit(found: string): void {
    const index = readIndex(found);
    if (isOfOtherCheckout(found, this.root, index)) return;
    if (isOwnerRunning(found)) {
      const files = index?.entries.map(({ file }) => this.show(resolve(this.root, file))) ?? [];
      if (files.length > 0)
        this.warn(`a running fix (process ${pidOf(found)}) has unverified edits in ${files.join(', ')}`);
      return;
    }
    // Of two runs that start together, only one can give the journal its own name.
    const folder = join(dirname(found), ownName());
    try {
      renameSync(found, folder);
    } catch (error) {
      if (codeOf(error) === 'ENOENT') return;
      return this.warn(
        `${CUT_OFF}, and they cannot be taken back (${codeOf(error)}). The originals are in ${this.show(found)}`,
      );
    }
    let isSettled = true;
    for (const entry of index?.entries ?? []) {
      try {
        this.takeBack(folder, entry, pidOf(found));
      } catch (error) {
        isSettled = false;
        const file = this.show(resolve(this.root, entry.file));
        this.warn(`${file}: ${CUT_OFF}, and they cannot be taken back (${codeOf(error)}). The next run tries again`);
      }
    }
    if (!index) this.keepAll(folder);
    if (isSettled) discard(folder, this.root);
    else renameSync(folder, join(dirname(folder), ownerlessName()));
  }

  private takeBack(folder: string, { file: path, copy, original, written }: Entry, pid: number): void {
    const file = resolve(this.root, path);
    const say = (outcome: string): void => this.warn(`${this.show(file)}: ${CUT_OFF}. ${outcome}`);
    for (const partial of partialsOf(file, pid)) rmSync(partial, { force: true });
    const digestNow = (): string | undefined => (existsSync(file) ? digestOfBytes(readFileSync(file)) : undefined);
    const found = digestNow();
    if (found === original) return;
    const bytes = existsSync(join(folder, copy)) ? readFileSync(join(folder, copy)) : undefined;
    if (!bytes || digestOfBytes(bytes) !== original)
      return say(
        'The copy of its original is damaged or missing, so the file was left as it is. Check it against version control',
      );
    if (found === undefined || !written.includes(found)) {
      const kept = join(atticOf(folder), copy);
      mkdirSync(dirname(kept), { recursive: true });
      replaceFile(kept, bytes);
      const since = found === undefined ? 'is gone' : 'has changed since, so it was left as it is';
      return say(`The file ${since}. Its original is ${this.show(kept)}`);
    }
    replaceFile(file, bytes, () => {
      if (digestNow() !== found) throw Object.assign(new Error(), { code: 'it is being edited' });
    });
    say('They were taken back');
  }

  /** Without the index, our edits cannot be told from the user's. */
  private keepAll(folder: string): void {
    // A copy is made before any edit.
    if (!namesIn(folder).some((name) => name.endsWith(COPY_SUFFIX))) return;
    const attic = atticOf(folder);
    mkdirSync(dirname(attic), { recursive: true });
    renameSync(folder, attic);
    this.warn(
      `${CUT_OFF}, and its journal is damaged or from a newer release, so no file was restored. Compare your files with the originals in ${this.show(attic)}`,
    );
  }

  private show(file: string): string {
    return relativePath(this.cwd, file);
  }
}

/** Takes back the unverified edits of every `fix` that was killed, and tells of all that it finds. */
export function recoverFromKilledFixes(cwd: string, warn: (message: string) => void): void {
  const root = rootFor(cwd);
  const recovery = new Recovery(cwd, root, warn);
  for (const folder of journalsIn(root)) {
    try {
      recovery.visit(folder);
    } catch (error) {
      warn(`${CUT_OFF}, and its journal in ${relativePath(cwd, dirname(folder))} cannot be cleared (${codeOf(error)})`);
    }
  }
}
