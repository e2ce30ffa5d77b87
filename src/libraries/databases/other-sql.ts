import { words } from '../library.js';
import type { Database } from './database.js';
import { NO_ORDER_BY, SQL_BASIS, takesSql } from './sql-text.js';

/** Of these we know only that they speak SQL. One that gets more to say moves to a file of its own. */
export const otherSql: Database = {
  name: 'other SQL clients',
  packages: words(
    'mysql mariadb mssql oracledb bun bun:sqlite duckdb slonik @databases/* ' +
      '@cloudflare/workers-types @adonisjs/lucid',
  ),
  leavesOpen: NO_ORDER_BY,
  basis: SQL_BASIS,
  written: takesSql({ methods: 'query execute', lists: 'all', tags: 'sql', prepared: 'all iterate' }),
};
