import type { Database } from './database.js';
import { around, bindCallbacksOf, calledBack, isMethod, thenAfter, type Tap } from './driver.js';
import { knownByResult, NO_ORDER_BY, SQL_BASIS, sqlIn, takesSql } from './sql-text.js';
import { field } from './values.js';

/** The rows of a result whose columns are described as in PostgreSQL's protocol. */
export const rowsOfPostgres = (result: unknown): unknown =>
  field(field(field(result, 'fields'), 0), 'dataTypeID') === undefined ? undefined : field(result, 'rows');

function tapClient(client: unknown, tap: Tap): void {
  around(field(client, 'prototype'), 'query', (original, connection, args) => {
    const [config, second] = args;
    const pending = tap.send({ sql: sqlIn(config) ?? '', dialect: 'postgresql', connection });
    const callback = args.findLast(isMethod);
    // A cursor or a stream hands out its rows itself.
    if (!pending || field(config, 'submit') || (!callback && field(config, 'callback')))
      return original.apply(connection, args);
    const values = Array.isArray(second) ? second : field(config, 'values');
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
