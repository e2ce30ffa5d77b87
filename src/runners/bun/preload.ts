// Runs first in each Bun process below the launcher.
import { openChannel } from '../../runtime/channel.js';
import { installRuntime } from '../../runtime/runtime.js';
import { instrumentLoads } from './plugin.js';

const channel = openChannel();
if (channel) {
  installRuntime();
  instrumentLoads(channel);
}
