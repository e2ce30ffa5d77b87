import type { Database } from './database.js';
import { NO_ORDER_BY, SQL_BASIS } from './sql-text.js';

export const objection: Database = {
  name: 'Objection',
  packages: ['objection'],
  leavesOpen: `${NO_ORDER_BY}; not linted`,
  basis: SQL_BASIS,
  testedOn: 'PostgreSQL',
  isOnDriver: true,
};
