import { createHash } from 'node:crypto';
import { lstatSync, readdirSync, readFileSync, type Dirent } from 'node:fs';
import { join } from 'node:path';

/** Installed packages, version control, and what task runners keep for themselves. */
const NOT_THE_PROJECTS = new Set(['node_modules', '.git', '.hg', '.jj', '.yarn', '.nx', '.turbo', '.wireit']);
/** Tests rewrite the same few files, so the newest are the ones worth reading beforehand. */
const MAX_BYTES_READ = 32 * 1024 * 1024;
const MAX_FILE_BYTES = 4 * 1024 * 1024;

interface Stamp {
  size: number;
  changedAt: number;
  digest?: string | undefined;
}

function entriesOf(directory: string): Dirent[] {
  try {
    return readdirSync(directory, { withFileTypes: true });
  } catch {
    return [];
  }
}

/** Sorted, with links to files and to directories, which are not entered. */
export function filesUnder(directory: string): string[] {
  const under = (entry: Dirent, path = join(directory, entry.name)): string[] =>
    NOT_THE_PROJECTS.has(entry.name) ? [] : entry.isDirectory() ? filesUnder(path) : [path];
  return entriesOf(directory)
    .flatMap((entry) => under(entry))
    .sort();
}

function stampsUnder(directory: string, stamps = new Map<string, Stamp>()): Map<string, Stamp> {
  for (const entry of entriesOf(directory)) {
    const path = join(directory, entry.name);
    if (entry.isDirectory() && !NOT_THE_PROJECTS.has(entry.name)) stampsUnder(path, stamps);
    const stats = entry.isFile() ? lstatSync(path, { throwIfNoEntry: false }) : undefined;
    if (stats) stamps.set(path, { size: stats.size, changedAt: stats.ctimeMs });
  }
  return stamps;
}

function digestOf(file: string): string | undefined {
  try {
    return createHash('sha1').update(readFileSync(file)).digest('base64');
  } catch {
    return undefined;
  }
}

const MAX_NAMED = 20;

export function describeTraces(files: readonly string[]): string {
  const rest = files.length > MAX_NAMED ? ` and ${files.length - MAX_NAMED} more` : '';
  return `these files changed while the tests ran shuffled, and no plain run followed to write them as usual: ${files.slice(0, MAX_NAMED).join(', ')}${rest}. Run the tests once, or restore the files`;
}

/** A project's files at one moment, ignored ones included, to tell later which of them the tests have written. */
export class FolderState {
  private readonly stamps: Map<string, Stamp>;

  constructor(private readonly root: string) {
    this.stamps = stampsUnder(root);
    let bytesLeft = MAX_BYTES_READ;
    for (const [file, stamp] of [...this.stamps].sort(([, a], [, b]) => b.changedAt - a.changedAt)) {
      if (stamp.size > MAX_FILE_BYTES) continue;
      if ((bytesLeft -= stamp.size) < 0) break;
      stamp.digest = digestOf(file);
    }
  }

  /** The files that have come, gone or changed since. */
  differences(): string[] {
    const now = stampsUnder(this.root);
    const isSame = (file: string): boolean => {
      const [before, after] = [this.stamps.get(file), now.get(file)];
      if (!before || before.size !== after?.size) return false;
      return before.changedAt === after.changedAt || (before.digest !== undefined && before.digest === digestOf(file));
    };
    return [...new Set([...this.stamps.keys(), ...now.keys()])].filter((file) => !isSame(file)).sort();
  }
}
