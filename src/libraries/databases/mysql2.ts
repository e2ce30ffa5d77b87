import type { Database } from './database.js';
import { around, bindCallbacksOf, calledBack, isMethod, type Tap } from './driver.js';
import { knownByResult, NO_ORDER_BY, SQL_BASIS, sqlIn, takesSql } from './sql-text.js';
import { field } from './values.js';

/** Both methods return a command, which gives its rows to `onResult`. Without one it streams them. */
function tapConnection(connectionClass: unknown, tap: Tap): void {
  for (const name of ['query', 'execute'])
    around(field(connectionClass, 'prototype'), name, (original, connection, args) => {
      const given = [field(args[0], 'values'), args[1]];
      const pending = tap.send({ sql: sqlIn(args[0]) ?? '', values: given, dialect: 'mysql', connection });
      const command = original.apply(connection, args);
      const callback = field(command, 'onResult');
      if (!pending || !isMethod(callback)) return (pending?.letPass(), command);
      const options = field(command, name === 'query' ? '_queryOptions' : '_executeOptions') as object;
      // `query` has put the values into the text by now.
      const [sql, values] = name === 'query' ? [sqlIn(command), []] : [sqlIn(options), field(command, 'parameters')];
      const reread = (text: string, others: unknown): Promise<unknown> =>
        calledBack((back) => original.call(connection, { ...options, sql: text, values: others }, back));
      Reflect.set(command as object, 'onResult', function (this: unknown, ...outcome: unknown[]): void {
        const [, rows, fields] = outcome;
        const isOneResult = field(field(fields, 0), 'columnType') !== undefined;
        const done = (): void => void callback.apply(this, outcome);
        if (isOneResult && sql !== undefined) pending.settleThen({ rows, values, sql }, reread, done);
        else done();
      });
      return command;
    });
}

const tapPool = (pool: unknown, tap: Tap): void => bindCallbacksOf(pool, 'getConnection', tap);

export const mysql2: Database = {
  name: 'mysql2',
  packages: ['mysql2'],
  leavesOpen: NO_ORDER_BY,
  basis: SQL_BASIS,
  testedOn: 'MariaDB',
  handleName: /mysql/i,
  written: takesSql({ methods: 'query execute' }),
  driver: {
    loaded: {
      'mysql2/lib/base/connection.js': tapConnection,
      'mysql2/lib/base/pool.js': tapPool,
      'mysql2/lib/connection.js': tapConnection,
      'mysql2/lib/pool.js': tapPool,
    },
  },
  calls: knownByResult('query execute raw', (result) => {
    const isPair = Array.isArray(result) && result.length === 2 && Array.isArray(result[1]);
    return isPair && field(field(result[1], 0), 'columnType') !== undefined ? field(result, 0) : undefined;
  }),
};
