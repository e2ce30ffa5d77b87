// Loaded through NODE_OPTIONS into every Node process of a test command.
import { realpathSync } from 'node:fs';
import { isMainThread } from 'node:worker_threads';
import { openChannel } from '../shuffle/channel.js';
import { installRuntime } from '../shuffle/runtime/runtime.js';
import type { Adapter } from './adapter.js';
import { vitest } from './vitest/adapter.js';

const ADAPTERS: readonly Adapter[] = [vitest];
/** Set once a runner is found, so that a runner which a test starts is not taken for the project's. */
const CLAIMED_VARIABLE = 'ORDERPROOF_RUNNER';

function mainScript(): string {
  try {
    return realpathSync(process.argv[1] ?? '').replaceAll('\\', '/');
  } catch {
    return '';
  }
}

const channel = openChannel();
if (channel) {
  installRuntime();
  const script = mainScript();
  const adapter =
    isMainThread && !process.env[CLAIMED_VARIABLE]
      ? ADAPTERS.find((candidate) => candidate.recognises(script))
      : undefined;
  if (adapter) {
    process.env[CLAIMED_VARIABLE] = adapter.name;
    channel.send({ type: 'runner', name: adapter.name });
    adapter.attach(channel);
  }
}
