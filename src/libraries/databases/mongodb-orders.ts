// What fixes the order of MongoDB's documents, in source and at run time alike.
import { words } from '../library.js';
import { Opaque, type Rows } from './database.js';
import { field, holds, mayHaveOption } from './values.js';

const NEAREST_FIRST = words('$near $nearSphere $geoNear $orderby');
/** With the last three, the documents come as an index or the collection has them. */
const ORDERING_OPTIONS = words('sort hint min max');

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
