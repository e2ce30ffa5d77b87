import type { ConcurrencyLibrary } from './concurrency-library.js';

export const bluebird: ConcurrencyLibrary = {
  name: 'Bluebird',
  packages: ['bluebird'],
  basis: 'its `map.js` starts up to `concurrency` mappers, by default all, and stores each result by its index',
  global: 'Promise',
  runners: [{ functions: ['map', 'filter'], work: 1, form: 'each', limit: { argument: 2, otherwise: Infinity } }],
  joins: ['all', 'allSettled'],
  promiseShape: ['_bitField', '_then', 'finally'],
};
