import { chmodSync, closeSync, fsyncSync, openSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { threadId } from 'node:worker_threads';

/**
 * Writes a file so that a reader, a kill or a full disk finds it whole, old or new. `lastCheck` runs when the new
 * content is safely on disk, and may throw to keep the old.
 */
export function replaceFile(file: string, content: Uint8Array | string, lastCheck?: () => void): void {
  // Its name must match no test pattern, in case a kill leaves it behind.
  const partial = join(dirname(file), `.${basename(file).slice(0, 100)}.${process.pid}-${threadId}.orderproof`);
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
