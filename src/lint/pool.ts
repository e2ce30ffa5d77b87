import { statSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { setImmediate } from 'node:timers/promises';
import { isMainThread, parentPort, Worker, workerData } from 'node:worker_threads';
import { InputError } from '../project/input-error.js';
import { Linter, type FileResult, type LinterOptions } from './linter.js';

/** A thread has to warm up, and parse shared imports again, which pays only from about this much text. */
const BYTES_WORTH_A_THREAD = 12_000_000;
/** V8's compiler and garbage collector keep a second core busy beside each thread. */
const CORES_PER_THREAD = 2;
const MAX_THREADS = 4;
/** Neighbouring files import the same modules, so each thread takes a run of them. */
const FILES_PER_TURN = 16;

interface Job {
  role: typeof ROLE;
  files: readonly string[];
  options: LinterOptions;
  /** The index of the next file that no thread has taken. */
  next: Int32Array;
}

type Share = [index: number, result: FileResult][];

/** A handler of signals runs only in a pause. */
const MILLISECONDS_BETWEEN_PAUSES = 200;
const ROLE = 'orderproof lint';

async function takeShare(linter: Linter, { files, next }: Job, onProgress?: (taken: number) => void): Promise<Share> {
  const share: Share = [];
  let pausedAt = Date.now();
  for (let start; (start = Atomics.add(next, 0, FILES_PER_TURN)) < files.length;) {
    onProgress?.(start);
    if (Date.now() - pausedAt > MILLISECONDS_BETWEEN_PAUSES) {
      await setImmediate();
      pausedAt = Date.now();
    }
    for (const [offset, file] of files.slice(start, start + FILES_PER_TURN).entries())
      share.push([start + offset, linter.resultFor(file)]);
  }
  return share;
}

/** How many threads pay. The type checker's program cannot be shared, so with types there is one. */
export function threadsFor({ types }: LinterOptions, files: readonly string[]): number {
  const most = types ? 1 : Math.min(Math.floor(availableParallelism() / CORES_PER_THREAD), MAX_THREADS);
  if (most <= 1) return 1;
  const bytes = files.reduce((sum, file) => sum + (statSync(file, { throwIfNoEntry: false })?.size ?? 0), 0);
  return Math.max(1, Math.min(most, Math.floor(bytes / BYTES_WORTH_A_THREAD)));
}

/** The results for `files`, in their order. */
export async function lintAll(
  linter: Linter,
  files: readonly string[],
  threads: number,
  onProgress?: (taken: number) => void,
): Promise<FileResult[]> {
  const job: Job = { role: ROLE, files, options: linter.options, next: new Int32Array(new SharedArrayBuffer(4)) };
  const workers = Array.from(
    { length: threads - 1 },
    () => new Worker(__filename, { workerData: job, resourceLimits: { stackSizeMb: 8 } }),
  );
  const shares = workers.map(
    (worker) =>
      new Promise<Share>((resolve, reject) => {
        worker
          .once('message', resolve)
          .once('error', (error) => reject(error.name === 'InputError' ? new InputError(error.message) : error));
      }),
  );
  try {
    const own = takeShare(linter, job, onProgress);
    return (await Promise.all([own, ...shares]))
      .flat()
      .sort(([a], [b]) => a - b)
      .map(([, result]) => result);
  } finally {
    for (const worker of workers) void worker.terminate();
  }
}

if (!isMainThread && (workerData as Job | null)?.role === ROLE) {
  const job = workerData as Job;
  void takeShare(new Linter(job.options), job).then((share) => parentPort?.postMessage(share));
}
