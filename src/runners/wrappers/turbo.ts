import { addArguments, removeArguments } from '../arguments.js';
import { versionOf } from '../versions.js';
import type { Wrapper } from './wrapper.js';

/** The commands of Turborepo that run no task, and so take none of these flags. */
const OTHER_COMMANDS =
  /^(?:bin|boundaries|completion|daemon|devtools|docs|gen|generate|info|link|login|logout|ls|prune|query|scan|telemetry|unlink)$/;

/** Turborepo refuses two ways of saying what to cache, so all others must go. */
export const turbo: Wrapper = {
  script: /\/turbo\/bin\/turbo$/,
  prepare(_, script) {
    if (process.argv.length < 3 || OTHER_COMMANDS.test(process.argv[2]!)) return;
    const { env, argv } = process;
    for (const name of ['CACHE', 'FORCE', 'REMOTE_ONLY', 'REMOTE_CACHE_READ_ONLY', 'RUN_SUMMARY'])
      delete env[`TURBO_${name}`];
    if (argv[2] === 'watch') argv[2] = 'run';
    removeArguments(['--cache'], /./);
    removeArguments(['--force', '--remote-only', '--remote-cache-read-only', '--no-cache', '--summarize']);
    removeArguments(['--daemon', '--no-daemon', '--experimental-write-cache']);
    const [major, minor] = versionOf(script);
    const hasCacheFlag = major > 2 || (major === 2 && minor >= 3);
    addArguments(...(hasCacheFlag ? ['--cache=local:,remote:'] : ['--force', '--no-cache']), '--no-daemon');
    // One package's failure must not end the tests of another.
    if (!argv.some((word) => word.startsWith('--continue'))) addArguments('--continue');
  },
};
