// Node has a compile cache of its own only from 22.1.
import { createHash } from 'node:crypto';
import {
  closeSync,
  existsSync,
  fstatSync,
  mkdirSync,
  openSync,
  readFileSync,
  rmSync,
  statSync,
  type Stats,
} from 'node:fs';
import { createRequire, wrap } from 'node:module';
import { dirname, join } from 'node:path';
import { Script } from 'node:vm';
import { replaceFile } from '../hash/replace-file.js';
import { userCacheFolder } from '../project/packages.js';
import { directoriesUpFrom } from '../project/paths.js';

/** What V8 had compiled by the end of a run. A longer run gets to more functions. */
interface Compiled {
  bytecode: Buffer;
  milliseconds: number;
}

/** The file holds a digest, the milliseconds as a double, and the bytecode. */
const DIGEST_END = 20;
const BYTECODE_START = DIGEST_END + 8;

/** One for each Node, whatever the build, so that they do not pile up. */
const cacheFile = (): string => join(userCacheFolder(), `bytecode-${process.version}-${process.arch}`);

/** V8 checks its own version and flags, but only the length of the source, and it crashes on damaged bytecode. */
const digestOf = (source: Buffer, rest: Buffer): Buffer => createHash('sha1').update(source).update(rest).digest();

/** Windows has no such owners, and keeps a user's folder private by itself. */
const isOwn = ({ uid }: Stats): boolean => !process.getuid || uid === process.getuid();
const isPrivate = (stats: Stats): boolean => isOwn(stats) && (!process.getuid || (stats.mode & 0o022) === 0);

function read(source: Buffer): Compiled | undefined {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(cacheFile(), 'r');
    // Bytecode is run, so nobody else may have had a hand in it.
    if (!isPrivate(fstatSync(descriptor))) return undefined;
    const bytes = readFileSync(descriptor);
    return digestOf(source, bytes.subarray(DIGEST_END)).equals(bytes.subarray(0, DIGEST_END))
      ? { milliseconds: bytes.readDoubleLE(DIGEST_END), bytecode: bytes.subarray(BYTECODE_START) }
      : undefined;
  } catch {
    return undefined;
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

function write(source: Buffer, script: Script, milliseconds: number): void {
  const umask = process.umask(0o077);
  try {
    const file = cacheFile();
    // Under sudo, this would leave a user with folders that they cannot write to.
    if (!isOwn(statSync(directoriesUpFrom(dirname(file)).find(existsSync)!))) return;
    mkdirSync(dirname(file), { recursive: true });
    const rest = Buffer.concat([Buffer.alloc(BYTECODE_START - DIGEST_END), script.createCachedData()]);
    rest.writeDoubleLE(milliseconds);
    // The old file would pass its mode on.
    rmSync(file, { force: true });
    replaceFile(file, Buffer.concat([digestOf(source, rest), rest]));
  } catch {
    // The next run compiles again.
  } finally {
    process.umask(umask);
  }
}

/** Like `require`, with the bytecode of an earlier run. The module must not use `import()`. */
export function requireCompiled(file: string): unknown {
  if (process.env['NODE_DISABLE_COMPILE_CACHE'] || process.versions['bun']) return module.require(file);
  const source = readFileSync(file);
  const known = read(source);
  const script = new Script(wrap(source.toString()), { filename: file, cachedData: known?.bytecode });
  const longest = known && !script.cachedDataRejected ? known.milliseconds : 0;
  process.once('exit', () => {
    const milliseconds = process.uptime() * 1000;
    if (milliseconds > 2 * longest) write(source, script, milliseconds);
  });
  const loaded = { exports: {} };
  const run = script.runInThisContext() as (...scope: unknown[]) => void;
  run(loaded.exports, createRequire(file), loaded, file, dirname(file));
  return loaded.exports;
}
