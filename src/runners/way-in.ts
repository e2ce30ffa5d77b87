// Keeps the processes between the command and its runner on the way into the run.
import { ChildProcess } from 'node:child_process';
import { delimiter, join } from 'node:path';
import { optionsBelowRunner, optionsInto, runNamedIn } from './node-options.js';
import { CLAIMED_VARIABLE, SHIM_DIRECTORY } from '../runtime/protocol.js';

const without = (path: string, folder: string): string[] => path.split(delimiter).filter((entry) => entry !== folder);

/** cross-env replaces NODE_OPTIONS, and Yarn puts a `node` of its own ahead of the one that would restore them. */
export function leadChildrenInto(directory: string): void {
  const prototype = ChildProcess.prototype as unknown as { spawn: (options: { envPairs?: string[] }) => unknown };
  const spawn = prototype.spawn;
  const shim = join(directory, SHIM_DIRECTORY);
  const lead = (pair: string): string => {
    const [name = '', value = ''] = pair.split(/=([^]*)/);
    if (name === 'NODE_OPTIONS' && !runNamedIn(value)) return `${name}=${optionsInto(directory, value)}`;
    return name === 'PATH' ? `${name}=${[shim, ...without(value, shim)].join(delimiter)}` : pair;
  };
  prototype.spawn = function (options) {
    if (options.envPairs && !process.env[CLAIMED_VARIABLE]) options.envPairs = options.envPairs.map(lead);
    return spawn.call(this, options);
  };
}

/** From here on, a runner that a test starts is not taken for the project's. */
export function claim(runner: string, directory: string): void {
  const { env } = process;
  env[CLAIMED_VARIABLE] = runner;
  env['NODE_OPTIONS'] = optionsBelowRunner(env['NODE_OPTIONS']);
  if (env['PATH']) env['PATH'] = without(env['PATH'], join(directory, SHIM_DIRECTORY)).join(delimiter);
}
