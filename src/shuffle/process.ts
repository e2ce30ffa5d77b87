import { spawnSync, type ChildProcess } from 'node:child_process';
import spawn from 'cross-spawn';
import { InputError } from '../project/input-error.js';

const MAX_KEPT_OUTPUT = 64 * 1024 * 1024;
const POLL_MILLISECONDS = 250;
/** How long the output may stay open after the command has ended, held by something it left running. */
const LINGER_MILLISECONDS = 500;

export interface ProcessOptions {
  cwd: string;
  env: NodeJS.ProcessEnv;
  /** Ends the command when it has shown no sign of life for this long. */
  silenceSeconds: number;
  /** A number that changes whenever the command gets something done. */
  progress(): number;
  signal?: AbortSignal | undefined;
}

export interface ProcessResult {
  status: number | null;
  timedOut: boolean;
  seconds: number;
  longestSilenceSeconds: number;
  stdout: string;
  stderr: string;
}

function killTree(child: ChildProcess): void {
  const { pid, exitCode, signalCode } = child;
  if (pid === undefined) return;
  if (process.platform === 'win32') {
    // Windows soon gives the id of a process that has ended to another.
    if (exitCode !== null || signalCode !== null) return;
    spawnSync('taskkill', ['/pid', String(pid), '/t', '/f'], { stdio: 'ignore' });
    // Where that is missing or refuses, the wait for the command must still end.
    child.kill('SIGKILL');
    return;
  }
  try {
    process.kill(-pid, 'SIGKILL');
  } catch {
    // Everything in the group has ended already.
  }
}

/** Runs a command to its end, and leaves none of its processes behind. One lone word with spaces is a shell line. */
export function runProcess(command: readonly string[], options: ProcessOptions): Promise<ProcessResult> {
  const [program = '', ...args] = command;
  const { cwd, signal } = options;
  signal?.throwIfAborted();
  const child = spawn(program, args, {
    cwd,
    env: options.env,
    shell: args.length === 0 && /\s/.test(program),
    stdio: ['ignore', 'pipe', 'pipe'],
    detached: process.platform !== 'win32',
  });
  const result: ProcessResult = {
    status: null,
    timedOut: false,
    seconds: 0,
    longestSilenceSeconds: 0,
    stdout: '',
    stderr: '',
  };
  const started = Date.now();
  let lastSign = started;
  for (const stream of ['stdout', 'stderr'] as const) {
    child[stream]?.setEncoding('utf8').on('data', (text: string) => {
      if (result[stream].length < MAX_KEPT_OUTPUT) result[stream] += text;
      lastSign = Date.now();
    });
  }
  const kill = (): void => killTree(child);
  let lastProgress = 0;
  const watchdog = setInterval(() => {
    const progress = options.progress();
    if (progress !== lastProgress) [lastProgress, lastSign] = [progress, Date.now()];
    result.longestSilenceSeconds = Math.max(result.longestSilenceSeconds, (Date.now() - lastSign) / 1000);
    result.timedOut = result.longestSilenceSeconds > options.silenceSeconds;
    if (result.timedOut) kill();
  }, POLL_MILLISECONDS);
  signal?.addEventListener('abort', kill);
  process.once('exit', kill);

  return new Promise<ProcessResult>((resolve, reject) => {
    const finish = (): void => (signal?.aborted ? reject(signal.reason as Error) : resolve(result));
    child.on('error', (error: NodeJS.ErrnoException) => {
      reject(
        new InputError(
          `cannot run \`${program}\`: ${error.code === 'ENOENT' ? 'command not found (name another after --, as in `orderproof -- npm test`)' : error.message}`,
        ),
      );
    });
    child.on('exit', (status) => {
      result.status = status;
      result.seconds = (Date.now() - started) / 1000;
      kill();
      setTimeout(finish, LINGER_MILLISECONDS).unref();
    });
    child.on('close', finish);
  }).finally(() => {
    clearInterval(watchdog);
    signal?.removeEventListener('abort', kill);
    process.off('exit', kill);
    child.stdout?.destroy();
    child.stderr?.destroy();
  });
}
