import type { Database } from './database.js';
import { around, isMethod, type Pending, type Tap } from './driver.js';
import { NO_ORDER_BY, SQL_BASIS, takesSql } from './sql-text.js';
import { field, textOf } from './values.js';

/** From `src/query.js`. It is a promise that starts when it is first awaited. */
interface Query extends PromiseLike<unknown> {
  strings: unknown;
  args: unknown;
  handler: object;
  executed: boolean;
  tagged: boolean;
  isRaw: unknown;
  parameters?: unknown[];
  ownParsers?: unknown;
  untransformed?: unknown;
  cursorFn?: unknown;
  forEachFn?: unknown;
  resolve: (result: unknown) => void;
}

type QueryClass = new (strings: string[], values: unknown, handler: object, ...rest: object[]) => Query;

const send = ({ strings, args, handler }: Query, tap: Tap): Pending | undefined =>
  tap.send({
    sql: Array.isArray(strings) ? strings.join(' ? ') : '',
    values: args,
    dialect: 'postgresql',
    connection: handler,
  });

function tapQueryClass(queryClass: unknown, tap: Tap): void {
  // A cursor is sent only by the loop that reads it, when the line that asked is no longer known.
  for (const name of ['cursor', 'forEach'])
    around(field(queryClass, 'prototype'), name, (original, self, args) => {
      send(self as Query, tap)?.letPass();
      return original.apply(self, args);
    });
  around(field(queryClass, 'prototype'), 'handle', (original, self, args) => {
    const query = self as Query;
    const { executed, handler, resolve } = query;
    const pending = executed ? undefined : send(query, tap);
    const reread = (text: string, values: unknown): Query => {
      const options = { prepare: false };
      // The options come fifth in version 3, and fourth since.
      const other = new (queryClass as QueryClass)([text], values ?? [], handler, options, options);
      const { isRaw, ownParsers, untransformed } = query;
      Object.assign(other, { isRaw, ownParsers, untransformed });
      original.call(other);
      return other;
    };
    if (pending && !query.cursorFn && !query.forEachFn)
      query.resolve = (rows) => {
        const whole = textOf(field(field(rows, 'statement'), 'string'));
        const values = query.parameters;
        // A template may have given a type to any other value.
        const isPlain = !query.tagged || values?.every((value) => typeof value !== 'object');
        const done = (): void => resolve.call(query, rows);
        if (whole === undefined || Array.isArray(field(field(rows, 0), 'columns'))) done();
        else pending.settleThen({ rows, values, sql: whole }, isPlain ? reread : undefined, done);
      };
    return original.apply(self, args);
  });
}

function tapHandle(value: unknown, tap: Tap): void {
  const unsafe = field(field(value, '$client') ?? value, 'unsafe');
  // A query that nobody awaits is never sent.
  if (isMethod(unsafe)) tapQueryClass(field(unsafe(''), 'constructor'), tap);
}

export const postgres: Database = {
  name: 'Postgres.js',
  packages: ['postgres'],
  leavesOpen: NO_ORDER_BY,
  basis: SQL_BASIS,
  written: takesSql({ methods: 'unsafe', tags: 'sql' }),
  testedOn: 'PostgreSQL',
  driver: {
    loaded: { 'postgres/cjs/src/query.js': (exports, tap) => tapQueryClass(field(exports, 'Query'), tap) },
    made: { by: ['postgres', 'drizzle-orm/postgres-js'], see: tapHandle },
  },
};
