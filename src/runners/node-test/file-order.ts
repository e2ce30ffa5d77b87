// node:test always starts its files sorted by path. So the process for the nth of them runs the nth of our order.
import { existsSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import Module from 'node:module';
import { join } from 'node:path';
import type { Channel } from '../../runtime/channel.js';
import type { Plan } from '../../runtime/protocol.js';

const POLL_MILLISECONDS = 10;

/** Two runners of one script may have different flags, so no file may move from one to the other. */
const turnOf = ({ fileOrder, steps }: Plan, file: string): number =>
  fileOrder && steps <= 1 ? fileOrder.files.toSorted().indexOf(file) : -1;

/** The file that is run by the process which node:test has started for `file`. */
export const fileRunFor = (plan: Plan, file: string): string => plan.fileOrder?.files[turnOf(plan, file)] ?? file;

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}

function awaitTurn({ directory, plan }: Channel, turn: number): void {
  const pidFile = (of: number): string => join(directory, `file-${of}.pid`);
  writeFileSync(`${pidFile(turn)}.new`, String(process.pid));
  renameSync(`${pidFile(turn)}.new`, pidFile(turn));
  if (turn === 0) return;
  const pause = (): unknown => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, POLL_MILLISECONDS);
  // The command may not run that file at all.
  const deadline = Date.now() + plan.silenceSeconds * 500;
  while (!existsSync(pidFile(turn - 1))) {
    if (Date.now() > deadline) return;
    pause();
  }
  const pid = Number(readFileSync(pidFile(turn - 1), 'utf8'));
  while (isRunning(pid)) pause();
}

/** Makes this process run the file whose turn it is, and returns that. */
export function takeTurn(channel: Channel, started: string): string {
  const { plan } = channel;
  const [turn, file] = [turnOf(plan, started), fileRunFor(plan, started)];
  if (turn >= 0 && plan.fileOrder!.isSerial) awaitTurn(channel, turn);
  if (file === started) return file;
  const runMain = Module.runMain.bind(Module);
  process.argv[1] = file;
  Object.assign(Module, { runMain: () => runMain(file) });
  return file;
}
