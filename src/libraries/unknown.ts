// Packages that leave an order open, and have no description here. A clean result must not seem to cover them.
import { words } from './library.js';

export type LibraryKind = 'concurrency';

export const UNKNOWN_LIBRARIES: Record<LibraryKind, readonly string[]> = {
  concurrency: words(
    'p-all p-filter p-props p-settle p-times p-throttle p-ratelimit fastq queue better-queue promise-queue promise-limit ' +
      'throat bottleneck neo-async async-sema tiny-async-pool es6-promise-pool @supercharge/promise-pool ' +
      'run-parallel run-parallel-limit q when piscina tinypool workerpool bull bullmq bee-queue',
  ),
};
