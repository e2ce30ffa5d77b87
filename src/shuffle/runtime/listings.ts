import type { Dir, Dirent } from 'node:fs';
import { types } from 'node:util';
import type { Source } from '../../analysis/order.js';
import type { SiteId } from '../protocol.js';
import type { Shuffler } from './shuffler.js';

type AnyFunction = (...args: unknown[]) => unknown;
type Reorder = <Entry>(entries: Entry[]) => Entry[];

function pathOf(entry: unknown): string {
  if (typeof entry !== 'object' || entry === null || Buffer.isBuffer(entry)) return String(entry);
  const { parentPath, name, path } = entry as { parentPath?: string; name?: string; path?: string };
  return parentPath === undefined ? (path ?? String(name)) : `${parentPath}/${name}`;
}

/** Without the directory that all share, which may be a temporary one with another name in each run. */
function namesOf(entries: readonly unknown[]): string[] {
  const paths = entries.map((entry) => pathOf(entry).replaceAll('\\', '/'));
  let shared = paths[0]?.slice(0, paths[0].lastIndexOf('/') + 1) ?? '';
  while (!paths.every((path) => path.startsWith(shared)))
    shared = shared.slice(0, shared.lastIndexOf('/', shared.length - 2) + 1).slice(0, shared.length - 1);
  return paths.map((path) => path.slice(shared.length));
}

function reorderDirectory(directory: Dir, reorder: Reorder): Dir {
  const readSync = directory.readSync.bind(directory);
  let entries: Dirent[] | undefined;
  const next = (): Dirent | null => {
    if (!entries) {
      const all: Dirent[] = [];
      for (let entry = readSync(); entry; entry = readSync()) all.push(entry);
      entries = reorder(all);
    }
    // Past the end the real one answers, and so reports a closed directory.
    return entries.shift() ?? readSync();
  };
  const read = async (): Promise<Dirent | null> => next();
  return Object.assign(directory, {
    readSync: next,
    read: (callback?: AnyFunction) =>
      callback ? void read().then((entry) => process.nextTick(callback, null, entry), callback) : read(),
    async *[Symbol.asyncIterator]() {
      try {
        for (let entry = next(); entry; entry = next()) yield entry;
      } finally {
        await directory.close();
      }
    },
  });
}

function reorderResult(result: unknown, reorder: Reorder): unknown {
  if (Array.isArray(result)) return reorder(result);
  if (typeof result !== 'object' || result === null) return result;
  if (types.isPromise(result)) return result.then((value) => reorderResult(value, reorder));
  if ('readSync' in result) return reorderDirectory(result as Dir, reorder);
  if (!types.isGeneratorObject(result)) return result;
  if (!(Symbol.asyncIterator in result)) return reorder([...result]).values();
  return (async function* () {
    const all: unknown[] = [];
    for await (const entry of result as AsyncIterable<unknown>) all.push(entry);
    yield* reorder(all);
  })();
}

/** Stands in for `readdir`, `opendir` or a glob function, in its sync, callback or promise form. */
export function shuffledListing(shuffler: Shuffler, id: SiteId, label: string, original: AnyFunction): AnyFunction {
  const source: Source = { kind: 'files', label };
  const reorder: Reorder = (entries) => {
    const names = namesOf(entries);
    const positions = shuffler.order(id, source, names);
    if (!positions) return entries;
    const depthOf = (position: number): number => names[position]!.split('/').length;
    // However a recursive `readdir` walks, it meets a directory before what is in it.
    if (/dir/.test(label)) positions.sort((a, b) => depthOf(a) - depthOf(b));
    // `map` keeps the array in the realm that it came from.
    return entries.map((_, index) => entries[positions[index]!]!);
  };
  return (...args) => {
    const callback = args.at(-1);
    if (typeof callback !== 'function') return reorderResult(original(...args), reorder);
    return original(...args.slice(0, -1), (error: unknown, ...results: unknown[]) =>
      callback(error, ...results.map((result) => reorderResult(result, reorder))),
    );
  };
}
