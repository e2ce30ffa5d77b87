import { versionOf } from '../versions.js';

/** Where the Vitest that holds this file has its `fsModuleCache` option. None if it is older than that cache. */
export function moduleCacheOption(file: string): 'fsModuleCache' | 'experimental.fsModuleCache' | undefined {
  const [major, minor, patch] = versionOf(file);
  if (major >= 5) return 'fsModuleCache';
  return major === 4 && (minor > 0 || patch >= 11) ? 'experimental.fsModuleCache' : undefined;
}
