import type { Channel } from '../../runtime/channel.js';

/** A program that starts the runner, and would keep something of a shuffled run or answer in the runner's place. */
export interface Wrapper {
  /** Matches the real path of its main script. */
  script: RegExp;
  /** Called in its process, before it starts. */
  prepare(channel: Channel, script: string): void;
}
