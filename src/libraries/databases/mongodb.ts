import { words } from '../library.js';
import { Opaque, type Chain, type Database, type Rows, type WrittenRead } from './database.js';
import { field, holds, isInstanceOf, mayHaveOption } from './values.js';

const NEAREST_FIRST = words('$near $nearSphere $geoNear $orderby');
/** With the last three, the documents come as an index or the collection has them. */
const ORDERING_OPTIONS = words('sort hint min max');
const NEUTRAL_STEPS = /^(?:limit|skip|project|select|populate|batchSize|maxTimeMS|collation|session|toArray|lean)$/;

const SORTING_STAGES = words('$sort $sortByCount $geoNear $search $vectorSearch $bucket $bucketAuto');
const NEUTRAL_STAGES = words('$match $project $addFields $set $unset $lookup $skip $limit $replaceRoot $replaceWith');

const isNearestFirst = (filter: unknown): boolean =>
  holds(filter, (value, key = '') =>
    (value instanceof Opaque ? [key, ...value.keys] : [key]).some((name) => NEAREST_FIRST.includes(name)),
  );

export const isFoundUnordered = (filter: unknown, options: unknown): boolean =>
  !isNearestFirst(filter) && !mayHaveOption(options, ORDERING_OPTIONS);

export function rowsOfPipeline(pipeline: unknown, options: unknown): Rows | undefined {
  if (!Array.isArray(pipeline) || mayHaveOption(options, ORDERING_OPTIONS)) return undefined;
  const rows = { unordered: true, single: false, narrowed: false };
  for (const stage of pipeline as unknown[]) {
    // @ordered: a stage has one key
    const [name = ''] = stage instanceof Opaque ? [] : Object.keys(stage ?? {});
    const argument = field(stage, name);
    if (SORTING_STAGES.includes(name)) rows.unordered = false;
    else if (name === '$group') {
      // Unless the key reads a field, there is one group.
      const readsField = holds(field(argument, '_id'), (key) => typeof key === 'string' && key.startsWith('$'));
      Object.assign(rows, { unordered: true, single: rows.single || !readsField });
    } else if (!NEUTRAL_STAGES.includes(name)) return undefined;
    rows.single ||= name === '$limit' && argument === 1;
    rows.narrowed ||= name === '$match';
  }
  return rows;
}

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
  leavesOpen: '`find` and `aggregate` with no sort, hint, `$near`, `$nearSphere` or `$geoNear`, through `toArray`',
  basis:
    '[`$near` sorts](https://www.mongodb.com/docs/manual/reference/operator/near/); the cursors are in `lib/cursor`',
  handleName: /mongo/i,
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
