import { addArguments, removeArguments } from '../arguments.js';
import { isolateNx } from './nx.js';
import { versionOf } from '../versions.js';
import type { Wrapper } from './wrapper.js';

const FIRST_WITH_NX = 6;

/** Lerna runs tasks through Nx, but reads only its own flags. */
export const lerna: Wrapper = {
  script: /\/lerna\/(?:dist\/)?cli\.js$/,
  prepare(channel, script) {
    isolateNx(channel);
    if (!process.argv.includes('run')) return;
    removeArguments(['--bail', '--no-bail', '--skip-nx-cache', '--skipNxCache']);
    addArguments('--no-bail', ...(versionOf(script)[0] >= FIRST_WITH_NX ? ['--skip-nx-cache'] : []));
  },
};
