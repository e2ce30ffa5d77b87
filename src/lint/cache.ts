import { existsSync, mkdirSync, readFileSync, statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { InputError } from '../project/input-error.js';
import { installedMajor } from '../project/installed-version.js';
import { cacheFolderOf } from '../project/packages.js';
import { relativePath } from '../project/paths.js';
import { Resolver } from '../project/resolver.js';
import { tryDigest } from '../project/encoding.js';
import { writeTable } from '../hash/table/build.js';
import { MAGIC } from '../hash/table/format.js';
import { openTable, type Table } from '../hash/table/read.js';
import { buildId, VERSION } from '../version.js';
import type { FileResult } from './linter.js';

export const defaultCacheIn = (cwd: string): string => relativePath(cwd, join(cacheFolderOf(cwd), 'lint.table'));

/** A result with all that it was worked out from. Paths are relative, so that the cache can move with the project. */
interface CacheRecord {
  options: string;
  result: FileResult;
}

/** A damaged cache is rebuilt, but a slip in `--cache-file` must not cost anyone a file that is not named as one. */
export function requireCacheOrNothing(file: string, shown: string): void {
  if (/(?:cache|\.table)$/.test(file) || !statSync(file, { throwIfNoEntry: false })?.size) return;
  if (!readFileSync(file, 'latin1').startsWith(MAGIC))
    throw new InputError(`${shown} is no cache of orderproof's, and was left as it is`);
}

/** Each file's findings, valid as long as the file, the files and versions its analysis read, and the settings are the same. */
export class LintCache {
  private readonly stamp = `orderproof ${VERSION} (${buildId()}) lint cache`;
  private readonly stored: Map<string, string | undefined>;
  private readonly resolver = new Resolver();
  private readonly fresh = new Map<string, string>();
  private readonly targets = new Map<string, string | null>();
  private readonly digests = new Map<string, string | undefined>();

  constructor(
    private readonly file: string,
    private readonly cwd: string,
  ) {
    this.stored = new Map(this.readEntries());
  }

  get(file: string, options: string): FileResult | undefined {
    const record = JSON.parse(this.stored.get(relativePath(this.cwd, file)) ?? 'null') as CacheRecord | null;
    if (record?.options !== options) return undefined;
    const { texts, imports, majors } = record.result.inputs;
    if (majors.some(([name, importer, major]) => (installedMajor(name, resolve(this.cwd, importer)) ?? null) !== major))
      return undefined;
    const resolves = ([specifier, importer, target]: (typeof imports)[number]): boolean => {
      const key = `${importer}\0${specifier}`;
      if (!this.targets.has(key)) {
        const found = this.resolver.resolve(specifier, resolve(this.cwd, importer));
        this.targets.set(key, found === undefined ? null : relativePath(this.cwd, found));
      }
      return this.targets.get(key) === target;
    };
    return texts.every(([path, digest]) => this.digestOfFile(path) === digest) && imports.every(resolves)
      ? record.result
      : undefined;
  }

  set(file: string, options: string, result: FileResult): void {
    this.fresh.set(relativePath(this.cwd, file), JSON.stringify({ options, result } satisfies CacheRecord));
  }

  /** Returns why the cache could not be written, if it could not. */
  save(): string | undefined {
    if (this.fresh.size === 0) return undefined;
    try {
      mkdirSync(dirname(this.file), { recursive: true });
      const current = [...this.stored].filter(([path]) => existsSync(resolve(this.cwd, path)));
      writeTable(this.file, new Map([...current, ...this.fresh]), { comment: this.stamp });
      return undefined;
    } catch (error) {
      return (error as NodeJS.ErrnoException).code ?? String(error);
    }
  }

  private digestOfFile(path: string): string | undefined {
    if (!this.digests.has(path)) this.digests.set(path, tryDigest(resolve(this.cwd, path)));
    return this.digests.get(path);
  }

  /** Most runs ask for every file, so one read is the quickest. A cache that is missing, damaged or foreign is empty. */
  private readEntries(): [path: string, record: string | undefined][] {
    let table: Table | undefined;
    try {
      table = openTable(this.file);
      return table.comment === this.stamp ? table.entries() : [];
    } catch {
      return [];
    } finally {
      table?.close();
    }
  }
}
