import { closeSync, openSync, readFileSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { threadId } from 'node:worker_threads';
import { PLAN_FILE, RECORDS_DIRECTORY, RUN_VARIABLE, type Plan, type RunRecord } from './protocol.js';

// Captured now, since tests may mock them later.
const { stringify, parse } = JSON;
const [open, write, close] = [openSync, writeSync, closeSync];

/** A test process's end of the protocol. */
export interface Channel {
  directory: string;
  plan: Plan;
  /** Written at once, so that a crash loses nothing. */
  send: (record: RunRecord) => void;
}

let channel: Channel | undefined;

/** None outside an orderproof run, and in a process that has outlived its run. */
export function openChannel(): Channel | undefined {
  const directory = process.env[RUN_VARIABLE];
  if (channel || !directory) return channel;
  let plan: Plan;
  try {
    plan = parse(readFileSync(join(directory, PLAN_FILE), 'utf8')) as Plan;
  } catch {
    return undefined;
  }
  const file = join(directory, RECORDS_DIRECTORY, `${process.pid}-${threadId}`);
  return (channel = {
    directory,
    plan,
    send(record) {
      // Holding no descriptor keeps us out of the way of tests that count or close them.
      const descriptor = open(file, 'a');
      write(descriptor, `${stringify(record)}\n`);
      close(descriptor);
    },
  });
}
