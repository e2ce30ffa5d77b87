import type { Database } from './database.js';
import { isMethod, type Tap } from './driver.js';
import { statements, NO_ORDER_BY, SQL_BASIS, takesSql } from './sql-text.js';
import { tapDatabaseClass } from './sqlite-statements.js';
import { field } from './values.js';

/** From version 13 the file exports a function that makes the class. */
function tapExport(exported: unknown, tap: Tap): unknown {
  if (!isMethod(exported) || field(exported.prototype, 'prepare')) return tapDatabaseClass(exported, tap);
  return (...args: unknown[]): unknown => {
    const database = exported(...args);
    tapDatabaseClass(database, tap);
    return database;
  };
}

export const betterSqlite3: Database = {
  name: 'better-sqlite3',
  packages: ['better-sqlite3'],
  leavesOpen: NO_ORDER_BY,
  basis: SQL_BASIS,
  testedOn: 'SQLite',
  written: takesSql({ prepared: 'all iterate' }),
  driver: { loaded: { 'better-sqlite3/lib/database.js': tapExport } },
  calls: statements(/^Statement$/, 'source'),
};
