import type { Database } from './database.js';
import { found } from './mongodb.js';

export const mongoose: Database = {
  name: 'Mongoose',
  packages: ['mongoose'],
  leavesOpen: '`find(…).lean()`, as for MongoDB',
  basis: 'the steps are in `lib/query.js`',
  handleName: /mongoose/i,
  written: { ends: [], read: (chain) => (chain.isRun && chain.last.name === 'lean' ? found(chain) : undefined) },
};
