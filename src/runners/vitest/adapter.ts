import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Adapter } from '../adapter.js';
import { addArguments, removeArguments } from '../arguments.js';
import { beginStep } from '../step.js';
import { moduleCacheOption } from './module-cache.js';

/** Vitest's cache of transformed modules would hand instrumented code to a plain run, and plain code to ours. */
function withoutModuleCache(): string[] {
  const option = moduleCacheOption(process.argv[1]!);
  return option ? [`--${option}=false`] : [];
}

export const vitest: Adapter = {
  name: 'Vitest',
  oldestMajor: 3,
  command: ['vitest', 'run'],
  reordersTests: true,
  reportsFileEnds: true,
  recognises: (script) => /\/vitest\/(?:vitest\.mjs|dist\/cli(?:-wrapper)?\.js)$/.test(script),
  ownLoader: /\/(?:vitest|tinypool)\/(?:vitest\.mjs|dist\/)/,
  workers: /\/vitest\/dist\/workers\//,
  watchProgram(channel, takeCharge, script) {
    (module.require('./api.js') as typeof import('./api.js')).watchApi(script, (runnerFile) => {
      takeCharge(runnerFile);
      channel.send({ type: 'runner', name: this.name });
      beginStep(channel);
    });
  },
  attach(channel) {
    const { directory, send } = channel;
    send({ type: 'runner', name: this.name });
    beginStep(channel);
    // Vitest wants an ES module, and leaves it to Node only if it lies in a `node_modules`.
    const reporter = join(directory, 'node_modules', 'reporter.mjs');
    mkdirSync(dirname(reporter), { recursive: true });
    const source = JSON.stringify(require.resolve('./reporter.js'));
    writeFileSync(
      reporter,
      `import { createRequire } from 'node:module';\nexport default createRequire(${source})(${source}).Reporter;\n`,
    );
    // These take effect before a reporter can override them, and Vitest refuses a flag that is given twice.
    const early = ['watch', 'ui', 'run', 'standalone', 'coverage', 'coverage.enabled'];
    const caches = ['fsModuleCache', 'experimental.fsModuleCache'];
    removeArguments(['-w', ...[...early, ...caches].flatMap((name) => [`--${name}`, `--no-${name}`])]);
    removeArguments(['--reporter'], /./);
    addArguments(...withoutModuleCache(), '--run', '--coverage.enabled=false', `--reporter=${reporter}`);
  },
};
