import { appendFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Channel } from '../runtime/channel.js';
import { STEPS_FILE } from '../runtime/protocol.js';

// Captured now, since tests may mock them later.
const [append, read] = [appendFileSync, readFileSync];

let hasBegun = false;

/**
 * A runner exits with its own status, and the script goes on or stops as it always does. Only in a script that is
 * known to start more runners, as `mocha unit && mocha e2e` does, is a failure handed on to the last of them.
 */
function statusToExitWith({ directory, plan }: Channel, own: number, cwd: string): number {
  const file = join(directory, STEPS_FILE);
  append(file, `${own} ${JSON.stringify(cwd)}\n`);
  const statuses = read(file, 'utf8')
    .trimEnd()
    .split('\n')
    .map((line) => parseInt(line));
  if (statuses.length < plan.steps) return 0;
  // Part of a failing suite may pass, and what follows the tests in a script must not take that for success.
  return statuses.findLast(Boolean) ?? Number(plan.failsAnyway);
}

/** Makes this process one of the runners that the command starts, and reports how it ends. */
export function beginStep(channel: Channel, beforeEnd?: () => void): void {
  if (hasBegun) return;
  hasBegun = true;
  channel.send({ type: 'step' });
  const cwd = process.cwd();
  let passedOn: number | undefined;
  const end = (status: number): number => {
    if (passedOn !== undefined) return passedOn;
    beforeEnd?.();
    passedOn = statusToExitWith(channel, status, cwd);
    channel.send({ type: 'end', status, passedOn });
    // Under `node --watch`, the parent loads no preload and would wait for ever.
    if (process.env['WATCH_REPORT_DEPENDENCIES'] && process.connected) process.kill(process.ppid);
    return passedOn;
  };
  // Runners set their status in listeners of their own, which may be added after ours, and may exit from there.
  const inner = process as unknown as { emit(...args: unknown[]): boolean; reallyExit(status: number): void };
  const [emit, reallyExit] = [inner.emit.bind(process), inner.reallyExit.bind(process)];
  inner.emit = (...args) => {
    const hadListeners = emit(...args);
    if (args[0] === 'exit') process.exitCode = end(Number(process.exitCode ?? 0));
    return hadListeners;
  };
  inner.reallyExit = (status) => reallyExit(end(status));
}
