import type { Database } from './database.js';
import { knownByResult, NO_ORDER_BY, SQL_BASIS, takesSql } from './sql-text.js';
import { field } from './values.js';

/** The rows of a result whose columns are described as in PostgreSQL's protocol. */
export const rowsOfPostgres = (result: unknown): unknown =>
  field(field(field(result, 'fields'), 0), 'dataTypeID') === undefined ? undefined : field(result, 'rows');

export const pg: Database = {
  name: 'pg',
  packages: ['pg', 'pg-pool', '@neondatabase/serverless', '@vercel/postgres'],
  leavesOpen: NO_ORDER_BY,
  basis: SQL_BASIS,
  testedOn: 'PostgreSQL',
  handleName: /\b(?:pg|pool)\b|postgres/i,
  written: takesSql({ methods: 'query', tags: 'sql' }),
  // `execute` and `raw` are how builders pass such a result on.
  calls: knownByResult('query execute raw', rowsOfPostgres),
};
