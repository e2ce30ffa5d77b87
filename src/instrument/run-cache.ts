import { createHash } from 'node:crypto';
import { readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { threadId } from 'node:worker_threads';
import type { Plan } from '../runtime/protocol.js';

// Captured now: this runs while tests, and their mocks, are live.
const [read, write, rename] = [readFileSync, writeFileSync, renameSync];

/** A text that all processes of all runs of one invocation share. */
export class CacheEntry {
  private readonly path: string;

  constructor({ cacheDirectory }: Plan, ...inputs: string[]) {
    this.path = join(cacheDirectory, createHash('sha256').update(inputs.join('\0')).digest('hex'));
  }

  get(): string | undefined {
    try {
      return read(this.path, 'utf8');
    } catch {
      return undefined;
    }
  }

  set(text: string): string {
    const partial = `${this.path}-${process.pid}-${threadId}`;
    write(partial, text);
    rename(partial, this.path);
    return text;
  }
}
