import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { PLAN_FILE } from '../runtime/protocol.js';

const POLL_MILLISECONDS = 250;

// Captured now, since tests may mock them later.
const exists = existsSync;
const kill = process.kill.bind(process);

/** Windows has no process groups, and cannot tell whose a process is once its parent has ended. So it ends itself. */
export function endWithRun(directory: string): void {
  const plan = join(directory, PLAN_FILE);
  setInterval(() => exists(plan) || kill(process.pid, 'SIGKILL'), POLL_MILLISECONDS).unref();
}
