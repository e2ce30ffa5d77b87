import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { TestProject } from 'vitest/node' with { 'resolution-mode': 'import' };
import type { WorkerSettings } from './setup.js';

export function isolatesFiles(config: TestProject['config']): boolean {
  // Vitest 3 has the setting for each pool too.
  const pools = Object.values((config as { poolOptions?: Record<string, { isolate?: boolean }> }).poolOptions ?? {});
  return [config, ...pools].every(({ isolate }) => isolate !== false) || config.pool.startsWith('vm');
}

/** Written outside `node_modules`, so that its `vitest` is the running one under any package manager. */
export function writeSetupFile(directory: string, { config, vitest }: TestProject): string {
  const isNative = config.experimental?.viteModuleRunner === false;
  const external = [config.server?.deps?.external ?? []].flat();
  const leavesToNode = isNative || external.some((pattern) => !String(pattern).includes('node_modules'));
  const isIsolated = isolatesFiles(config);
  const settings: WorkerSettings = { leavesToNode, isIsolated };
  const file = join(directory, `setup-${isNative}-${leavesToNode}-${isIsolated}.mjs`);
  const source = JSON.stringify(require.resolve('./setup.js'));
  // Without Vite, nothing would find the package from here.
  const runner = isNative ? pathToFileURL(join(vitest.distPath, 'index.js')).href : 'vitest';
  const lines = [
    `import { createRequire } from 'node:module';`,
    `import * as vitest from ${JSON.stringify(runner)};`,
    `createRequire(${source})(${source}).followTests(vitest, ${JSON.stringify(settings)});`,
  ];
  writeFileSync(file, lines.join('\n'));
  return file;
}
