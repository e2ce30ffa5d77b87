import { spawnSync } from 'node:child_process';
import { reporterFlags } from '../node-options.js';

/** Flags with which node:test would write snapshots or reports, wait for changes, or hold tests to a threshold. */
const UNWANTED =
  /^--(?:test-(?:update-snapshots|reporter(?:-destination)?|coverage-\w+|rerun-failures)|experimental-test-coverage|watch(?:-path|-preserve-output)?)$/;
const TAKES_VALUE = /reporter|coverage-|rerun-failures|watch-path/;

function wanted(words: readonly string[]): string[] {
  const kept: string[] = [];
  for (let i = 0; i < words.length; i++) {
    const [spelling = '', value] = words[i]!.split('=');
    // Node reads `_` in a flag as `-`.
    const name = spelling.replaceAll('_', '-');
    if (!UNWANTED.test(name) || reporterFlags().includes(words[i]!)) kept.push(words[i]!);
    else if (value === undefined && TAKES_VALUE.test(name)) i++;
  }
  return kept;
}

/** Node has read its flags before any preload, and nothing can change them but a new process. */
export function restartWithoutUnwantedFlags(): void {
  const { execArgv, execPath, argv, env } = process;
  const options = env['NODE_OPTIONS']?.match(/(?:"(?:\\.|[^"\\])*"|\S)+/g) ?? [];
  // Our own flags count once, where they stand first.
  const ours = reporterFlags();
  const isRunner = execArgv.some((word) => word.startsWith('--test'));
  const isSpare = (word: string, index: number, all: string[]): boolean =>
    isRunner && ours.includes(word) && all.indexOf(word) < index;
  const keptOptions = wanted(options).filter((word, index, all) => !isSpare(word, index, all));
  const keptFlags = wanted(execArgv).filter((word) => !ours.includes(word) || !keptOptions.includes(word));
  if (keptOptions.length === options.length && keptFlags.length === execArgv.length) return;
  const { status, signal } = spawnSync(execPath, [...keptFlags, ...argv.slice(1)], {
    stdio: 'inherit',
    env: { ...env, NODE_OPTIONS: keptOptions.join(' ') },
  });
  if (signal) process.kill(process.pid, signal);
  process.exit(status ?? 1);
}

/**
 * Node 20 counts reporters and their destinations before any preload, and a command may name one reporter without.
 * Returns what NODE_OPTIONS must gain if that is why a run has failed.
 */
export const optionsToMend = (errorOutput: string): string | undefined =>
  errorOutput.includes("must match the number of specified '--test-reporter-destination'")
    ? reporterFlags()[1]
    : undefined;
