import { relativePath } from '../project/paths.js';
import { hashText } from '../hash/seeded-order.js';
import type { Channel } from '../runtime/channel.js';
import type { Plan } from '../runtime/protocol.js';
import type { Shuffler } from '../runtime/shuffler.js';

/** A runner that is no Node program. A shim of its name on the `PATH` hands its test runs to a script of ours. */
export interface NativeRunner {
  program: string;
  subcommand: string;
  /** The script, which gets the real program and its arguments. */
  launcher(): string;
  /** Its summary, which shows a run that has passed the shim by. */
  prints: RegExp;
}

/**
 * Connects one test runner. The user's command runs as it is, with `connect.ts` in every Node process that it
 * starts; the adapter that recognises a process adds its hooks there. So scripts and wrappers need no parsing.
 */
export interface Adapter {
  name: string;
  /** Older releases lack what the adapter hooks into. */
  oldestMajor?: number;
  /** What runs it in a project with no test script. The first word is also the name of its package. */
  command?: [string, ...string[]];
  /** Other packages that show that a project uses it. */
  packages?: readonly string[];
  native?: NativeRunner;
  /** It can run the tests of a file in another order. */
  reordersTests?: boolean;
  /** But only where it gives each file a process of its own. */
  reordersOnlyLanes?: boolean;
  /** It reports the end of every test file, so that one without has hung or crashed. */
  reportsFileEnds?: boolean;
  /** Whether this process, whose main script has this real path, is the runner. */
  recognises(script: string): boolean;
  /** Called before the runner starts. Makes it report each test on the channel. */
  attach?(channel: Channel, script: string): void;
  /** Called in each process below the runner, which may be the one that goes on as the runner. */
  resume?(channel: Channel, script: string): void;
  /** Called in each process and thread below the runner, once it has a runtime. */
  joinWorker?(shuffler: Shuffler): void;
  /** Called in every process that may turn out to be the runner. If it does, `takeCharge` gets a file of its package. */
  prepare?(channel: Channel, takeCharge: (runnerFile: string) => void): void;
  /** The same where that costs more: called only in a program that is no runner and no package manager or the like. */
  watchProgram?(channel: Channel, takeCharge: (runnerFile: string) => void, script: string): void;
  /** What NODE_OPTIONS must gain for it to start, going by the error of a run in which it did not. */
  optionsToMend?(errorOutput: string): string | undefined;
  /** The scripts of its workers. One that no recognised runner started shows tests that we cannot see. */
  workers?: RegExp;
  /** The scripts of a runner that loads tests by its own means, and so needs no hooks in Node's loaders. */
  ownLoader?: RegExp;
}

/** For a runner with no sharding of its own. A file's shard follows from its path, so other files never move it. */
export const isInShard = ({ shard, root }: Plan, file: string): boolean =>
  !shard || hashText(0, relativePath(root, file)) % shard.total === shard.index - 1;

/** Asked last, about a file that would otherwise run, since its tests then count as if they had. */
export function skipsAsCached({ plan, send }: Channel, file: string): boolean {
  const isCached = !plan.files && plan.cached?.includes(file) === true;
  if (isCached) send({ type: 'cached', lane: file });
  return isCached;
}

/** Which test files to run. A change that may reach a set-up file affects every test. */
export function selectionOf({ files, unaffected }: Plan, setupFiles: readonly string[]): (file: string) => boolean {
  const listed = new Set(files ?? unaffected);
  if (files) return (file) => listed.has(file);
  const isSetupAffected = setupFiles.some((file) => !listed.has(file) && !file.includes('node_modules'));
  return (file) => isSetupAffected || !listed.has(file);
}
