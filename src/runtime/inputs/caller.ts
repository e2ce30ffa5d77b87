import { join, sep } from 'node:path';
import { OWN_CODE } from '../protocol.js';
import { callingFiles } from '../spy.js';

/** On whose behalf a call is made. `node` is Node's own loader, and `tool` a runner or a compiler. A `crawler` reads all there is. */
export type Caller = 'crawler' | 'node' | 'tool' | 'package' | 'project';

const STACK_DEPTH = 50;
const RUNTIME = join(OWN_CODE, 'runtime') + sep;

const packages = (names: string): RegExp => new RegExp(`/node_modules/(?:${names.split(/\s+/).join('|')})/`);

/** They find, read and compile code. Whatever packages they call work for them. */
const PREPARERS = packages(`@jest/(?:transform|core|snapshot-utils|source-map)
  jest-(?:resolve|snapshot|config|worker)
  ts-jest babel-jest tsx ts-node @babel/register @swc/jest @swc-node @vitest/(?:snapshot|mocker) tinypool oxc-(?:parser|resolver)
  mocha/lib/cli`);
/** They also run the tests and their packages, so only what they do themselves is theirs. */
const EXECUTORS = packages(`jest-(?:runtime|runner|util|message-util) vitest vite-node mocha
  source-map-support @cspotcode/source-map-support stack-utils`);
/** They work for whoever calls them, which may lie too deep in the stack to see. */
const COMPILERS = packages('@babel @swc typescript esbuild');
const PASSES_ON = /\/node_modules\/graceful-fs\/|\/\.pnp\.(?:cjs|loader\.mjs)$/;
const NODE_LOADER = /^node:internal\/(?:modules|source_map)\//;
/** Where Vite puts the project's configuration to load it. */
const BUNDLED_CONFIG = '/node_modules/.vite-temp/';

export function caller(): Caller {
  let [isInPackage, isInCompiler] = [false, false];
  for (const frame of callingFiles(STACK_DEPTH)) {
    const file = frame.replaceAll('\\', '/');
    if (NODE_LOADER.test(file)) return isInPackage ? 'package' : 'node';
    if (file === '' || file.startsWith('node:') || frame.startsWith(RUNTIME) || PASSES_ON.test(file)) continue;
    if (file.includes('/node_modules/jest-haste-map/')) return 'crawler';
    if (PREPARERS.test(file)) return 'tool';
    if (frame.startsWith(OWN_CODE) || EXECUTORS.test(file)) return isInPackage ? 'package' : 'tool';
    if (!file.includes('/node_modules/') || file.includes(BUNDLED_CONFIG)) return 'project';
    if (COMPILERS.test(file)) isInCompiler = true;
    else isInPackage = true;
  }
  return isInCompiler && !isInPackage ? 'tool' : 'package';
}
