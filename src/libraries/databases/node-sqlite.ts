import type { Database } from './database.js';
import { statements, NO_ORDER_BY, SQL_BASIS, takesSql } from './sql-text.js';

export const nodeSqlite: Database = {
  name: 'node:sqlite',
  packages: ['node:sqlite'],
  leavesOpen: NO_ORDER_BY,
  basis: SQL_BASIS,
  testedOn: 'SQLite',
  written: takesSql({ prepared: 'all iterate' }),
  calls: statements(/^StatementSync$/, 'sourceSQL'),
};
