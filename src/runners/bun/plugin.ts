// Runs in Bun.
import { readFileSync } from 'node:fs';
import Module from 'node:module';
import { Transformer } from '../../instrument/transformer.js';
import { DRIVER_FILES } from '../../libraries/drivers.js';
import type { Channel } from '../../runtime/channel.js';
import { OWN_CODE } from '../../runtime/protocol.js';

type Loaded = { loader: string; contents: string } | { loader: 'object'; exports: object };

interface Build {
  onLoad(files: { filter: RegExp }, load: (file: { path: string }) => Loaded): void;
}

interface BunApi {
  main: string;
  version: string;
  semver: { satisfies(version: string, range: string): boolean };
  plugin(plugin: { name: string; setup(build: Build): void }): void;
}

// Captured now, since tests may mock them later.
const read = readFileSync;
const Bun = Reflect.get(globalThis, 'Bun') as BunApi;

export const runningTestFile = (): string => Bun.main;

/** Earlier releases never run the CommonJS that a plugin returns. */
const LOADS_COMMON_JS = Bun.semver.satisfies(Bun.version, '>=1.5.0');
const TEST_FILE = /[._](?:test|spec)\.[cm]?[jt]sx?$/;
const EXPORTS = /\bmodule\.exports\b|(?<![.\w])exports(?:\.\w|[[,)])/;
const MODULE_SYNTAX = /(?:^|[;}])\s*(?:import[\s{*'"]|export[\s{*])/m;

const escaped = (text: string): string => text.replace(/[^\w/]/g, '\\$&');

function evaluated(file: string, code: string): Loaded {
  const loading = Object.assign(new Module(file), { filename: file }) as Module & {
    _compile(code: string, file: string): void;
  };
  require.cache[file] = loading;
  loading._compile(code, file);
  const exports: unknown = loading.exports;
  return { loader: 'object', exports: { ...(exports as object), default: exports, __esModule: true } };
}

function loaded(file: string, code: string): Loaded {
  const loader = file.endsWith('tsx') ? 'tsx' : file.endsWith('ts') ? 'ts' : 'jsx';
  if (LOADS_COMMON_JS || MODULE_SYNTAX.test(code)) return { loader, contents: code };
  // What only requires can run as an ES module, which is also how it gets `test` and `expect`.
  return loader === 'jsx' && EXPORTS.test(code) ? evaluated(file, code) : { loader, contents: `${code}\nexport {};` };
}

let isLeftOut: (file: string) => boolean = () => false;

function onLoad(filter: RegExp, transform: (file: string, source: string) => string): void {
  const load = ({ path }: { path: string }): Loaded =>
    loaded(path, isLeftOut(path) ? '' : transform(path, read(path, 'utf8')));
  Bun.plugin({ name: 'orderproof', setup: (build) => build.onLoad({ filter }, load) });
}

/** A plugin cannot hand a file back to Bun, so its filter must take no more than it has to. */
export function instrumentLoads(channel: Channel): void {
  const { instrument, includeDeps } = channel.plan;
  if (!instrument) return;
  const included = [...includeDeps.map((name) => `${name}/`), ...DRIVER_FILES.keys()].map(escaped).sort().join('|');
  const ofProject = `(?!.*/node_modules/)|(?=.*/node_modules/(?:${included}))`;
  const transformer = new Transformer(channel);
  onLoad(new RegExp(`^(?!${escaped(OWN_CODE)})(?:${ofProject}).*\\.(?:[cm]?[jt]s|[jt]sx)$`), (file, source) =>
    transformer.transform(file, source),
  );
}

/** Filters on the command line match parts of paths and add up, so a test file is left out by loading it empty. */
export function leaveOut(isUnwanted: typeof isLeftOut): void {
  isLeftOut = isUnwanted;
  onLoad(TEST_FILE, (_, source) => source);
}
