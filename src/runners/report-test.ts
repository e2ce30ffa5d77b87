import type { Channel } from '../shuffle/channel.js';
import type { TestRecord } from '../shuffle/protocol.js';

let isLetGoOn = false;

/**
 * For a runner that has reported a failing test. It exits with 0, so that in `mocha a && mocha b` the second suite is
 * shuffled too, and its own status goes on the channel.
 */
function letScriptGoOn({ send }: Channel): void {
  if (isLetGoOn) return;
  isLetGoOn = true;
  // Runners set their status in listeners of their own, which may be added after ours.
  const emit = process.emit as (this: unknown, ...args: unknown[]) => boolean;
  process.emit = function (this: unknown, ...args: unknown[]): boolean {
    const hadListeners = emit.apply(this, args);
    if (args[0] === 'exit' && process.exitCode) {
      send({ type: 'exit', status: Number(process.exitCode) });
      process.exitCode = 0;
    }
    return hadListeners;
  } as typeof process.emit;
}

export function reportTest(channel: Channel, record: TestRecord): void {
  channel.send(record);
  if (record.outcome === 'failed') letScriptGoOn(channel);
}
