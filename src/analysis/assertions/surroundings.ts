import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { readManifest, type Manifest } from '../../project/manifest.js';
import { installedManifest } from '../../project/packages.js';
import { directoriesUpFrom, isRepositoryTop } from '../../project/paths.js';
import { Resolver } from '../../project/resolver.js';
import { keyName, stringOf, type Node } from '../../syntax/ast.js';
import { readSource } from '../../project/encoding.js';
import { isSourceFile } from '../../project/extensions.js';
import { parseModule } from '../../syntax/parse.js';
import { qualifiedName, requiredSpecifier } from '../../syntax/qualified-name.js';
import { perModule, type SourceModule } from '../../syntax/source-module.js';

/** What a project shows of where a test file's globals come from. */
export interface Surroundings {
  manifests: Manifest[];
  /** The words of its scripts and runner configurations, among them the modules that a runner is told to load. */
  configured: ReadonlySet<string>;
  /** The file itself, and those that probably run before it. */
  setUp: SourceModule[];
}

const RUNNER_CONFIG = /^(?:\.mocharc\b|mocha\.opts$|jasmine\.|bunfig\.|(?:jest|vitest|vite|karma|wdio)\b.*\bconf)/;
const SET_UP_NAME = /set-?up|helper|bootstrap|global|common|support|^_|^(?:init|env)\b/i;
const MAX_SET_UP_FILES = 60;

function attempt<Result>(read: () => Result): Result | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

export const specifiersIn = (module: SourceModule): string[] => [
  ...module.index
    .all('ImportDeclaration')
    .flatMap(({ source, importKind }) => (importKind === 'type' ? [] : source.value)),
  ...module.index.all('TSExternalModuleReference').flatMap(({ expression }) => stringOf(expression) ?? []),
  ...module.callsNamed(['require']).flatMap((call) => requiredSpecifier(call) ?? []),
];

function filesIn(directory: string): string[] {
  return attempt(() => readdirSync(directory).sort()) ?? [];
}

/** The file's directory and those above it, up to the top of the repository or else the outermost package. */
function directoriesOf(file: string): string[] {
  const all = directoriesUpFrom(dirname(resolve(file)));
  const top = all.findIndex(isRepositoryTop);
  const last = top >= 0 ? top : all.findLastIndex((directory) => existsSync(join(directory, 'package.json')));
  return all.slice(0, Math.max(last, 0) + 1);
}

function configurationIn(directory: string, manifest: Manifest | undefined): string[] {
  const { scripts, mocha, jest, ava } = (manifest ?? {}) as Record<string, unknown>;
  const texts = ['.', 'test', 'spec/support'].flatMap((folder) =>
    filesIn(join(directory, folder))
      .filter((name) => RUNNER_CONFIG.test(name))
      .map((name) => attempt(() => readFileSync(join(directory, folder, name), 'utf8')) ?? ''),
  );
  const text = [JSON.stringify([scripts, mocha, jest, ava]), ...texts].join(' ').replaceAll('<rootDir>', '.');
  return text.match(/[\w@./-]+/g) ?? [];
}

export const surroundingsOf = perModule((module): Surroundings => {
  const resolver = new Resolver();
  const manifests: Manifest[] = [];
  const configured = new Set<string>();
  const files = new Set<string>();
  const addFile = (specifier: string, importer: string): void => {
    const file = attempt(() => resolver.resolve(specifier, importer));
    if (file && isSourceFile(file)) files.add(file);
  };
  for (const specifier of specifiersIn(module)) addFile(specifier, module.file);
  for (const directory of directoriesOf(module.file)) {
    const path = join(directory, 'package.json');
    const manifest = attempt(() => readManifest(path));
    if (manifest) manifests.push(manifest);
    for (const word of manifest ? configurationIn(directory, manifest) : []) {
      configured.add(word);
      if (/[./]\w/.test(word)) addFile(`./${word}`, path);
    }
    for (const name of filesIn(directory).filter((entry) => SET_UP_NAME.test(entry))) {
      const entry = join(directory, name);
      const isFolder = attempt(() => statSync(entry).isDirectory());
      const inside = isFolder ? filesIn(entry).map((inner) => join(entry, inner)) : [entry];
      for (const file of inside.filter(isSourceFile)) files.add(file);
    }
  }
  const setUp = [module];
  // @ordered: a queue, which grows by what each file loads
  for (const file of files) {
    const text = file === module.file ? '' : (attempt(() => readSource(file).text) ?? '');
    const isRelevant = /\b(?:expect|should|assert|must)\b/.test(text) || (text !== '' && SET_UP_NAME.test(file));
    const parsed = isRelevant ? attempt(() => parseModule(file, text)) : undefined;
    if (!parsed) continue;
    if (setUp.push(parsed) > MAX_SET_UP_FILES) break;
    for (const specifier of specifiersIn(parsed)) addFile(specifier, file);
  }
  return { manifests, configured, setUp };
});

/** What a file stores in a global, by qualified name. An empty name stands for something of its own making. */
export function valuesOfGlobal(module: SourceModule, name: string): string[] {
  const nameOf = (node: Node | undefined): string => (node && qualifiedName(module, node)) ?? '';
  const isGlobalObject = (node: Node | undefined): boolean => /^(?:global|globalThis|window)$/.test(nameOf(node));
  const assigned = module.index
    .all('AssignmentExpression')
    .flatMap(({ left, right }) => (nameOf(left) === name ? right : []));
  const passed = module.callsNamed(['assign', 'defineProperty', 'stubGlobal']).flatMap(({ arguments: given }) => {
    const [first, second] = given;
    if (stringOf(first) === name) return second ?? [];
    if (!isGlobalObject(first)) return [];
    if (stringOf(second) === name) return given[2] ?? [];
    return given
      .flatMap((source) => (source.type === 'ObjectExpression' ? source.properties : []))
      .flatMap((property) => (property.type === 'Property' && keyName(property) === name ? property.value : []));
  });
  return [...assigned, ...passed].map(nameOf);
}

export const declaredIn = (manifests: readonly Manifest[]): Map<string, unknown> =>
  new Map(
    manifests
      .toReversed()
      .flatMap(({ dependencies, devDependencies }) => Object.entries({ ...dependencies, ...devDependencies })),
  );

/** The major version of a package as a file would load it, or else as it is declared. */
export function majorVersionOf(module: SourceModule, name: string): number | undefined {
  const installed = installedManifest(module.file, name);
  const version = installed
    ? attempt(() => readManifest(installed).version)
    : declaredIn(surroundingsOf(module).manifests).get(name);
  const [major] = /\d+/.exec(String(version)) ?? [];
  return major === undefined ? undefined : Number(major);
}
