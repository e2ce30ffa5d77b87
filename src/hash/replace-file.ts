import {
  chmodSync,
  closeSync,
  existsSync,
  fsyncSync,
  openSync,
  readdirSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { threadId } from 'node:worker_threads';

// The name of a partial file must match no test pattern, in case a kill leaves it behind.
const PARTIAL_END = '.orderproof';
const partialStart = (file: string, pid: number): string => `.${basename(file).slice(0, 100)}.${pid}-`;

/** What a process left behind if it was killed while it replaced a file. */
export function partialsOf(file: string, pid: number): string[] {
  const names = existsSync(dirname(file)) ? readdirSync(dirname(file)).sort() : [];
  return names
    .filter((name) => name.startsWith(partialStart(file, pid)) && name.endsWith(PARTIAL_END))
    .map((name) => join(dirname(file), name));
}

/**
 * Writes a file so that a reader, a kill or a full disk finds it whole, old or new. `lastCheck` runs when the new
 * content is safely on disk, and may throw to keep the old.
 */
export function replaceFile(file: string, content: Uint8Array | string, lastCheck?: () => void): void {
  const partial = join(dirname(file), partialStart(file, process.pid) + threadId + PARTIAL_END);
  try {
    const descriptor = openSync(partial, 'w');
    try {
      writeFileSync(descriptor, content);
      fsyncSync(descriptor);
    } finally {
      closeSync(descriptor);
    }
    const mode = statSync(file, { throwIfNoEntry: false })?.mode;
    if (mode !== undefined) chmodSync(partial, mode);
    lastCheck?.();
    renameSync(partial, file);
  } catch (error) {
    rmSync(partial, { force: true });
    throw error;
  }
}
