import { dirname, join, resolve } from 'node:path';
import { calleeName, stringOf } from '../../syntax/ast.js';
import { isSourceFile } from '../../project/extensions.js';
import { perModule } from '../../syntax/source-module.js';
import { append } from '../../multimap.js';
import { mayBeAlias, SPECIFIER, textOf } from './affected.js';
import { readManifest } from '../../project/manifest.js';
import { Project } from '../../syntax/project.js';

const ENTRY_FIELDS = ['main', 'module', 'browser', 'source', 'bin', 'exports'];

const bare = (path: string): string => path.replaceAll('\\', '/').replace(/(?:\/index)?(?:\.\w+)?$/, '');
const lastPart = (path: string): string => path.slice(path.lastIndexOf('/') + 1);

const stringsIn = (value: unknown): string[] =>
  typeof value === 'string' ? [value] : Object.values(value ?? {}).flatMap(stringsIn);

/** What a package offers to others, and what its scripts start, as imports from its `package.json`. */
function entriesOf(manifestFile: string): string[] {
  try {
    const manifest = readManifest(manifestFile);
    const started = stringsIn(manifest.scripts).flatMap((script) =>
      [...script.matchAll(/\b(?:node|tsx|ts-node|bun)\s+(?:-\S+\s+)*([\w./-]+)/g)].map((match) => match[1]!),
    );
    const offered = ENTRY_FIELDS.flatMap((field) => stringsIn((manifest as Record<string, unknown>)[field]));
    return [...offered, ...started].map((path) => `./${path}`);
  } catch {
    return [];
  }
}

const specifiersOf = perModule((module) => {
  const { index } = module;
  const sources = [
    ...(['ImportDeclaration', 'ExportNamedDeclaration', 'ExportAllDeclaration', 'ImportExpression'] as const).flatMap(
      (type) => index.all(type).map(({ source }) => source),
    ),
    ...index.all('TSExternalModuleReference').map(({ expression }) => expression),
    ...index
      .all('CallExpression')
      .filter((call) => /^(?:require|import|mock)/.test(calleeName(call) ?? ''))
      .map((call) => call.arguments[0]),
  ];
  return new Set(sources.map((source) => source && stringOf(source)));
});

/** Those of `wanted` that `roots` import, however indirectly, or that the package in one of `directories` leads to. */
export function filesInUse(
  wanted: readonly string[],
  roots: readonly string[],
  directories: readonly string[],
): Set<string> {
  const project = new Project(false);
  const byName = new Map<string, string[]>();
  for (const file of wanted) append(byName, lastPart(bare(file)), file);
  const targetsOf = (specifier: string, importer: string): string[] => {
    const target = project.resolver.resolve(specifier, importer);
    if (target) return [target];
    // A bundler knows more extensions and aliases than we do, so a path that fits counts.
    const namesakes = byName.get(lastPart(bare(specifier))) ?? [];
    if (specifier.startsWith('.'))
      return namesakes.filter((file) => bare(file) === bare(resolve(dirname(importer), specifier)));
    const tail = `/${bare(specifier).replace(/^[^/]*\//, '')}`;
    return namesakes.filter((file) => bare(file).endsWith(tail) && mayBeAlias(specifier, importer));
  };
  const entries = directories
    .map((directory) => join(directory, 'package.json'))
    .flatMap((manifest) => entriesOf(manifest).flatMap((entry) => targetsOf(entry, manifest)));
  const reached = new Set([...roots, ...entries]);
  for (const file of reached) {
    for (const [, specifier = ''] of textOf(file).matchAll(SPECIFIER)) {
      const targets = targetsOf(specifier, file).filter((target) => !reached.has(target));
      if (targets.length === 0) continue;
      // The pattern also matches in comments and strings.
      const module = isSourceFile(file) ? project.tryOpen(file) : undefined;
      if (!module || specifiersOf(module).has(specifier)) for (const target of targets) reached.add(target);
    }
  }
  return new Set(wanted.filter((file) => reached.has(file)));
}
