// Runs in Node's thread for module hooks.
import type { LoadHook } from 'node:module';
import { fileURLToPath } from 'node:url';
import { importAhead } from '../../project/load-package.js';
import { RUNTIME_GLOBAL } from '../../hash/running-shuffle.js';
import { openChannel } from '../../runtime/channel.js';
import { LANE_VARIABLE, WHOLE_RUN } from '../../runtime/protocol.js';
import { Transformer } from '../../instrument/transformer.js';

const channel = openChannel();
const transformer = channel && new Transformer(channel, 'import');

// Of the project's code only its own module hooks run in this thread, and few projects have any.
Object.defineProperty(globalThis, RUNTIME_GLOBAL, {
  configurable: true,
  get() {
    Reflect.deleteProperty(globalThis, RUNTIME_GLOBAL);
    type Exports = typeof import('../../runtime/runtime.js');
    return (module.require('../../runtime/runtime.js') as Exports).installRuntime();
  },
});

export const load: LoadHook = async (url, context, nextLoad) => {
  const loaded = await nextLoad(url, context);
  const { source } = loaded;
  const file = url.startsWith('file:') ? fileURLToPath(url) : undefined;
  if (file && channel?.plan.tracesInputs && !/[\\/]node_modules[\\/]/.test(file)) {
    // Only under node:test does this thread serve a single lane.
    const lane = (process.env['NODE_TEST_CONTEXT'] && process.env[LANE_VARIABLE]) ?? WHOLE_RUN;
    channel.send({ type: 'input', lane, file });
  }
  // CommonJS comes without source, and goes on to `require`.
  if (!source || !file || !transformer?.applies(file)) return loaded;
  const text = typeof source === 'string' ? source : new TextDecoder().decode(source);
  // In this thread Node 22 cannot `require` the parser, which is an ES module.
  return { ...loaded, source: await transformer.transformAfter(() => importAhead('oxc-parser'), file, text) };
};
