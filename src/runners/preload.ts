// Loaded through NODE_OPTIONS into every Node process of a test command.
import { realpathSync } from 'node:fs';
import { isMainThread } from 'node:worker_threads';
import { openChannel } from '../shuffle/channel.js';
import { withoutReporterFlags } from '../shuffle/node-options.js';
import { installRuntime } from '../shuffle/runtime/runtime.js';
import type { Adapter } from './adapter.js';
import { jest } from './jest/adapter.js';
import { hookNodeLoaders } from './loaders/install.js';
import { mocha } from './mocha/adapter.js';
import { nodeTest } from './node-test/adapter.js';
import { vitest } from './vitest/adapter.js';

const ADAPTERS: readonly Adapter[] = [vitest, jest, mocha, nodeTest];
/** Set once a runner is found, so that a runner which a test starts is not taken for the project's. */
const CLAIMED_VARIABLE = 'ORDERPROOF_RUNNER';
/** Programs that stand around the tests in a script. What they load of the project is its configuration. */
const BYSTANDERS =
  /\/(?:npm|pnpm|yarn|corepack|cross-env|c8|nyc|typescript|eslint|prettier|turbo|nx)\/(?:bin|dist|lib|src)\/|\/\.yarn\/releases\//;

function mainScript(): string {
  try {
    return process.argv[1] ? realpathSync(process.argv[1]).replaceAll('\\', '/') : '';
  } catch {
    return '';
  }
}

const channel = openChannel();
const script = mainScript();
const isBystander =
  (script.includes('/node_modules/') || script.includes('/.yarn/') || script.includes('/corepack/')) &&
  BYSTANDERS.test(script);
if (channel && !isBystander && !/^(?:pre|post)test/.test(process.env['npm_lifecycle_event'] ?? '')) {
  installRuntime();
  const adapter =
    isMainThread && !process.env[CLAIMED_VARIABLE]
      ? ADAPTERS.find((candidate) => candidate.recognises(script))
      : undefined;
  if (adapter) {
    process.env[CLAIMED_VARIABLE] = adapter.name;
    process.env['NODE_OPTIONS'] = withoutReporterFlags(process.env['NODE_OPTIONS'] ?? '');
    adapter.attach(channel);
  }
  if (!ADAPTERS.some(({ ownLoader }) => ownLoader?.test(script))) hookNodeLoaders(channel, script);
}
