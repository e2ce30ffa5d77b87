import type { Database } from './database.js';
import { around, calledBack, isMethod, type Sent, type Tap } from './driver.js';
import { NO_ORDER_BY, SQL_BASIS, takesSql } from './sql-text.js';
import { parametersIn } from './sqlite-statements.js';
import { field } from './values.js';

/** A prepared statement keeps its parameters out of sight, so it gets no second read. */
function tapStatement(statement: unknown, sent: Sent, tap: Tap): void {
  for (const name of ['all', 'run', 'each'])
    around(statement, name, (original, self, args) => {
      const pending = tap.send({ ...sent, values: args });
      const callback = args.at(-1);
      if (name === 'each') pending?.letPass();
      if (!pending || name !== 'all' || !isMethod(callback)) return original.apply(self, args);
      return original.call(self, ...args.slice(0, -1), function (this: unknown, ...outcome: unknown[]) {
        pending.settle({ rows: outcome[1] });
        callback.apply(this, outcome);
      });
    });
}

function tapDatabase(exports: unknown, tap: Tap): void {
  const prototype = field(field(exports, 'Database'), 'prototype');
  const all = field(prototype, 'all');
  if (!isMethod(all)) return;
  // Only these are written anew each time that the file runs. The addon's own outlive Jest's sandbox.
  for (const name of ['all', 'get', 'run', 'each'])
    around(prototype, name, (original, connection, args) => {
      const pending = tap.send({ sql: String(args[0]), values: args, dialect: 'sqlite', connection });
      const callback = args.at(-1);
      if (name === 'each') pending?.letPass();
      if (!pending || name === 'run' || name === 'each' || !isMethod(callback)) return original.apply(connection, args);
      const isFirstOnly = name === 'get';
      const values = parametersIn(args.slice(1, -1));
      const reread = (sql: string, others: unknown): Promise<unknown> =>
        calledBack((back) => all.call(connection, sql, others, back));
      return original.call(connection, ...args.slice(0, -1), function (this: unknown, ...outcome: unknown[]) {
        const [error, result] = outcome;
        if (error || result === undefined) return void callback.apply(this, outcome);
        const rows = isFirstOnly ? [result] : result;
        const done = (): void => void callback.call(this, error, isFirstOnly ? field(rows, 0) : rows);
        pending.settleThen({ rows, values, isFirstOnly }, reread, done);
      });
    });
  around(prototype, 'prepare', (original, connection, args) => {
    const statement = original.apply(connection, args);
    tapStatement(statement, { sql: String(args[0]), dialect: 'sqlite', connection, isPrepared: true }, tap);
    return statement;
  });
}

export const sqlite3: Database = {
  name: 'sqlite3',
  packages: ['sqlite3', 'sqlite'],
  leavesOpen: NO_ORDER_BY,
  basis: SQL_BASIS,
  testedOn: 'SQLite',
  written: takesSql({ lists: 'all', prepared: 'all' }),
  driver: { loaded: { 'sqlite3/lib/sqlite3.js': tapDatabase } },
};
