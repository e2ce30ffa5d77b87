import { words } from '../library.js';
import { Opaque, type Chain, type Database, type WrittenRead } from './database.js';
import { tapCollection } from './mongodb-driver.js';
import { isFoundUnordered, rowsOfPipeline } from './mongodb-orders.js';
import { field, isInstanceOf } from './values.js';

const NEUTRAL_STEPS = /^(?:limit|skip|project|select|populate|batchSize|maxTimeMS|collation|session|toArray|lean)$/;

/** The read of a chain that ends in `find(…)` and steps that leave its order alone. Mongoose has the same. */
export function found({ steps }: Chain): WrittenRead | undefined {
  const start = steps.findLastIndex(({ name }) => name === 'find');
  const after = steps.slice(start + 1);
  if (start < 0 || !after.every(({ name }) => NEUTRAL_STEPS.test(name))) return undefined;
  const [filter, ...options] = steps[start]!.args;
  // A selector, as in jQuery.
  if (typeof filter === 'string' || (filter instanceof Opaque && filter.isText)) return undefined;
  const rows = {
    unordered: isFoundUnordered(filter, options.at(-1)),
    single: (after.findLast(({ name }) => name === 'limit')?.args[0] ?? field(options.at(-1), 'limit')) === 1,
    narrowed: filter instanceof Opaque || Object.keys(filter ?? {}).length > 0,
  };
  return { rows, needs: 'dependency', ...(filter instanceof Opaque && { rivals: words('cheerio jquery cash-dom') }) };
}

export const mongodb: Database = {
  name: 'MongoDB',
  packages: ['mongodb', 'mongoose'],
  leavesOpen: '`find`, `findOne` and `aggregate` with no sort, hint, `$near`, `$nearSphere` or `$geoNear`',
  basis:
    '[`$near` sorts](https://www.mongodb.com/docs/manual/reference/operator/near/); the cursors are in `lib/cursor`',
  handleName: /mongo/i,
  testedOn: 'MongoDB',
  driver: { loaded: { 'mongodb/lib/collection.js': tapCollection } },
  written: {
    ends: ['toArray'],
    read(chain) {
      const { last, steps } = chain;
      if (last.name !== 'toArray') return undefined;
      const previous = steps.at(-2);
      if (previous?.name !== 'aggregate') return found(chain);
      const rows = rowsOfPipeline(previous.args[0], previous.args[1]);
      return rows && { rows, needs: 'dependency' };
    },
  },
  calls: {
    methods: ['toArray'],
    owns: (cursor) => isInstanceOf(cursor, /^(?:Find|Aggregation)Cursor$/),
    read(cursor) {
      const options = field(cursor, 'findOptions');
      const isUnordered = options
        ? isFoundUnordered(field(cursor, 'cursorFilter'), options)
        : rowsOfPipeline(field(cursor, 'pipeline'), field(cursor, 'aggregateOptions'))?.unordered;
      return isUnordered ? {} : undefined;
    },
  },
};
