import type { Database } from './database.js';
import { around, bindCallbacksOf, calledBack, isMethod, thenAfter, type Pending, type Tap } from './driver.js';
import { knownByResult, NO_ORDER_BY, SQL_BASIS, sqlIn, takesSql } from './sql-text.js';
import { field } from './values.js';

/** The rows of a result whose columns are described as in PostgreSQL's protocol. */
export const rowsOfPostgres = (result: unknown): unknown =>
  field(field(field(result, 'fields'), 0), 'dataTypeID') === undefined ? undefined : field(result, 'rows');

/** pg-cursor, also inside pg-query-stream, hands out rows in batches. Each is varied by itself. */
function tapCursor(cursor: unknown, pending: Pending): void {
  if (!isMethod(field(cursor, 'read'))) return pending.letPass();
  around(cursor, 'read', (read, self, [size, callback]) => {
    const settled = (rows: unknown): unknown => (size === 1 ? pending.letPass() : pending.settle({ rows }), rows);
    if (!isMethod(callback)) return (read.call(self, size) as Promise<unknown>).then(settled);
    return read.call(self, size, (error: unknown, rows: unknown, ...rest: unknown[]) =>
      callback(error, settled(rows), ...rest),
    );
  });
}

function tapClient(client: unknown, tap: Tap): void {
  around(field(client, 'prototype'), 'query', (original, connection, args) => {
    const [config, second] = args;
    const query = field(config, 'cursor') ?? config;
    const values = Array.isArray(second) ? second : field(query, 'values');
    const pending = tap.send({ sql: sqlIn(query) ?? '', values, dialect: 'postgresql', connection });
    if (!pending) return original.apply(connection, args);
    const callback = args.findLast(isMethod);
    if (field(config, 'submit') || (!callback && field(config, 'callback'))) {
      tapCursor(query, pending);
      return original.apply(connection, args);
    }
    const form = { rowMode: field(config, 'rowMode'), types: field(config, 'types'), binary: field(config, 'binary') };
    const reread = async (text: string, others: unknown): Promise<unknown> =>
      field(await calledBack((back) => original.call(connection, { ...form, text, values: others }, back)), 'rows');
    const settle = (result: unknown, done: () => void): void =>
      pending.settleThen({ rows: field(Array.isArray(result) ? result.at(-1) : result, 'rows'), values }, reread, done);
    if (!callback) return thenAfter(original.apply(connection, args), settle);
    const later = function (this: unknown, ...outcome: unknown[]): void {
      settle(outcome[1], () => void callback.apply(this, outcome));
    };
    return original.apply(connection, args.with(args.lastIndexOf(callback), later));
  });
}

export const pg: Database = {
  name: 'pg',
  packages: ['pg', 'pg-pool', '@neondatabase/serverless', '@vercel/postgres'],
  leavesOpen: NO_ORDER_BY,
  basis: SQL_BASIS,
  testedOn: 'PostgreSQL',
  handleName: /\b(?:pg|pool)\b|postgres/i,
  written: takesSql({ methods: 'query', tags: 'sql' }),
  driver: {
    loaded: { 'pg/lib/client.js': tapClient, 'pg-pool/index.js': (pool, tap) => bindCallbacksOf(pool, 'connect', tap) },
  },
  // `execute` and `raw` are how builders pass such a result on.
  calls: knownByResult('query execute raw', rowsOfPostgres),
};
