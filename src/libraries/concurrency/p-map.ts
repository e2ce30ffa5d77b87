import { words } from '../library.js';
import type { ConcurrencyLibrary } from './concurrency-library.js';

export const pMap: ConcurrencyLibrary = {
  name: 'p-map',
  packages: ['p-map'],
  basis: 'its `index.js` starts up to `concurrency` mappers, by default all, and stores each result by its index',
  runners: [
    {
      functions: ['', ...words('pMapIterable pMapSettled pMapKeyed pMapSettledKeyed')],
      work: 1,
      form: 'each',
      limit: { argument: 2, otherwise: Infinity },
    },
  ],
};
