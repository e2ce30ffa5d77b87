import Module from 'node:module';

const importedAhead = new Map<string, unknown>();

/** For a thread in which `require` cannot load an ES module. */
export async function importAhead(name: string): Promise<void> {
  if (!importedAhead.has(name)) importedAhead.set(name, await import(name));
}

/**
 * Loads a dependency on first use, which keeps it off the start-up path. It goes through Node's own loader
 * because Jest's `require` cannot load ES modules or share native ones.
 */
export function lazyPackage<Exports>(name: string): () => Exports {
  let loaded: Exports | undefined;
  return () =>
    (loaded ??= (importedAhead.get(name) ?? new Module(__filename).require(require.resolve(name))) as Exports);
}

/** Loads a user's module, again if it is CommonJS. Node keeps an ES module for the life of the process. */
export function loadFresh(file: string): unknown {
  delete require.cache[file];
  return new Module(__filename).require(file);
}
