import { words } from '../library.js';
import type { ConcurrencyLibrary } from './concurrency-library.js';

const OVER_ITEMS = words(
  'each forEach eachOf forEachOf map mapValues flatMap concat filter select reject groupBy times some any every all detect find',
);

export const async: ConcurrencyLibrary = {
  name: 'async',
  packages: ['async', 'async-es'],
  basis: 'each function starts its work through `eachOf` or `eachOfLimit`; `internal/map.js` stores results by index',
  hasModules: true,
  usesCallbacks: true,
  runners: [
    { functions: [...OVER_ITEMS, 'sortBy'], work: 1, form: 'each' },
    {
      functions: OVER_ITEMS.map((name) => `${name}Limit`),
      work: 2,
      form: 'each',
      limit: { argument: 1, otherwise: 1 },
    },
    { functions: ['parallel'], work: 0, form: 'tasks' },
    { functions: ['parallelLimit'], work: 0, form: 'tasks', limit: { argument: 1, otherwise: 1 } },
    {
      functions: words('queue priorityQueue cargoQueue'),
      work: 0,
      form: 'worker',
      limit: { argument: 1, otherwise: 1 },
    },
  ],
};
