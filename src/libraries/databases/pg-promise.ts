import type { Database } from './database.js';
import { NO_ORDER_BY, SQL_BASIS, takesSql } from './sql-text.js';

export const pgPromise: Database = {
  name: 'pg-promise',
  packages: ['pg-promise'],
  leavesOpen: NO_ORDER_BY,
  basis: SQL_BASIS,
  testedOn: 'PostgreSQL',
  isOnDriver: true,
  written: takesSql({ methods: 'query any many manyOrNone' }),
};
