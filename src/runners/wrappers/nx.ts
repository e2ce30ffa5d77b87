import { join } from 'node:path';
import type { Channel } from '../../runtime/channel.js';
import type { Wrapper } from './wrapper.js';

/** Nx records each task's outcome even when it skips the cache, and calls a task flaky from that history. */
export function isolateNx({ plan }: Channel): void {
  Object.assign(process.env, {
    NX_SKIP_NX_CACHE: 'true',
    NX_SKIP_REMOTE_CACHE: 'true',
    NX_NO_CLOUD: 'true',
    NX_BAIL: 'false',
    // A daemon would outlive the run, with our options in it.
    NX_DAEMON: 'false',
    NX_TUI: 'false',
    NX_CACHE_DIRECTORY: join(plan.cacheDirectory, 'nx', 'cache'),
    NX_WORKSPACE_DATA_DIRECTORY: join(plan.cacheDirectory, 'nx', 'data'),
    NX_PROJECT_GRAPH_CACHE_DIRECTORY: join(plan.cacheDirectory, 'nx', 'data'),
  });
}

/** The processes in which Nx runs an executor, which may start a runner through its API. */
export const NX_EXECUTOR = /\/nx\/(?:dist\/)?(?:bin\/run-executor|src\/tasks-runner\/batch\/run-batch)\.js$/;

export const nx: Wrapper = { script: /\/nx\/(?:dist\/)?bin\/nx\.js$|\/\.nx\/nxw\.js$/, prepare: isolateNx };
