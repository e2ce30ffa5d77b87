import type { Database } from './database.js';
import { found } from './mongodb.js';

export const mongoose: Database = {
  name: 'Mongoose',
  packages: ['mongoose'],
  leavesOpen: 'the reads of a model and `populate`, as for MongoDB; linted only with `lean()`',
  basis: 'the steps are in `lib/query.js`',
  handleName: /mongoose/i,
  testedOn: 'MongoDB',
  isOnDriver: true,
  written: { ends: [], read: (chain) => (chain.isRun && chain.last.name === 'lean' ? found(chain) : undefined) },
};
