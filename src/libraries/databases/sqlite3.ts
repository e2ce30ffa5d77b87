import type { Database } from './database.js';
import { NO_ORDER_BY, SQL_BASIS, takesSql } from './sql-text.js';

export const sqlite3: Database = {
  name: 'sqlite3',
  packages: ['sqlite3', 'sqlite'],
  leavesOpen: NO_ORDER_BY,
  basis: SQL_BASIS,
  written: takesSql({ lists: 'all', prepared: 'all' }),
};
