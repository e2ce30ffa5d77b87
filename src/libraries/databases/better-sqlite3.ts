import type { Database } from './database.js';
import { statements, NO_ORDER_BY, SQL_BASIS, takesSql } from './sql-text.js';

export const betterSqlite3: Database = {
  name: 'better-sqlite3',
  packages: ['better-sqlite3'],
  leavesOpen: NO_ORDER_BY,
  basis: SQL_BASIS,
  testedOn: 'SQLite',
  written: takesSql({ prepared: 'all iterate' }),
  calls: statements(/^Statement$/, 'source'),
};
