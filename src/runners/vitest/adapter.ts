import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { addArguments, removeArguments, type Adapter } from '../adapter.js';

export const vitest: Adapter = {
  name: 'Vitest',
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
    removeArguments(['-w', '--watch', '--ui', '--run', '-u', '--update', '--coverage', '--coverage.enabled']);
    if (shard) addArguments(`--shard=${shard.index}/${shard.total}`, '--passWithNoTests');
    addArguments('--run', '--coverage.enabled=false', `--reporter=${reporter}`);
  },
};
