import type { Database } from './database.js';
import { knownByResult, NO_ORDER_BY, SQL_BASIS, takesSql } from './sql-text.js';
import { field } from './values.js';

export const mysql2: Database = {
  name: 'mysql2',
  packages: ['mysql2'],
  leavesOpen: NO_ORDER_BY,
  basis: SQL_BASIS,
  testedOn: 'MariaDB',
  handleName: /mysql/i,
  written: takesSql({ methods: 'query execute' }),
  calls: knownByResult('query execute raw', (result) => {
    const isPair = Array.isArray(result) && result.length === 2 && Array.isArray(result[1]);
    return isPair && field(field(result[1], 0), 'columnType') !== undefined ? field(result, 0) : undefined;
  }),
};
