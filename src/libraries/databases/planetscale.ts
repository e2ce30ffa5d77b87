import type { Database } from './database.js';
import { knownByResult, NO_ORDER_BY, SQL_BASIS, takesSql } from './sql-text.js';
import { field } from './values.js';

export const planetscale: Database = {
  name: 'PlanetScale',
  packages: ['@planetscale/database'],
  leavesOpen: NO_ORDER_BY,
  basis: SQL_BASIS,
  written: takesSql({ methods: 'execute' }),
  calls: knownByResult('execute', (result) =>
    typeof field(result, 'statement') === 'string' && Array.isArray(field(result, 'fields'))
      ? field(result, 'rows')
      : undefined,
  ),
};
