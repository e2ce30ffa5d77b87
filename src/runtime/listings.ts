import type { Dir, Dirent } from 'node:fs';
import { types } from 'node:util';
import type { ListingPromise } from '../libraries/listings.js';
import type { Source } from '../order.js';
import type { SiteId } from './protocol.js';
import { asWalked, inPatternOrder, type Restriction } from './listing-orders.js';
import { isMock } from './native.js';
import { afterResult, afterSteps, field, override } from './results.js';
import type { Shuffler } from './shuffler.js';

type AnyFunction = (this: unknown, ...args: unknown[]) => unknown;
type Reorder = (entries: unknown[]) => void;

function pathOf(entry: unknown): string {
  if (typeof entry !== 'object' || entry === null || Buffer.isBuffer(entry)) return String(entry);
  const { parentPath, name, path } = entry as { parentPath?: string; name?: string; path?: string };
  return parentPath === undefined ? (path ?? String(name)) : `${parentPath}/${name}`;
}

/** Without the directory that all share, which may be a temporary one with another name in each run. */
function namesOf(paths: readonly string[]): string[] {
  let shared = paths[0]?.slice(0, paths[0].lastIndexOf('/') + 1) ?? '';
  while (!paths.every((path) => path.startsWith(shared)))
    shared = shared.slice(0, shared.lastIndexOf('/', shared.length - 2) + 1).slice(0, shared.length - 1);
  return paths.map((path) => path.slice(shared.length));
}

function reorderDirectory(directory: Dir, reorder: Reorder): void {
  const readSync = directory.readSync.bind(directory);
  let entries: Dirent[] | undefined;
  const next = (): Dirent | null => {
    if (!entries) {
      const all: Dirent[] = [];
      for (let entry = readSync(); entry; entry = readSync()) all.push(entry);
      reorder((entries = all));
    }
    // Past the end the real one answers, and so reports a closed directory.
    return entries.shift() ?? readSync();
  };
  // eslint-disable-next-line @typescript-eslint/require-await -- it rejects rather than throws, in a promise that no test can mock
  const read = async (): Promise<Dirent | null> => next();
  override(directory, 'readSync', () => next);
  override(
    directory,
    'read',
    () => (callback) =>
      typeof callback === 'function'
        ? void read().then((entry) => process.nextTick(callback, null, entry), callback as AnyFunction)
        : read(),
  );
  for (const name of ['close', 'closeSync']) {
    override(directory, name, (close) => (...args) => {
      entries = [];
      return close.apply(directory, args);
    });
  }
  override(
    directory,
    Symbol.asyncIterator,
    () =>
      async function* () {
        try {
          for (let entry = next(); entry; entry = next()) yield entry;
        } finally {
          await directory.close();
        }
      },
  );
}

function reorderResult(result: unknown, reorder: Reorder): void {
  if (Array.isArray(result)) reorder(result);
  else if (types.isGeneratorObject(result)) afterSteps(result, (entries) => reorder(entries as unknown[]));
  else if (typeof field(result, 'readSync') === 'function') reorderDirectory(result as Dir, reorder);
}

function restrictionOf(
  promise: ListingPromise,
  paths: string[],
  names: string[],
  [patterns, options]: unknown[],
): Restriction {
  const walked = asWalked(promise.walk, names);
  const sought = [patterns]
    .flat()
    .filter((pattern): pattern is string => typeof pattern === 'string' && pattern[0] !== '!');
  if (!promise.keepsPatternOrder || sought.length < 2) return walked;
  const cwd = field(options, 'cwd');
  const byPattern = inPatternOrder(sought, paths, typeof cwd === 'string' ? cwd : '.');
  return (positions) => byPattern(walked(positions));
}

/** Stands in for `readdir`, `opendir` or a glob function, in its sync, callback or promise form. */
export function shuffledListing(
  shuffler: Shuffler,
  id: SiteId,
  label: string,
  promise: ListingPromise,
  original: AnyFunction,
): AnyFunction {
  if (typeof original !== 'function' || isMock(original)) return original;
  const source: Source = { kind: 'files', label };
  return function (...args) {
    if (promise.sortsUnless !== undefined && !field(args[1], promise.sortsUnless)) return original.apply(this, args);
    const reorder: Reorder = (entries) => {
      if (Object.isFrozen(entries)) return;
      const paths = entries.map((entry) => pathOf(entry).replaceAll('\\', '/'));
      const names = namesOf(paths);
      const positions = shuffler.order(id, source, names, undefined, names, restrictionOf(promise, paths, names, args));
      const listed = [...entries];
      positions?.forEach((position, index) => (entries[index] = listed[position]));
    };
    const change = (result: unknown): void => reorderResult(result, reorder);
    const callback = args.at(-1);
    if (typeof callback !== 'function') return afterResult(original.apply(this, args), change);
    return original.call(this, ...args.slice(0, -1), function (this: unknown, ...results: unknown[]) {
      change(results[1]);
      return (callback as AnyFunction).apply(this, results);
    });
  };
}
