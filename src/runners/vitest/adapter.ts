import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { addArguments, removeArguments, type Adapter } from '../adapter.js';
import { runnerVersion } from '../versions.js';

/** Vitest's cache of transformed modules would hand instrumented code to a plain run, and plain code to ours. */
function withoutModuleCache(): string[] {
  const [major, minor, patch] = runnerVersion();
  if (major >= 5) return ['--fsModuleCache=false'];
  return major === 4 && (minor > 0 || patch >= 11) ? ['--experimental.fsModuleCache=false'] : [];
}

export const vitest: Adapter = {
  name: 'Vitest',
  oldestMajor: 3,
  recognises: (script) => /\/vitest\/(?:vitest\.mjs|dist\/cli(?:-wrapper)?\.js)$/.test(script),
  ownLoader: /\/(?:vitest|tinypool)\/(?:vitest\.mjs|dist\/)/,
  attach({ directory, send, plan: { shard } }) {
    send({ type: 'runner', name: this.name });
    // Vitest wants an ES module, and leaves it to Node only if it lies in a `node_modules`.
    const reporter = join(directory, 'node_modules', 'reporter.mjs');
    mkdirSync(dirname(reporter), { recursive: true });
    const source = JSON.stringify(require.resolve('./reporter.js'));
    writeFileSync(
      reporter,
      `import { createRequire } from 'node:module';\nexport default createRequire(${source})(${source}).Reporter;\n`,
    );
    removeArguments([
      '-w',
      '--watch',
      '--ui',
      '--run',
      '-u',
      '--update',
      '--coverage',
      '--coverage.enabled',
      '--fsModuleCache',
      '--experimental.fsModuleCache',
    ]);
    if (shard) addArguments(`--shard=${shard.index}/${shard.total}`, '--passWithNoTests');
    addArguments(...withoutModuleCache(), '--run', '--coverage.enabled=false', `--reporter=${reporter}`);
  },
};
