import { types } from 'node:util';
import type { Method, Pending, Sent, Tap } from '../libraries/databases/driver.js';
import {
  DRIVER_FILES,
  driverMadeBy,
  HOUSEKEEPING_TABLE,
  KEEPS_HOUSE,
  OWNS_RETURNED_ROWS,
} from '../libraries/drivers.js';
import type { Statement } from '../libraries/sql/index.js';
import type { Ask, Asks } from './asks.js';
import { noteDatabase } from './repeats/outside.js';
import type { RowShuffler } from './rows.js';
import type { Shuffler } from './shuffler.js';
import type { Stamps } from './stamps.js';
import { StatementRows, type Surroundings } from './statement-rows.js';

const ONLY_READS = /^\s*select\b[^;]*;?\s*$/i;
const MAY_RETURN_ROWS = /\b(?:select|returning)\b/i;

/** Whether the order of a statement's rows is the business of the library that sent it. */
function isLibrarys({ method }: Ask, sql: string, { tables, writes, unordered }: Statement): boolean {
  if (writes) return OWNS_RETURNED_ROWS.test(method);
  // Sequelize's `sync` looks at the schema. For `separate` with a limit it joins sorted pages, and promises their order.
  const joinsPages = unordered && /^find|^reload/.test(method) && /\border by\b[^]*\bunion all\b/i.test(sql);
  return joinsPages || KEEPS_HOUSE.test(method) || tables.some((table) => HOUSEKEEPING_TABLE.test(table));
}

/** Sees the statements that reach a driver, whatever built them, and puts each down to the call that asked for it. */
export class DriverTap implements Tap {
  /** For each connection, how many statements it was sent that may have changed something. */
  private readonly changes = new WeakMap<object, number>();

  constructor(
    private readonly shuffler: Shuffler,
    private readonly asks: Asks,
    private readonly rows: RowShuffler,
    private readonly stamps: Stamps | undefined,
  ) {}

  /** A file of a driver has run. Returns what it is to export. */
  loaded(path: string, exports: unknown): unknown {
    this.asks.isFollowing = true;
    return DRIVER_FILES.get(path)!(exports, this) ?? exports;
  }

  /** The project has made something with an import from a driver. */
  made(specifier: string, value: unknown): unknown {
    this.asks.isFollowing = true;
    const see = (handle: unknown): unknown => (driverMadeBy(specifier)!.see(handle, this), handle);
    return types.isPromise(value) ? value.then(see) : see(value);
  }

  bind(callback: Method): Method {
    return this.asks.bind(callback);
  }

  send(sent: Sent): Pending | undefined {
    noteDatabase();
    const { changes, rows, shuffler } = this;
    const { connection, dialect, isPrepared } = sent;
    if (!ONLY_READS.test(sent.sql)) changes.set(connection, (changes.get(connection) ?? 0) + 1);
    const ask = this.asks.current;
    if (!ask || !MAY_RETURN_ROWS.test(sent.sql)) return undefined;
    const changesBefore = changes.get(connection);
    const judge: Surroundings['judge'] = (sql) => {
      const id = ask.writer ?? (isPrepared ? undefined : rows.writerOf(sent.sql)) ?? ask.id;
      const statement = rows.read(id, sql, dialect, !KEEPS_HOUSE.test(ask.method) && !/^sync$/.test(ask.method));
      if (!statement || isLibrarys(ask, sql, statement)) return undefined;
      rows.leaveToDriver(ask.id);
      return { id, statement };
    };
    return new StatementRows(sent, {
      shuffler,
      coarsen: this.stamps?.coarsen,
      judge,
      isUnchanged: () => changes.get(connection) === changesBefore,
      finish: (result) => rows.finish(result),
      collectionNamed: (name) => rows.collectionNamed(name),
    });
  }
}
