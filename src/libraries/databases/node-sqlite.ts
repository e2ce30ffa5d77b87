import type { Database } from './database.js';
import { statements, NO_ORDER_BY, SQL_BASIS, takesSql } from './sql-text.js';
import { tapDatabaseClass } from './sqlite-statements.js';
import { isInstanceOf } from './values.js';

const isDatabase = (value: unknown): value is object =>
  typeof value === 'object' && value !== null && isInstanceOf(value, /^DatabaseSync$/);

export const nodeSqlite: Database = {
  name: 'node:sqlite',
  packages: ['node:sqlite'],
  leavesOpen: NO_ORDER_BY,
  basis: SQL_BASIS,
  testedOn: 'SQLite',
  written: takesSql({ prepared: 'all iterate' }),
  driver: {
    made: {
      by: ['sqlite', 'node:sqlite'],
      see: (handle, tap) => void (isDatabase(handle) && tapDatabaseClass(handle.constructor, tap)),
    },
  },
  calls: statements(/^StatementSync$/, 'sourceSQL'),
};
