import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { nearestManifest } from './manifest.js';
import { directoriesUpFrom } from './paths.js';

export interface PackageManager {
  name: 'npm' | 'pnpm' | 'yarn' | 'bun';
  /** None where nothing is locked yet. */
  lockfile?: string;
}

const LOCKFILES: readonly (readonly [string, PackageManager['name']])[] = [
  ['pnpm-lock.yaml', 'pnpm'],
  ['yarn.lock', 'yarn'],
  ['package-lock.json', 'npm'],
  ['npm-shrinkwrap.json', 'npm'],
  ['bun.lock', 'bun'],
  ['bun.lockb', 'bun'],
];

/** By the nearest lockfile. Among several, or with none, `packageManager` in `package.json` decides. */
export function packageManagerOf(cwd: string): PackageManager {
  const declaredIn = (directory: string): string | undefined =>
    String(nearestManifest(join(directory, 'package.json'))?.packageManager).split('@')[0];
  for (const directory of directoriesUpFrom(cwd)) {
    const found = LOCKFILES.filter(([file]) => existsSync(join(directory, file)));
    const [file, name] = found.find(([, manager]) => manager === declaredIn(directory)) ?? found[0] ?? [];
    if (file && name) return { name, lockfile: join(directory, file) };
  }
  return { name: LOCKFILES.find(([, manager]) => manager === declaredIn(cwd))?.[1] ?? 'npm' };
}
