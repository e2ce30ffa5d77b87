// Runs in Node's thread for module hooks.
import type { LoadHook } from 'node:module';
import { fileURLToPath } from 'node:url';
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
  return {
    ...loaded,
    source: transformer.transform(file, typeof source === 'string' ? source : new TextDecoder().decode(source)),
  };
};
