// Runs in Node's thread for module hooks.
import type { LoadHook } from 'node:module';
import { fileURLToPath } from 'node:url';

/** The exports of an ES module cannot be replaced, so another module takes its place and imports it under a query. */
export const load: LoadHook = (url, context, nextLoad) => {
  if (!/^file:[^?]*\/vitest\/dist\/node\.js$/.test(url)) return nextLoad(url, context);
  const [real, file, ours] = [`${url}?real`, fileURLToPath(url), require.resolve('./api.js')].map((text) =>
    JSON.stringify(text),
  );
  const source = `import { createRequire } from 'node:module';
import * as real from ${real};
export * from ${real};
export const { createVitest, startVitest } = createRequire(${ours})(${ours}).standIns(real, ${file});`;
  return { format: 'module', source, shortCircuit: true };
};
