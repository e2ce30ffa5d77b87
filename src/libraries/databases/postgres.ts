import type { Database } from './database.js';
import { NO_ORDER_BY, SQL_BASIS, takesSql } from './sql-text.js';

export const postgres: Database = {
  name: 'Postgres.js',
  packages: ['postgres'],
  leavesOpen: NO_ORDER_BY,
  basis: SQL_BASIS,
  written: takesSql({ methods: 'unsafe', tags: 'sql' }),
};
