// Takes the processes and threads that tests start into the run, as part of the test that started them.
import childProcess from 'node:child_process';
import { syncBuiltinESMExports } from 'node:module';
import { fileURLToPath } from 'node:url';
import threads, { type WorkerOptions } from 'node:worker_threads';
import type { Channel } from '../runtime/channel.js';
import { CLAIMED_VARIABLE, LANE_VARIABLE, RUN_VARIABLE, WHOLE_RUN, type Scope } from '../runtime/protocol.js';
import type { Shuffler } from '../runtime/shuffler.js';
import { hasPreload, runNamedIn, withWayInOf } from './node-options.js';

/** Holds JSON, since no variable can hold a NUL. */
const SCOPE_VARIABLE = 'ORDERPROOF_SCOPE';
const THREAD_KEY = 'orderproof';
/** esbuild's synchronous calls run in a thread, which loads nothing of the project. */
const COMPILER = /\/node_modules\/esbuild\//;

// Captured now, since tests may mock them later.
const { stringify, parse } = JSON;
const { env: ownEnv } = process;

type Env = NodeJS.ProcessEnv;

/** What a thread is told, since it cannot see its own script until that runs. */
interface ThreadStart {
  script: string;
  scope: Scope | undefined;
}

/** None in a main thread, and in one that a runner or a compiler keeps for itself. */
export const threadStart = (): ThreadStart | undefined =>
  threads.getEnvironmentData(THREAD_KEY) as ThreadStart | undefined;

function rewriteArguments(owner: object, name: string, rewrite: (args: unknown[]) => unknown[]): void {
  const standIn = new Proxy(Reflect.get(owner, name) as () => object, {
    apply: (target, self, args: unknown[]) => Reflect.apply(target, self, rewrite(args)) as unknown,
    construct: (target, args: unknown[], newTarget) => Reflect.construct(target, rewrite(args), newTarget) as object,
  });
  Reflect.set(owner, name, standIn);
}

/** Node passes inherited variables on too. */
function flattened(env: Env): Env {
  const all: Env = {};
  for (const name in env) all[name] = env[name];
  return all;
}

const isOptions = (value: unknown): value is { env?: Env } => typeof value === 'object' && !Array.isArray(value);

function followProcesses(joined: (env: Env) => Env): void {
  rewriteArguments(childProcess.ChildProcess.prototype, 'spawn', (args) => {
    const options = args[0] as { envPairs?: unknown } | null | undefined;
    if (!Array.isArray(options?.envPairs)) return args;
    const env = Object.fromEntries(options.envPairs.map((pair: string) => pair.split(/(?<=.)=([^]*)/))) as Env;
    options.envPairs = Object.entries(joined(env)).flatMap(([name, value]) =>
      value === undefined ? [] : `${name}=${value}`,
    );
    return args;
  });
  for (const name of ['spawnSync', 'execFileSync', 'execSync'])
    rewriteArguments(childProcess, name, (args) => {
      const at = Array.isArray(args[1]) || (name !== 'execSync' && args.length > 2 && !args[1]) ? 2 : 1;
      const options = args[at] ?? {};
      if (args.length === 0 || !isOptions(options)) return args;
      return args.toSpliced(at, 1, { ...options, env: joined(flattened(options.env ?? process.env)) });
    });
}

function scriptOf(entry: unknown, options: WorkerOptions | undefined): string {
  if (options?.eval) return '';
  const path = entry instanceof URL && entry.protocol === 'file:' ? fileURLToPath(entry) : String(entry);
  return path.replaceAll('\\', '/');
}

/** `isRunners` tells the scripts of a runner's own workers. */
export function followChildren(
  { directory }: Channel,
  shuffler: Shuffler,
  isRunners: (script: string) => boolean,
): void {
  const inherited = threads.isMainThread ? (parse(ownEnv[SCOPE_VARIABLE] ?? 'null') as Scope) : threadStart()?.scope;
  if (inherited) shuffler.enterScope(inherited);
  let [runner, options] = [ownEnv[CLAIMED_VARIABLE], ownEnv['NODE_OPTIONS']];

  const joined = (env: Env): Env => {
    // Who keeps our options and drops our variables wants to be on their own, and so does a run inside this one.
    if (hasPreload(env['NODE_OPTIONS']) && env[RUN_VARIABLE] !== directory) return env;
    if ((runNamedIn(env['NODE_OPTIONS']) ?? directory) !== directory) return env;
    // A runner that is a library claims its process only as it loads.
    if (!runner && ownEnv[CLAIMED_VARIABLE]) [runner, options] = [ownEnv[CLAIMED_VARIABLE], ownEnv['NODE_OPTIONS']];
    return {
      ...env,
      NODE_OPTIONS: withWayInOf(options, env['NODE_OPTIONS']),
      [RUN_VARIABLE]: directory,
      ...(runner && { [CLAIMED_VARIABLE]: runner }),
      ...(shuffler.lane !== WHOLE_RUN && { [LANE_VARIABLE]: shuffler.lane }),
      ...(shuffler.scope !== undefined && { [SCOPE_VARIABLE]: stringify(shuffler.scope) }),
    };
  };
  followProcesses(joined);
  rewriteArguments(threads, 'Worker', (args) => {
    const [entry, given] = args as [unknown, WorkerOptions | undefined];
    const { lane, scope } = shuffler;
    const script = scriptOf(entry, given);
    const isForeign = COMPILER.test(script) || (lane === WHOLE_RUN && scope === undefined && isRunners(script));
    threads.setEnvironmentData(THREAD_KEY, isForeign ? undefined : ({ script, scope } satisfies ThreadStart));
    // Without an environment of its own, a thread has this one's options.
    const env = given?.env;
    return isForeign || !env || typeof env !== 'object' ? args : [entry, { ...given, env: joined({ ...env }) }];
  });
  syncBuiltinESMExports();
}
