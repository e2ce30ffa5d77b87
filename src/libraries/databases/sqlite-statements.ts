// better-sqlite3, libsql and node:sqlite prepare and run statements alike.
import { words } from '../library.js';
import { around, type Method, type Tap } from './driver.js';
import { field } from './values.js';

/** Methods that change the form of a statement's rows, or how it takes parameters. */
const MODES = words(
  'raw pluck expand safeIntegers setReadBigInts setReturnArrays setAllowBareNamedParameters setAllowUnknownNamedParameters',
);

/** SQLite's drivers take parameters one by one, in lists, or in one object. */
export function parametersIn(args: readonly unknown[]): unknown {
  const [first] = args;
  const isNamed = args.length === 1 && Object.prototype.toString.call(first) === '[object Object]';
  return isNamed ? first : args.flat();
}

function tapStatement(statement: object, sql: string, connection: object, prepare: (sql: string) => object, tap: Tap) {
  const modes = new Map<string, unknown[]>();
  let bound: unknown[] | undefined;
  let isRunning = false;
  for (const name of MODES)
    around(statement, name, (original, self, args) => {
      modes.delete(name);
      modes.set(name, args);
      return original.apply(self, args);
    });
  around(statement, 'bind', (original, self, args) => original.apply(self, (bound = args)));
  const reread = (text: string, values: unknown): unknown => {
    const other = prepare(text) as Record<string, Method>;
    // @ordered: a later mode turns an earlier one off
    for (const [name, args] of modes) other[name]!(...args);
    const isSpread = Array.isArray(values) && 'sourceSQL' in other;
    return other['all']!(...(isSpread ? (values as unknown[]) : [values]));
  };
  for (const name of words('all get iterate run'))
    around(statement, name, (original, self, args) => {
      // libsql's `all` calls its `iterate`.
      if (isRunning) return original.apply(self, args);
      const pending = tap.send({ sql, values: bound ?? args, dialect: 'sqlite', connection, isPrepared: true });
      let result: unknown;
      try {
        isRunning = true;
        result = original.apply(self, args);
      } finally {
        isRunning = false;
      }
      if (!pending || name === 'run' || result === undefined) return result;
      if (name === 'iterate') return (pending.settleSteps(result as object), result);
      const isFirstOnly = name === 'get';
      const rows = isFirstOnly ? [result] : result;
      pending.settle({ rows, values: parametersIn(bound ?? args), isFirstOnly }, reread);
      return isFirstOnly ? field(rows, 0) : rows;
    });
}

/** Each statement gets methods of its own, since an addon's prototype outlives Jest's sandbox. */
export function tapDatabaseClass(database: unknown, tap: Tap): void {
  around(field(database, 'prototype'), 'prepare', (original, self, [sql, ...options]) => {
    const prepare = (text: unknown): object => original.call(self, text, ...options) as object;
    const statement = prepare(sql);
    if (typeof sql === 'string') tapStatement(statement, sql, self, prepare, tap);
    return statement;
  });
}
