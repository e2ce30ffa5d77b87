import { pathToFileURL } from 'node:url';

/** What Jest takes a module to export: its default, whether it is an ES module, CommonJS, or the one compiled to the other. */
export function importDefault<Exported>(path: string): Exported | Promise<Exported> {
  type Exports = Exported & { default?: Exports };
  const defaultOf = (loaded: Exports): Exported => loaded.default?.default ?? loaded.default ?? loaded;
  try {
    return defaultOf(module.require(path) as Exports);
  } catch (error) {
    if (!/^ERR_REQUIRE_(?:ESM|ASYNC_MODULE)$/.test(String((error as NodeJS.ErrnoException).code))) throw error;
    return (import(pathToFileURL(path).href) as Promise<Exports>).then(defaultOf);
  }
}
