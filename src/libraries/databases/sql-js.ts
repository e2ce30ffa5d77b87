import { words } from '../library.js';
import type { Database } from './database.js';
import { around, isMethod, type Method, type Tap } from './driver.js';
import { NO_ORDER_BY, SQL_BASIS } from './sql-text.js';
import { field } from './values.js';

type Statement = Record<'bind' | 'step' | 'get' | 'free', Method>;

const EXACT = { useBigInt: true };

function rowsOf(statement: object, { step, get }: Pick<Statement, 'step' | 'get'>): unknown[][] {
  const rows: unknown[][] = [];
  while (step.call(statement)) rows.push(get.call(statement, null, EXACT) as unknown[]);
  return rows;
}

/** A statement gives its rows step by step, so the first step reads them all. `getAsObject` goes through `get`. */
function tapStatement(statement: Statement, sql: string, connection: object, prepare: Method, tap: Tap): void {
  const { step, get } = statement;
  let values: unknown;
  let ahead: unknown[][] | undefined;
  let row: unknown[] | undefined;
  let isRunning = false;
  const reread = (text: string, others: unknown): unknown => {
    const other = prepare.call(connection, text, others) as Statement;
    try {
      return rowsOf(other, other);
    } finally {
      other.free();
    }
  };
  for (const name of words('bind reset free'))
    around(statement, name, (original, self, args) => {
      const result = original.apply(self, args);
      [ahead, row, isRunning] = [undefined, undefined, false];
      values = args[0];
      return result;
    });
  around(statement, 'step', (original, self) => {
    const pending = isRunning ? undefined : tap.send({ sql, values, dialect: 'sqlite', connection, isPrepared: true });
    if (pending) pending.settle({ rows: (ahead = rowsOf(self, { step, get })), values }, reread);
    row = ahead?.shift();
    isRunning = ahead ? row !== undefined : (original.call(self) as boolean);
    if (!isRunning) ahead = undefined;
    return isRunning;
  });
  around(statement, 'get', (original, self, [parameters, config]) => {
    if (parameters !== undefined && parameters !== null && statement.bind(parameters)) statement.step();
    if (!row) return original.call(self, null, config);
    return row.map((cell) => (typeof cell === 'bigint' && !field(config, 'useBigInt') ? Number(cell) : cell));
  });
}

function tapEngine(engine: unknown, tap: Tap): void {
  const prototype = field(field(engine, 'Database'), 'prototype');
  around(prototype, 'prepare', (original, self, [sql, values]) => {
    const statement = original.call(self, sql) as Statement;
    if (typeof sql === 'string') tapStatement(statement, sql, self, original, tap);
    if (values !== undefined && values !== null) statement.bind(values);
    return statement;
  });
  around(prototype, 'exec', (original, self, args) => {
    const [sql, values, config] = args;
    const pending = tap.send({ sql: String(sql), values, dialect: 'sqlite', connection: self });
    const rowsIn = (results: unknown): unknown => field(field(results, 0), 'values');
    const results = original.apply(self, args);
    // A statement with no rows has no entry, so of several it is not known whose these are.
    if (!/;\s*\S/.test(String(sql)))
      pending?.settle({ rows: rowsIn(results), values }, (...again) => rowsIn(original.call(self, ...again, config)));
    return results;
  });
}

function tapStart(start: unknown, tap: Tap): unknown {
  if (!isMethod(start)) return undefined;
  const tapped = new Proxy(start, {
    apply(_, self, args: unknown[]) {
      const engine = start.apply(self, args) as Promise<unknown>;
      return engine.then((started) => (tapEngine(started, tap), started));
    },
  });
  if ('default' in start) start.default = tapped;
  return tapped;
}

export const sqlJs: Database = {
  name: 'sql.js',
  packages: ['sql.js'],
  leavesOpen: NO_ORDER_BY,
  basis: SQL_BASIS,
  testedOn: 'SQLite',
  driver: { loaded: { 'sql.js/dist/sql-wasm.js': tapStart, 'sql.js/dist/sql-asm.js': tapStart } },
};
