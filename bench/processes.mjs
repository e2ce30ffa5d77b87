import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { delimiter, resolve } from 'node:path';

const POLL_MILLISECONDS = 100;
const LIMIT_MILLISECONDS = 30 * 60_000;

function fromProc(read) {
  try {
    return read();
  } catch {
    // The process has ended, or this is not Linux.
    return undefined;
  }
}

const megabytesOf = (pid) =>
  fromProc(() => /VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1] / 1024) ?? 0;

function descendantsOf(pid) {
  const lists = fromProc(() =>
    readdirSync(`/proc/${pid}/task`).map((task) => readFileSync(`/proc/${pid}/task/${task}/children`, 'utf8')),
  );
  return (lists?.join(' ').match(/\d+/g) ?? []).flatMap((child) => [child, ...descendantsOf(child)]);
}

/** Runs a command in a project. Memory is the peak of the resident sets: its own, its descendants', and both together. */
export async function measure(project, [program, ...args]) {
  const env = { ...process.env, PATH: resolve(project, 'node_modules/.bin') + delimiter + process.env.PATH };
  const start = performance.now();
  const child = spawn(program, args, {
    cwd: project,
    env,
    stdio: ['ignore', 'pipe', 'pipe'],
    timeout: LIMIT_MILLISECONDS,
  });
  const result = { stdout: '', stderr: '', own: 0, below: 0, all: 0 };
  for (const stream of ['stdout', 'stderr']) child[stream].on('data', (text) => (result[stream] += text));
  const poll = setInterval(() => {
    const own = megabytesOf(child.pid);
    const below = descendantsOf(child.pid).reduce((sum, pid) => sum + megabytesOf(pid), 0);
    for (const [name, value] of Object.entries({ own, below, all: own + below }))
      result[name] = Math.max(result[name], value);
  }, POLL_MILLISECONDS);
  const [status] = await once(child, 'close');
  clearInterval(poll);
  return { ...result, status, seconds: (performance.now() - start) / 1000 };
}
