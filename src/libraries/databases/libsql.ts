import type { Database } from './database.js';
import { NO_ORDER_BY, SQL_BASIS, takesSql } from './sql-text.js';
import { tapDatabaseClass } from './sqlite-statements.js';

export const libsql: Database = {
  name: 'libsql',
  packages: ['libsql', '@libsql/*'],
  leavesOpen: `${NO_ORDER_BY}; shuffled only on a local database`,
  basis: SQL_BASIS,
  testedOn: 'SQLite',
  written: takesSql({ methods: 'query execute', lists: 'all', tags: 'sql', prepared: 'all iterate' }),
  driver: { loaded: { 'libsql/index.js': tapDatabaseClass } },
};
