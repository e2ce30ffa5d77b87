import { isMainThread } from 'node:worker_threads';
import { openChannel, type Channel } from '../runtime/channel.js';
import { CLAIMED_VARIABLE, OWN_CODE } from '../runtime/protocol.js';
import type { Adapter } from './adapter.js';
import { followChildren } from './children.js';
import { endWithRun } from './end-with-run.js';
import { adapterNamed, ADAPTERS } from './index.js';
import { leaveOutIfOpaque } from './opaque.js';
import { versionOf } from './versions.js';
import { claim, leadChildrenInto } from './way-in.js';
import { WRAPPERS } from './wrappers/index.js';
import { nxExecutor } from './wrappers/nx.js';

export interface Role {
  /** A package manager, a compiler or the like. */
  isBystander: boolean;
  /** Below a script that runs before or after the tests. */
  isAroundTests: boolean;
}

const hasOwnLoader = (script: string): boolean => ADAPTERS.some(({ ownLoader }) => ownLoader?.test(script));

function takeCharge({ name, oldestMajor = 0 }: Adapter, runnerFile: string, channel: Channel): void {
  const version = oldestMajor > 0 ? versionOf(runnerFile) : undefined;
  if (version && version[0] < oldestMajor) {
    const message = `the shuffler needs ${name} ${oldestMajor} or later, and the project has ${version.join('.')}`;
    channel.send({ type: 'refusal', message });
    process.exit(1);
  }
  claim(name, channel.directory);
}

/** Tells whether this process is the runner. One that is started through its API shows only later. */
function awaitRunner(script: string, channel: Channel, mayUseApi: boolean): boolean {
  const unseen = ADAPTERS.find(({ workers }) => workers?.test(script));
  if (unseen) channel.send({ type: 'unseen', name: unseen.name });
  if (!isMainThread) return false;
  leaveOutIfOpaque(script, channel);
  WRAPPERS.find((wrapper) => wrapper.script.test(script))?.prepare(channel, script);
  for (const adapter of ADAPTERS) adapter.prepare?.(channel, (file) => takeCharge(adapter, file, channel));
  const adapter = ADAPTERS.find((candidate) => candidate.recognises(script));
  if (!adapter) {
    for (const other of mayUseApi && !unseen ? ADAPTERS : [])
      other.watchProgram?.(channel, (file) => takeCharge(other, file, channel), script);
    return false;
  }
  takeCharge(adapter, script, channel);
  adapter.attach?.(channel, script);
  return true;
}

/** Joins this process, whose main script has this real path, to the run: its adapter, its runtime and its loaders. */
export function connect(script: string, { isBystander, isAroundTests }: Role): void {
  const channel = openChannel();
  if (!channel) return;
  if (process.platform === 'win32' && isMainThread) endWithRun(channel.directory);
  const isBelowRunner = process.env[CLAIMED_VARIABLE] !== undefined;
  const isOurs = script.startsWith(OWN_CODE.replaceAll('\\', '/'));
  const mayUseApi = isBystander ? nxExecutor.script.test(script) : !isOurs;
  const isRunner = !isBelowRunner && awaitRunner(script, channel, mayUseApi);
  if (isBelowRunner && isMainThread) adapterNamed(process.env[CLAIMED_VARIABLE])?.resume?.(channel, script);
  if (isBystander && !isBelowRunner) leadChildrenInto(channel.directory);
  if (isBystander || isOurs || (isAroundTests && !isRunner && !isBelowRunner)) return;
  const { shuffler } = (
    module.require('../runtime/runtime.js') as typeof import('../runtime/runtime.js')
  ).installRuntime()!;
  if (channel.plan.instrument) followChildren(channel, shuffler, hasOwnLoader);
  if (channel.plan.tracesInputs)
    (module.require('../runtime/inputs/trace.js') as typeof import('../runtime/inputs/trace.js')).traceInputs(channel);
  if (isBelowRunner) adapterNamed(process.env[CLAIMED_VARIABLE])?.joinWorker?.(shuffler);
  if (hasOwnLoader(script)) return;
  (module.require('./loaders/install.js') as typeof import('./loaders/install.js')).hookNodeLoaders(channel, script);
}
