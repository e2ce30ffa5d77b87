import Module, { register } from 'node:module';
import { pathToFileURL } from 'node:url';
import { isMainThread } from 'node:worker_threads';
import { nearestManifest } from '../../project/manifest.js';
import type { Channel } from '../../runtime/channel.js';
import { Transformer } from '../../instrument/transformer.js';
import { threadStart } from '../children.js';
import { hookRequire } from './require-hook.js';
import { hookTsx } from './tsx-hook.js';

const MAY_IMPORT = /\bimport\s*\(|^\s*(?:import|export)\b/m;
const REQUIRE_IS_HOOKED = Symbol.for('orderproof.require');

let isImportHooked = false;

export function hookRequireOnce(channel: Channel, onSource: (source: string) => void = () => {}): void {
  // The mark is on Node's own module, since a runner may load this file anew for each test file.
  if (!channel.plan.instrument || REQUIRE_IS_HOOKED in Module) return;
  Object.defineProperty(Module, REQUIRE_IS_HOOKED, { value: true });
  hookRequire(new Transformer(channel), onSource);
}

/** Hooks that are registered first run last, next to the disk, so tsx and its like get instrumented source. */
export function hookImport(): void {
  if (isImportHooked) return;
  isImportHooked = true;
  register(pathToFileURL(require.resolve('./import-hook.js')));
}

/** Tells the compilers that hook Node's loaders what they need to know of instrumented code. */
function prepareCompilers(): void {
  const { env } = process;
  // Babel's cache goes by a file's date, and would hand instrumented code to a plain run.
  env['BABEL_DISABLE_CACHE'] = '1';
  // The calls that we add are unknown to the type checker. Without it, enums and decorators would compile otherwise.
  env['TS_NODE_LOG_ERROR'] = 'true';
  env['TS_NODE_COMPILER_OPTIONS'] ??= '{"noEmitOnError":false}';
}

/** Instruments what Node itself loads. */
export function hookNodeLoaders(channel: Channel, mainScript: string): void {
  if (!channel.plan.instrument) return;
  const { script = mainScript } = threadStart() ?? {};
  const mayHookImport = isMainThread || threadStart() !== undefined;
  prepareCompilers();
  // Hooks for `import` cost a thread, so a CommonJS program gets them only once it shows an `import()`.
  const isOwnScript = /\.c?js$/.test(script) && !script.includes('/node_modules/');
  const isCommonJs = isOwnScript && (script.endsWith('.cjs') || nearestManifest(script)?.type !== 'module');
  const nodeFlags = [...process.execArgv, process.env['NODE_OPTIONS']].join(' ');
  const hasOtherHooks = /--(?:import|loader|experimental-loader)\b/.test(nodeFlags);
  const onlyStartsTests = process.execArgv.includes('--test') && !/isolation=none/.test(process.execArgv.join());
  hookRequireOnce(channel, (source) => {
    if (mayHookImport && MAY_IMPORT.test(source)) hookImport();
  });
  if (!mayHookImport || onlyStartsTests) return;
  if (/\btsx\b/.test([nodeFlags, ...process.argv].join(' '))) hookTsx(new Transformer(channel));
  if (hasOtherHooks || (!isCommonJs && channel.plan.mayImportModules)) hookImport();
}
