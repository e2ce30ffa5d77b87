import fs from 'node:fs';
import Module, { syncBuiltinESMExports } from 'node:module';
import { fileURLToPath } from 'node:url';
import type { Transformer } from '../../instrument/transformer.js';
import type { Read } from './require-hook.js';

interface Context {
  conditions?: readonly string[];
}
interface Loaded {
  format?: string | null;
}
type Load = (url: string, context: Context, next: (url: string, context: Context) => Loaded) => Loaded;

const FIRST_NODE_WITH_IN_THREAD_TSX = 24;

/** tsx imports `readFileSync` by name, so the change must reach the exports of `node:fs` too. */
function setRead(read: Read): void {
  fs.readFileSync = read as typeof fs.readFileSync;
  syncBuiltinESMExports();
}

function instrumentNextRead(transformer: Transformer, file: string): void {
  const outer = fs.readFileSync as Read;
  const restore = (): void => {
    if (fs.readFileSync === (read as unknown)) setRead(outer);
  };
  const read: Read = (path, ...rest) => {
    if (!(path instanceof URL) || fileURLToPath(path) !== file) return outer(path, ...rest);
    restore();
    return transformer.transform(file, outer(path, 'utf8') as string);
  };
  setRead(read);
  queueMicrotask(restore);
}

/** With Node's in-thread hooks, tsx drops the source that it is given for imported CommonJS, and reads the file anew. */
export function hookTsx(transformer: Transformer): void {
  if (parseInt(process.versions.node) < FIRST_NODE_WITH_IN_THREAD_TSX) return;
  (Module as { registerHooks?(hooks: { load: Load }): void }).registerHooks?.({
    load(url, context, next) {
      const loaded = next(url, context);
      const isImportedCommonJs = loaded.format?.startsWith('commonjs') && context.conditions?.includes('import');
      const file = isImportedCommonJs && url.startsWith('file:') ? fileURLToPath(url) : '';
      if (!file.endsWith('.cjs') && transformer.applies(file)) instrumentNextRead(transformer, file);
      return loaded;
    },
  });
}
