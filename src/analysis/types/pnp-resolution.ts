import { dirname, join } from 'node:path';
import type { ResolutionHostFactory, ts as Compiler } from 'ts-morph';
import { installedManifest, packageNameOf } from '../../project/packages.js';
import { physicalPath } from '../../project/plug-n-play.js';
import { isInPackages } from '../../project/resolver.js';

/** TypeScript looks in `node_modules` folders only. Each of Yarn's archives holds one, so it is asked from in there. */
export const pnpResolution =
  (ts: typeof Compiler): ResolutionHostFactory =>
  (host, options) => {
    const resolve = (specifier: string, importer: string): Compiler.ResolvedModule | undefined => {
      const from = (file: string, request = specifier): Compiler.ResolvedModule | undefined =>
        ts.resolveModuleName(request, file, options(), host).resolvedModule;
      const name = packageNameOf(specifier);
      const direct = from(importer);
      // A `node_modules` above the project is not its own.
      if (!name || (direct && !direct.isExternalLibraryImport)) return direct;
      const found = [name, `@types/${name.replace(/^@(.*)\//, '$1__')}`].flatMap((candidate) => {
        const manifest = installedManifest(importer, candidate);
        if (!manifest) return [];
        // Only under its virtual path does a package with peers find its own dependencies.
        const folder = dirname(isInPackages(manifest) ? manifest : physicalPath(manifest));
        const inside = from(join(folder, 'index.ts'));
        return inside ?? (isInPackages(folder) ? [] : (from(importer, folder + specifier.slice(name.length)) ?? []));
      });
      return found.find(({ resolvedFileName }) => /\.[cm]?tsx?$/.test(resolvedFileName)) ?? found[0] ?? direct;
    };
    return { resolveModuleNames: (specifiers, importer) => specifiers.map((name) => resolve(name, importer)) };
  };
