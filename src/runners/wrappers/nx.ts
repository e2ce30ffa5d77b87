import { join } from 'node:path';
import type { Channel } from '../../runtime/channel.js';
import { onLoad } from '../on-load.js';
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

interface VitestOptions {
  getOptions(...args: unknown[]): Promise<object>;
}

/** The process in which Nx runs an executor, which may start a runner through its API. */
export const nxExecutor: Wrapper = {
  script: /\/nx\/(?:dist\/)?(?:bin\/run-executor|src\/tasks-runner\/batch\/run-batch)\.js$/,
  prepare() {
    // Told to watch, the executor would wait for the next run of a Vitest that has ended.
    onLoad<VitestOptions>(/\/@nx\/vite(?:st)?\/(?:dist\/)?src\/executors\/test\/lib\/utils\.js$/, (real) => ({
      ...real,
      getOptions: async (...args) => ({ ...(await real.getOptions(...args)), watch: false }),
    }));
  },
};

export const nx: Wrapper = { script: /\/nx\/(?:dist\/)?bin\/nx\.js$|\/\.nx\/nxw\.js$/, prepare: isolateNx };
