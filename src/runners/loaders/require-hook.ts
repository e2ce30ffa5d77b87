import fs from 'node:fs';
import Module from 'node:module';
import { fileURLToPath } from 'node:url';
import { isMainThread } from 'node:worker_threads';
import type { Transformer } from '../../instrument/transformer.js';

interface LoadingModule {
  load: (this: LoadingModule, file: string) => void;
  _compile: (this: LoadingModule, source: string, file: string, ...rest: unknown[]) => unknown;
}

type Compile = LoadingModule['_compile'];
type Extension = (loading: LoadingModule, file: string) => void;

export type Read = (path: unknown, ...rest: unknown[]) => string | Buffer;

const readFile = fs.readFileSync as Read;

function withRead<Result>(read: Read, work: (restore: () => void) => Result): Result {
  const previous = fs.readFileSync;
  const restore = (): void => {
    if (fs.readFileSync === (read as unknown)) fs.readFileSync = previous;
  };
  fs.readFileSync = read as typeof previous;
  try {
    return work(restore);
  } finally {
    restore();
  }
}

/**
 * Instruments what `require` loads. Compilers such as tsx, ts-node and Babel each hook `require` in another way, and
 * all they share is that they read the file. So that one read is answered with instrumented text, and
 * `fs.readFileSync` is itself again before any code of the project runs.
 */
export function hookRequire(transformer: Transformer, onSource: (source: string) => void): void {
  const instrumented = (file: string, content: string | Buffer): string | Buffer => {
    const source = content.toString();
    onSource(source);
    const code = transformer.transform(file, source);
    return typeof content === 'string' ? code : Buffer.from(code);
  };
  const prototype = Module.prototype as unknown as LoadingModule;
  const { load, _compile: compile } = prototype;
  const unread = new Map<string, () => void>();

  prototype.load = function (file) {
    if (!transformer.applies(file)) return load.call(this, file);
    const outer = fs.readFileSync as Read;
    const read: Read = (path, ...rest) => {
      const restore = path === file ? unread.get(file) : undefined;
      if (!restore) return outer(path, ...rest);
      restore();
      unread.delete(file);
      return instrumented(file, outer(path, ...rest));
    };
    withRead(read, (restore) => {
      unread.set(file, restore);
      load.call(this, file);
    });
  };

  const before = (next: Compile): Compile =>
    function (source, file, ...rest) {
      const restore = unread.get(file);
      restore?.();
      unread.delete(file);
      const isUntouched = restore !== undefined && source === readFile(file, 'utf8');
      return next.call(this, isUntouched ? (instrumented(file, source) as string) : source, file, ...rest);
    };
  // When an ES module imports CommonJS, Node has read the file before it gets here.
  prototype._compile = before(compile);
  // Babel and its like then put a step of their own on the module, and ours must come ahead of that.
  const { _extensions: extensions } = Module as unknown as { _extensions: Record<'.js', Extension> };
  const loadScript = extensions['.js'];
  extensions['.js'] = (loading, file) => {
    if (unread.has(file) && Object.hasOwn(loading, '_compile')) loading._compile = before(loading._compile);
    loadScript(loading, file);
  };

  // What a required ES module imports passes no hook, but is read with the function that Node finds on first use.
  const readForLoader: Read = (path, ...rest) => {
    const file = path instanceof URL && rest.length === 0 ? fileURLToPath(path) : undefined;
    return file && transformer.applies(file) ? instrumented(file, readFile(path)) : readFile(path, ...rest);
  };
  // Node's thread for module hooks runs preloads too, and cannot require an ES module.
  if (process.features.require_module && isMainThread)
    withRead(readForLoader, () => void module.require('./first-import.mjs'));
}
