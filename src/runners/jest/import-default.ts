import { pathToFileURL } from 'node:url';

/** What Jest takes a module to export: its default, whether it is an ES module, CommonJS, or the one compiled to the other. */
export async function importDefault<Exported>(path: string): Promise<Exported> {
  type Exports = Exported & { default?: Exports };
  const loaded = (await import(pathToFileURL(path).href)) as Exports;
  return loaded.default?.default ?? loaded.default ?? loaded;
}
