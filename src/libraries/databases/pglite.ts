import type { Database } from './database.js';
import { knownByResult, NO_ORDER_BY, SQL_BASIS, takesSql } from './sql-text.js';
import { rowsOfPostgres } from './pg.js';

export const pglite: Database = {
  name: 'PGlite',
  packages: ['@electric-sql/pglite'],
  leavesOpen: NO_ORDER_BY,
  basis: SQL_BASIS,
  testedOn: 'PGlite',
  written: takesSql({ methods: 'query', tags: 'sql' }),
  calls: { ...knownByResult('query sql', rowsOfPostgres), tags: ['sql'] },
};
