import { isMainThread } from 'node:worker_threads';
import { openChannel, type Channel } from '../shuffle/channel.js';
import { withoutReporterFlags } from '../shuffle/node-options.js';
import { installRuntime } from '../shuffle/runtime/runtime.js';
import type { Adapter } from './adapter.js';
import { jest } from './jest/adapter.js';
import { hookNodeLoaders } from './loaders/install.js';
import { mocha } from './mocha/adapter.js';
import { nodeTest } from './node-test/adapter.js';
import { runnerVersion } from './versions.js';
import { vitest } from './vitest/adapter.js';

const ADAPTERS: readonly Adapter[] = [vitest, jest, mocha, nodeTest];
/** Set once a runner is found, so that a runner which a test starts is not taken for the project's. */
const CLAIMED_VARIABLE = 'ORDERPROOF_RUNNER';

function refuseOldRelease({ name, oldestMajor }: Adapter, channel: Channel): void {
  const version = oldestMajor === undefined ? undefined : runnerVersion();
  if (!version || version[0] >= oldestMajor!) return;
  channel.send({
    type: 'refusal',
    message: `the shuffler needs ${name} ${oldestMajor} or later, and the project has ${version.join('.')}`,
  });
  process.exit(1);
}

/** Joins this process, whose main script has this real path, to the run: its runtime, its adapter and its loaders. */
export function connect(script: string): void {
  const channel = openChannel();
  if (!channel) return;
  installRuntime();
  const adapter =
    isMainThread && !process.env[CLAIMED_VARIABLE]
      ? ADAPTERS.find((candidate) => candidate.recognises(script))
      : undefined;
  if (adapter) {
    refuseOldRelease(adapter, channel);
    process.env[CLAIMED_VARIABLE] = adapter.name;
    process.env['NODE_OPTIONS'] = withoutReporterFlags(process.env['NODE_OPTIONS'] ?? '');
    adapter.attach(channel);
  }
  if (!ADAPTERS.some(({ ownLoader }) => ownLoader?.test(script))) hookNodeLoaders(channel, script);
}
