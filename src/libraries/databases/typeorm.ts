import type { Database } from './database.js';
import { NO_ORDER_BY, SQL_BASIS, takesSql } from './sql-text.js';

export const typeorm: Database = {
  name: 'TypeORM',
  packages: ['typeorm'],
  leavesOpen: NO_ORDER_BY,
  basis: SQL_BASIS,
  testedOn: 'PostgreSQL and SQLite',
  isOnDriver: true,
  written: takesSql({ methods: 'query', tags: 'sql' }),
};
