import type { Database } from './database.js';
import { NO_ORDER_BY, SQL_BASIS, takesSql } from './sql-text.js';

export const mikroOrm: Database = {
  name: 'MikroORM',
  packages: ['@mikro-orm/core', '@mikro-orm/*'],
  leavesOpen: NO_ORDER_BY,
  basis: SQL_BASIS,
  testedOn: 'PostgreSQL',
  isOnDriver: true,
  written: takesSql({ methods: 'query execute', lists: 'all', tags: 'sql', prepared: 'all iterate' }),
};
