import type { ConcurrencyLibrary } from './concurrency-library.js';

export const pQueue: ConcurrencyLibrary = {
  name: 'p-queue',
  packages: ['p-queue'],
  basis: 'its `dist/index.js` starts tasks by priority, up to `concurrency` at once, by default all',
  pool: {
    makers: [''],
    limit: { argument: 0, otherwise: Infinity },
    submits: ['add', 'addAll'],
    shape: ['onIdle', 'addAll', 'pending'],
  },
};
