import type { Channel } from '../shuffle/channel.js';

/**
 * Connects one test runner. The user's command runs as it is, with `preload.ts` in every Node process that it
 * starts; the adapter that recognises a process adds its hooks there. So scripts and wrappers need no parsing.
 */
export interface Adapter {
  name: string;
  /** Whether the process that runs this script is the runner. */
  recognises(script: string): boolean;
  /** Called before the runner starts. Makes it instrument what it loads, and report each test on the channel. */
  attach(channel: Channel): void;
}

/** Puts flags into this process's command line, ahead of any `--`. */
export function addArguments(...flags: string[]): void {
  const end = process.argv.indexOf('--', 2);
  process.argv.splice(end < 0 ? process.argv.length : end, 0, ...flags);
}

/** Takes flags out of this process's command line. */
export function removeArguments(pattern: RegExp): void {
  process.argv.splice(2, Infinity, ...process.argv.slice(2).filter((argument) => !pattern.test(argument)));
}
