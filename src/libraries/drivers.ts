// The drivers in databases/, and the calls that may end in one.
import type { Driver } from './databases/driver.js';
import { DATABASES } from './databases/index.js';
import { isAmong } from './library.js';
import type { Statement } from './sql/index.js';

const DRIVERS = DATABASES.flatMap(({ driver }) => driver ?? []);

export const DRIVER_FILES: ReadonlyMap<string, NonNullable<Driver['loaded']>[string]> = new Map(
  // @ordered: only looked up
  DRIVERS.flatMap(({ loaded = {} }) => Object.entries(loaded)),
);

/** The key in `DRIVER_FILES`, if the file has one. */
export function driverFileAt(file: string): string | undefined {
  const [, ...inPackages] = file.replaceAll('\\', '/').split('/node_modules/');
  const path = inPackages.at(-1);
  return path !== undefined && DRIVER_FILES.has(path) ? path : undefined;
}

/** The driver whose handles a function from this import may return. */
export const driverMadeBy = (specifier: string): Driver['made'] =>
  DRIVERS.find(({ made }) => made && isAmong(specifier, made.by))?.made;

/** With none of these installed, no call of a project ends in a driver that is tapped. */
export const DRIVER_PACKAGES: readonly string[] = DATABASES.filter(({ driver, isOnDriver }) => driver ?? isOnDriver)
  .flatMap(({ packages }) => packages)
  .map((name) => name.replace('@libsql/*', '@libsql/client'))
  .filter((name) => !/^node:|^\.|\*/.test(name));

/** Methods that may start a read, in any of the libraries. What is awaited counts under any name. */
export const MAY_ASK =
  /^(?:\$?(?:find|get|select|query|exec|fetch|load|related)(?:[A-Z]\w*)?|execute\w*|all|any|many\w*|one\w*|first|pluck|raw|unsafe|sql|iterate|step|sync|values|reload|populate|paginate|returning|groupBy|asCallback|aggregate|toArray|cursor|stream|each(?:Async)?)$/;

/** Methods within which a library reads for its own ends, and may write what it has read. */
const KEEPS_HOUSE =
  /^\$?(?:init|connect|sync(?=hronize)|migrat|runMigr|undo|latest|rollback|up$|down$|drop|clear|truncate|refreshDatabase|ensure|save|flush|persist|insert|create(?!Query)|bulk|upsert|update|patch|increment|decrement|delete|destroy|remove|soft|restore|recover|set[A-Z]|add(?!Select|Order|Group)[A-Z]|relate$|unrelate)/;

/** Of those, the ones that match returned rows with their own objects. */
const OWNS_RETURNED_ROWS = /save|flush|persist|upsert|create|Graph/i;

/** The engines' catalogues, and the tables in which libraries keep their own state. */
const HOUSEKEEPING_TABLE =
  /^(?:information_schema|pg_catalog|performance_schema|mysql)\.|(?:^|\.)(?:pg_|sqlite_|pragma_|live_query_)|(?:migrations?(?:_lock)?|SequelizeMeta|typeorm_metadata)$/i;

export const keepsHouse = (method: string): boolean => KEEPS_HOUSE.test(method);

/** Whether the order of a statement's rows is the business of the library whose method sent it. */
export function isLibrarys(method: string, sql: string, statement: Statement): boolean {
  if (statement.writes) return OWNS_RETURNED_ROWS.test(method);
  return (
    keepsHouse(method) ||
    statement.tables.some((table) => HOUSEKEEPING_TABLE.test(table)) ||
    DATABASES.some((library) => library.promisesOrder?.(method, sql, statement))
  );
}

/** Whether what a method returned is a query that runs when it is awaited, though it hides its `then`. */
export const isHiddenQuery = (method: string, value: object): boolean =>
  DATABASES.some((library) => library.hidesQuery?.(method, value));

/** Native addons that hold a database in the process. */
export const DATABASE_ADDON = /sqlite|libsql|duckdb|lmdb|level/i;
