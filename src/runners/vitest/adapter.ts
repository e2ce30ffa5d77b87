import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { addArguments, removeArguments, type Adapter } from '../adapter.js';

export const vitest: Adapter = {
  name: 'Vitest',
  recognises: (script) => /\/vitest\/(?:vitest\.mjs|dist\/cli(?:-wrapper)?\.js)$/.test(script),
  ownLoader: /\/(?:vitest|tinypool)\/(?:vitest\.mjs|dist\/)/,
  attach({ directory, send }) {
    send({ type: 'runner', name: this.name });
    // Vitest wants an ES module, and would run ours through Vite if orderproof were linked rather than installed.
    const reporter = join(directory, 'reporter.mjs');
    const source = JSON.stringify(require.resolve('./reporter.js'));
    writeFileSync(
      reporter,
      `import { createRequire } from 'node:module';\nexport default createRequire(${source})(${source}).Reporter;\n`,
    );
    removeArguments(['-w', '--watch', '--ui', '--run', '-u', '--update', '--coverage', '--coverage.enabled']);
    addArguments('--run', '--coverage.enabled=false', `--reporter=${reporter}`);
  },
};
