import type { Adapter } from '../adapter.js';
import { removeArguments } from '../arguments.js';
import { joinWorker } from './worker.js';

export const ava: Adapter = {
  name: 'AVA',
  command: ['ava'],
  reportsFileEnds: true,
  // Before AVA 4 the script is another, and such a run is judged by what it prints.
  recognises: (script) => /\/ava\/entrypoints\/cli\.m?js$/.test(script),
  attach(channel, script) {
    // It would take the cache that a plain run has left.
    if (process.argv[2] === 'reset-cache') process.exit(0);
    removeArguments(['--watch', '-w']);
    (module.require('./follow-run.js') as typeof import('./follow-run.js')).followRun(channel, script, this.name);
  },
  joinWorker,
};
