import type { Database } from './database.js';
import { statements, NO_ORDER_BY, SQL_BASIS, takesSql } from './sql-text.js';
import { tapDatabaseClass } from './sqlite-statements.js';

export const betterSqlite3: Database = {
  name: 'better-sqlite3',
  packages: ['better-sqlite3'],
  leavesOpen: NO_ORDER_BY,
  basis: SQL_BASIS,
  testedOn: 'SQLite',
  written: takesSql({ prepared: 'all iterate' }),
  driver: { loaded: { 'better-sqlite3/lib/database.js': tapDatabaseClass } },
  calls: statements(/^Statement$/, 'source'),
};
