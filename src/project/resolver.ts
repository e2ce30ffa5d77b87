import { isBuiltin } from 'node:module';
import { dirname, isAbsolute } from 'node:path';
import type { NapiResolveOptions, ResolverFactory } from 'oxc-resolver';
import { lazyPackage } from './load-package.js';
import { SOURCE_EXTENSIONS } from './extensions.js';
import { installedFolder, packageNameOf } from './packages.js';
import { physicalPath, pnpApiFor } from './plug-n-play.js';

const oxcResolver = lazyPackage<typeof import('oxc-resolver')>('oxc-resolver');

const OPTIONS: NapiResolveOptions = {
  extensions: SOURCE_EXTENSIONS,
  extensionAlias: {
    '.js': ['.ts', '.tsx', '.js', '.jsx'],
    '.jsx': ['.tsx', '.jsx'],
    '.mjs': ['.mts', '.mjs'],
    '.cjs': ['.cts', '.cjs'],
  },
  conditionNames: ['source', 'node', 'import', 'require'],
  mainFields: ['source', 'module', 'main'],
};

export const isInPackages = (file: string): boolean => /[\\/]node_modules[\\/]/.test(file);

/** Finds the project's own file behind an import: relative, by tsconfig paths, or in a workspace package. */
export class Resolver {
  private factories?: [withTsconfig: ResolverFactory, plain: ResolverFactory];
  private readonly known = new Map<string, string | undefined>();

  resolve(specifier: string, importer: string): string | undefined {
    if (isBuiltin(specifier) || !isAbsolute(importer)) return undefined;
    const key = `${dirname(importer)}\0${specifier}`;
    if (!this.known.has(key)) this.known.set(key, this.lookUp(specifier, importer));
    return this.known.get(key);
  }

  /** For a long-lived process, in which files come and go. */
  forget(): void {
    this.known.clear();
    for (const factory of this.factories ?? []) factory.clearCache();
  }

  private lookUp(specifier: string, importer: string): string | undefined {
    const { ResolverFactory } = oxcResolver();
    this.factories ??= [new ResolverFactory({ ...OPTIONS, tsconfig: 'auto' }), new ResolverFactory(OPTIONS)];
    const [withTsconfig, plain] = this.factories;
    // A tsconfig that extends a package that is not installed fails every lookup, even a relative one.
    const path =
      withTsconfig.resolveFileSync(importer, specifier).path ??
      plain.sync(dirname(importer), specifier).path ??
      inYarnWorkspace(plain, specifier, importer);
    return path === undefined || isInPackages(path) ? undefined : physicalPath(path);
  }
}

/** oxc finds Yarn's table only from the main thread, and only that of the working directory. */
function inYarnWorkspace(factory: ResolverFactory, specifier: string, importer: string): string | undefined {
  const name = pnpApiFor(importer) && packageNameOf(specifier);
  const folder = name && installedFolder(importer, name);
  if (!folder || isInPackages(folder)) return undefined;
  // A package with `exports` can import itself by name.
  return factory.sync(folder, specifier).path ?? factory.sync(folder, `.${specifier.slice(name.length)}`).path;
}
