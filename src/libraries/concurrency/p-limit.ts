import type { ConcurrencyLibrary } from './concurrency-library.js';

export const pLimit: ConcurrencyLibrary = {
  name: 'p-limit',
  packages: ['p-limit'],
  basis: 'its `index.js` starts tasks first in, first out, whenever fewer than the limit are running',
  runners: [{ functions: ['limitFunction'], work: 0, form: 'worker', limit: { argument: 1, otherwise: 1 } }],
  pool: {
    makers: [''],
    limit: { argument: 0, otherwise: 1 },
    submits: ['', 'map'],
    shape: ['activeCount', 'pendingCount'],
  },
};
