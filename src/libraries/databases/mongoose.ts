import type { Database } from './database.js';
import { found, isFoundUnordered, rowsOfPipeline } from './mongodb.js';
import { field, isInstanceOf } from './values.js';

/** Asked when a query has run, since later steps and the schema's hooks may sort it. */
function isUnordered(query: unknown): boolean {
  const [pipeline, options] = [field(query, '_pipeline'), field(query, 'options')];
  if (pipeline) return rowsOfPipeline(pipeline, options)?.unordered ?? false;
  return field(query, 'op') === 'find' && isFoundUnordered(field(query, '_conditions'), options);
}

export const mongoose: Database = {
  name: 'Mongoose',
  packages: ['mongoose'],
  leavesOpen: '`find` and `aggregate` of a model, as for MongoDB; linted only with `lean()`',
  basis: 'the steps are in `lib/query.js`',
  handleName: /mongoose/i,
  written: { ends: [], read: (chain) => (chain.isRun && chain.last.name === 'lean' ? found(chain) : undefined) },
  calls: {
    methods: ['find', 'aggregate'],
    owns: (model) => typeof model === 'function' && typeof field(model, 'modelName') === 'string',
    read() {
      let query: unknown;
      return {
        returns(result) {
          query = result;
          return isInstanceOf(result ?? {}, /^(?:Query|Aggregate)$/);
        },
        runs: ['exec'],
        rowsIn: (rows) => (isUnordered(query) ? rows : undefined),
      };
    },
  },
};
