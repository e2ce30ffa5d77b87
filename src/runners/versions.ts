import { realpathSync } from 'node:fs';
import { nearestManifest } from '../project/manifest.js';

/** The version of the package that holds this file, as numbers. */
export function versionOf(file: string): [major: number, minor: number, patch: number] {
  const { version = '' } = nearestManifest(realpathSync(file)) ?? {};
  const [major = 0, minor = 0, patch = 0] = version.split('.').map((part) => parseInt(part));
  return [major, minor, patch];
}
