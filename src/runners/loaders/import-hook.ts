// Runs in Node's thread for module hooks.
import type { LoadHook } from 'node:module';
import { fileURLToPath } from 'node:url';
import { importAhead } from '../../analysis/load-package.js';
import { openChannel } from '../../shuffle/channel.js';
import { Transformer } from '../../shuffle/instrument/transformer.js';

const channel = openChannel();
const transformer = channel && new Transformer(channel);

export const load: LoadHook = async (url, context, nextLoad) => {
  const loaded = await nextLoad(url, context);
  const { source } = loaded;
  const file = url.startsWith('file:') ? fileURLToPath(url) : undefined;
  // CommonJS comes without source, and goes on to `require`.
  if (!source || !file || !transformer?.applies(file)) return loaded;
  const text = typeof source === 'string' ? source : new TextDecoder().decode(source);
  // In this thread Node 22 cannot `require` the parser, which is an ES module.
  if (!transformer.isCached(file, text)) await importAhead('oxc-parser');
  return { ...loaded, source: transformer.transform(file, text) };
};
