import type { Database } from './database.js';
import { around, isMethod, thenAfter, type Tap } from './driver.js';
import { knownByResult, NO_ORDER_BY, SQL_BASIS, takesSql } from './sql-text.js';
import { rowsOfPostgres } from './pg.js';
import { field } from './values.js';

/** For the class and for each transaction, which has functions of its own. */
function tapQueries(owner: unknown, tap: Tap): void {
  around(owner, 'query', (original, connection, args) => {
    const [sql, values, options] = args;
    const pending = tap.send({ sql: String(sql), values, dialect: 'postgresql', connection: connection ?? owner });
    const result = original.apply(connection, args);
    const reread = async (text: string, others: unknown): Promise<unknown> =>
      field(await original.call(connection, text, others, options), 'rows');
    if (!pending) return result;
    return thenAfter(result, (answer, done) =>
      pending.settleThen({ rows: field(answer, 'rows'), values }, reread, done),
    );
  });
  around(owner, 'exec', (original, connection, args) => {
    const pending = tap.send({ sql: String(args[0]), dialect: 'postgresql', connection: connection ?? owner });
    const results = original.apply(connection, args) as Promise<unknown[]>;
    return pending ? results.then((all) => (pending.settle({ rows: field(all.at(-1), 'rows') }), all)) : results;
  });
}

function tapClass(prototype: unknown, tap: Tap): void {
  if (!isMethod(field(prototype, 'execProtocolRaw'))) return;
  tapQueries(prototype, tap);
  around(prototype, 'transaction', (original, connection, [work]) => {
    tap.send({ sql: 'begin', dialect: 'postgresql', connection });
    const tapped = (transaction: unknown): unknown => {
      tapQueries(transaction, tap);
      return (work as (transaction: unknown) => unknown)(transaction);
    };
    return original.call(connection, tap.bind(tapped));
  });
}

export const pglite: Database = {
  name: 'PGlite',
  packages: ['@electric-sql/pglite'],
  leavesOpen: NO_ORDER_BY,
  basis: SQL_BASIS,
  testedOn: 'PGlite',
  written: takesSql({ methods: 'query', tags: 'sql' }),
  driver: {
    loaded: {
      '@electric-sql/pglite/dist/index.cjs': (exports, tap) =>
        tapClass(field(field(exports, 'PGlite'), 'prototype'), tap),
    },
    made: {
      by: ['@electric-sql/pglite', 'drizzle-orm/pglite'],
      see: (value, tap) => tapClass(Object.getPrototypeOf(field(value, '$client') ?? value ?? {}), tap),
    },
  },
  calls: { ...knownByResult('query sql', rowsOfPostgres), tags: ['sql'] },
};
