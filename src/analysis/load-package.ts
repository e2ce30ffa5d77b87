import Module from 'node:module';

/**
 * Loads a dependency on first use, which keeps it off the start-up path. It goes through Node's own loader
 * because Jest's `require` cannot load ES modules or share native ones.
 */
export function lazyPackage<Exports>(name: string): () => Exports {
  let loaded: Exports | undefined;
  return () => (loaded ??= new Module(__filename).require(require.resolve(name)) as Exports);
}

/** Loads a user's module, again if it is CommonJS. Node keeps an ES module for the life of the process. */
export function loadFresh(file: string): unknown {
  delete require.cache[file];
  return new Module(__filename).require(file);
}
