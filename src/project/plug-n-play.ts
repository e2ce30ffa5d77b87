// Yarn's Plug'n'Play has no `node_modules`: packages stay in archives, and a table says who may import which.
import { existsSync } from 'node:fs';
import Module from 'node:module';
import { join } from 'node:path';
import { directoriesUpFrom, isRepositoryTop } from './paths.js';

interface PnpApi {
  resolveToUnqualified(request: string, issuer: string, options: { considerBuiltins: boolean }): string | null;
}

const VIRTUAL = /^(.*?)[\\/](?:__virtual__|\$\$virtual)[\\/][^\\/]+[\\/](\d+)[\\/](.*)$/;
const LOCKFILES = ['yarn.lock', 'package-lock.json', 'pnpm-lock.yaml'];

/** The table that governs a file. None unless Yarn has started this process. */
export const pnpApiFor = (file: string): PnpApi | undefined =>
  (Module as { findPnpApi?(file: string): PnpApi | null }).findPnpApi?.(file) ?? undefined;

/** A workspace that has peer dependencies is loaded under a made-up path for each package that uses it. */
export function physicalPath(file: string): string {
  const [, base, depth, rest = ''] = VIRTUAL.exec(file) ?? [];
  return base === undefined ? file : join(base, '../'.repeat(Number(depth)), rest);
}

export const isInArchive = (file: string): boolean => /\.zip[\\/]node_modules[\\/]/.test(file);

/** Code that Yarn writes into a project. */
export const isYarnsOwn = (file: string): boolean =>
  /(?:^|[\\/])(?:\.pnp\.(?:c?js|loader\.mjs)$|\.yarn[\\/](?:releases|plugins|sdks)[\\/])/.test(file);

/** The top of the project that holds `directory`, if that is installed with Plug'n'Play. */
export function pnpRootOf(directory: string): string | undefined {
  const top = directoriesUpFrom(directory).find(
    (above) => isRepositoryTop(above) || LOCKFILES.some((name) => existsSync(join(above, name))),
  );
  return top && existsSync(join(top, '.pnp.cjs')) ? top : undefined;
}
