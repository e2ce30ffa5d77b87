// Gets between MongoDB's driver and whatever sits on top of it. From `lib/collection.js` and `lib/cursor`, versions 5 to 7.
import { types } from 'node:util';
import { words } from '../library.js';
import { around, isMethod, type Found, type Method, type Tap } from './driver.js';
import { isFoundUnordered, rowsOfPipeline } from './mongodb-orders.js';
import { field, isInstanceOf } from './values.js';

const WRITES = words(
  'insertOne insertMany bulkWrite updateOne updateMany replaceOne deleteOne deleteMany drop ' +
    'findOneAndDelete findOneAndReplace findOneAndUpdate',
);
const KEEPS_TIES = words('$match $skip $limit');

/** A write through any client counts as a change. */
const STORE = {};

/** Older versions keep under symbols what later ones keep under names. */
function partOf(cursor: object, name: string, symbol: string): unknown {
  const key = Object.getOwnPropertySymbols(cursor).findLast(({ description }) => description === symbol);
  return field(cursor, name) ?? (key && field(cursor, key));
}

/** A list sorts by one of its items, and a field that is missing may only have been projected away. */
function keyIn(document: unknown, path: string): unknown {
  const value = path
    .split('.')
    .reduce((owner, name) => (Array.isArray(owner) ? undefined : field(owner, name)), document);
  if (typeof value !== 'object' || value === null) return value;
  if (types.isDate(value)) return value.getTime();
  return isInstanceOf(value, /^ObjectId$/) ? (value as { toHexString(): string }).toHexString() : undefined;
}

/** None if the sort is by a score or by the natural order, or the documents no longer show its keys. */
function sortedBy(sort: unknown, cursor: object): Pick<Found, 'sortKeys' | 'keysOf'> | undefined {
  // @ordered: the keys of a sort rank in the order that they are given
  const keys = (types.isMap(sort) ? [...sort] : Object.entries(sort ?? {})) as [string, unknown][];
  const isMapped = Boolean(partOf(cursor, 'transform', 'transform'));
  if (keys.some(([name, direction]) => isMapped || name.startsWith('$') || typeof direction === 'object'))
    return undefined;
  const sortKeys = keys.map(([name]) => name);
  return { sortKeys, keysOf: (document) => sortKeys.map((name) => keyIn(document, name)) };
}

const orderedCollections = new WeakMap<object, Promise<boolean>>();

/** A capped collection returns documents as they were inserted, and a view may sort. */
function hasOwnOrder(collection: object): Promise<boolean> {
  if (!orderedCollections.has(collection)) {
    const options = (collection as { options(): Promise<unknown> }).options();
    const isOrdered = options.then((all) => Boolean(field(all, 'capped') ?? field(all, 'viewOn')));
    orderedCollections.set(
      collection,
      isOrdered.catch(() => true),
    );
  }
  return orderedCollections.get(collection)!;
}

/** What a cursor is known to leave open. None if it leaves nothing open. */
type Describe = (cursor: object, collection: object, documents: unknown[], find: Method) => Found | undefined;

const isById = (filter: unknown): boolean => {
  const id = keyIn(filter, '_id');
  return id !== undefined && id !== null;
};

const describeFind: Describe = (cursor, collection, documents, find) => {
  const filter = partOf(cursor, 'cursorFilter', 'filter');
  const options = { ...(partOf(cursor, 'findOptions', 'builtOptions') as Record<string, unknown>) };
  const sorted = sortedBy(options['sort'], cursor);
  if (!sorted || isById(filter) || options['explain'] || options['tailable']) return undefined;
  if (!isFoundUnordered(filter, { ...options, sort: undefined })) return undefined;
  const offset = Number(options['skip'] ?? 0);
  const isCut = offset > 0 || documents.length === Math.abs(Number(options['limit']));
  const reread = (limit: number): Promise<unknown[]> => {
    const whole = { ...options, skip: 0, limit, batchSize: limit + 1, singleBatch: false };
    return (find.call(collection, filter, whole) as { toArray(): Promise<unknown[]> }).toArray();
  };
  return { ...sorted, page: isCut ? { offset, reread } : undefined, isOrdered: () => hasOwnOrder(collection) };
};

const describeAggregate: Describe = (cursor, collection) => {
  const pipeline = partOf(cursor, 'pipeline', 'pipeline') as unknown[];
  const rows = rowsOfPipeline(pipeline, partOf(cursor, 'aggregateOptions', 'options'));
  const last = pipeline.findLast((stage) => !KEEPS_TIES.some((name) => field(stage, name) !== undefined));
  const sort = field(last, '$sort');
  const sorted = (rows?.unordered === true || sort !== undefined) && sortedBy(sort, cursor);
  return sorted && !rows?.single ? { ...sorted, isOrdered: () => hasOwnOrder(collection) } : undefined;
};

export function tapCollection(exports: unknown, tap: Tap): void {
  const prototype = field(field(exports, 'Collection'), 'prototype');
  const find = field(prototype, 'find');
  if (!isMethod(find)) return;
  /** While `findOne` begins: the cursors that it makes. */
  let ownCursors: object[] | undefined;

  const tapCursor = (cursor: object, collection: object, describe: Describe): void => {
    let opened = tap.search(STORE);
    around(cursor, 'toArray', (toArray, _, args) => {
      const pending = tap.search(STORE) ?? opened;
      // It may step through the cursor itself.
      opened = undefined;
      const result = toArray.apply(cursor, args);
      if (!pending || !types.isPromise(result)) return result;
      return (result as Promise<unknown[]>).then(async (documents) => {
        await pending.settle(documents, describe(cursor, collection, documents, find));
        return documents;
      });
    });
    around(cursor, 'next', (next, _, args) => {
      if (opened && describe(cursor, collection, [], find)?.sortKeys.length === 0) opened.letPass();
      opened = undefined;
      return next.apply(cursor, args);
    });
  };

  for (const [name, describe] of [['find', describeFind] as const, ['aggregate', describeAggregate] as const])
    around(prototype, name, (original, collection, args) => {
      const cursor = original.apply(collection, args) as object;
      if (ownCursors) ownCursors.push(cursor);
      else tapCursor(cursor, collection, describe);
      return cursor;
    });

  around(prototype, 'findOne', (findOne, collection, args) => {
    const pending = tap.search(STORE);
    const cursors: object[] = (ownCursors = []);
    let result: unknown;
    try {
      result = findOne.apply(collection, args);
    } finally {
      ownCursors = undefined;
    }
    const [cursor] = cursors;
    if (!pending || !cursor || !types.isPromise(result)) return result;
    return result.then(async (document) => {
      const documents = document === null ? [] : [document];
      await pending.settle(documents, describeFind(cursor, collection, documents, find));
      return documents[0] ?? null;
    });
  });

  for (const name of WRITES)
    around(prototype, name, (original, collection, args) => (tap.change(STORE), original.apply(collection, args)));
}
