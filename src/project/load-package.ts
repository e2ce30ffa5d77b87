import Module from 'node:module';

const importedAhead = new Map<string, unknown>();

/** For a thread in which `require` cannot load an ES module. */
export async function importAhead(name: string): Promise<void> {
  if (!importedAhead.has(name)) importedAhead.set(name, await import(name));
}

export const isImportedAhead = (name: string): boolean => importedAhead.has(name);

/** Yarn's resolver reads these two fields of the module that asks. Under Bun only a loaded module can require. */
export const loadNatively = (file: string): unknown =>
  process.versions['bun']
    ? module.require(file)
    : Object.assign(new Module(__filename), { filename: __filename, paths: [] }).require(file);

/**
 * Loads a dependency on first use, which keeps it off the start-up path. It goes through Node's own loader
 * because Jest's `require` cannot load ES modules or share native ones.
 */
export function lazyPackage<Exports>(name: string): () => Exports {
  let loaded: Exports | undefined;
  return () => (loaded ??= (importedAhead.get(name) ?? loadNatively(require.resolve(name))) as Exports);
}

/** Loads a user's module, again if it is CommonJS. Node keeps an ES module for the life of the process. */
export function loadFresh(file: string): unknown {
  delete require.cache[file];
  return loadNatively(file);
}
