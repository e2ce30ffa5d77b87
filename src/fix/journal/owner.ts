import { createHash, randomBytes } from 'node:crypto';
import { readFileSync, readlinkSync, statSync } from 'node:fs';
import { hostname } from 'node:os';
import { basename } from 'node:path';

/* A journal's folder is named after the process that keeps it, so that this is known even if all in it is damaged. */

export const HEARTBEAT_MS = 5000;
const SILENCE_MS = 60_000;
const NAME = /^(\d+)-(\d*)-([0-9a-f]{8})-[0-9a-f]{8}$/;

function readProc(read: () => string): string {
  try {
    return read();
  } catch {
    return '';
  }
}

/** A process id means something only on its own machine, and in its own container. */
const machine = (): string =>
  createHash('sha1')
    .update(hostname() + readProc(() => readlinkSync('/proc/self/ns/pid')))
    .digest('hex')
    .slice(0, 8);

/** Empty where there is no /proc. The start time tells a process from a later one with the same id. */
function statusOf(pid: number): { state: string; start: string } {
  const stat = readProc(() => readFileSync(`/proc/${pid}/stat`, 'latin1'));
  const fields = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
  return { state: fields[0] ?? '', start: fields[19] ?? '' };
}

const nameFor = (pid: number, start: string): string =>
  [pid, start, machine(), randomBytes(4).toString('hex')].join('-');

export const ownName = (): string => nameFor(process.pid, statusOf(process.pid).start);
export const ownerlessName = (): string => nameFor(0, '');
export const isJournalName = (name: string): boolean => NAME.test(name);
export const pidOf = (folder: string): number => Number.parseInt(basename(folder), 10);

export function isOwnerRunning(folder: string): boolean {
  const [, , start, where] = NAME.exec(basename(folder)) ?? [];
  const pid = pidOf(folder);
  if (pid === 0) return false;
  if (where !== machine()) return Date.now() - (statSync(folder, { throwIfNoEntry: false })?.mtimeMs ?? 0) < SILENCE_MS;
  const status = statusOf(pid);
  // A killed process keeps its id until its parent has asked how it ended.
  if (status.start !== '') return status.start === start && status.state !== 'Z';
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}
