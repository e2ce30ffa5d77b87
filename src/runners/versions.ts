import { realpathSync } from 'node:fs';
import { nearestManifest } from '../analysis/project/manifest.js';

/** The version of the runner that this process is, as numbers. */
export function runnerVersion(): [major: number, minor: number, patch: number] {
  const { version = '' } = nearestManifest(realpathSync(process.argv[1]!)) ?? {};
  const [major = 0, minor = 0, patch = 0] = version.split('.').map((part) => parseInt(part));
  return [major, minor, patch];
}
