import { types } from 'node:util';
import type { Method, Pending, PendingSearch, Sent, Tap } from '../libraries/databases/driver.js';
import { DRIVER_FILES, driverMadeBy, isLibrarys, keepsHouse } from '../libraries/drivers.js';
import type { Asks } from './asks.js';
import { DocumentRows } from './document-rows.js';
import { MARKED, type SiteId } from './protocol.js';
import { noteDatabase } from './repeats/outside.js';
import type { RowShuffler } from './rows.js';
import type { Shuffler } from './shuffler.js';
import type { Stamps } from './stamps.js';
import { StatementRows, type Judge } from './statement-rows.js';
import type { Surroundings } from './tied-rows.js';

const ONLY_READS = /^\s*select\b[^;]*;?\s*$/i;
const MAY_RETURN_ROWS = /\b(?:select|returning)\b/i;

/** Sees the statements that reach a driver, whatever built them, and puts each down to the call that asked for it. */
export class DriverTap implements Tap {
  /** For each connection, how many statements it was sent that may have changed something. */
  private readonly changes = new WeakMap<object, number>();
  private readonly unvaried = new Set<SiteId>();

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

  change(connection: object): void {
    this.changes.set(connection, (this.changes.get(connection) ?? 0) + 1);
  }

  send(sent: Sent): Pending | undefined {
    noteDatabase();
    const { rows } = this;
    const { connection, dialect, isPrepared } = sent;
    if (!ONLY_READS.test(sent.sql)) {
      this.change(connection);
      this.stamps?.noteWrite(sent);
    }
    const ask = this.asks.current;
    if (!ask || !MAY_RETURN_ROWS.test(sent.sql)) return undefined;
    // Now, since another line may have written the same text by the time of the answer.
    const writer = ask.writer ?? (isPrepared ? undefined : rows.writerOf(sent.sql));
    const id = ask.id.startsWith(MARKED) ? ask.id : rows.blamed(ask.id, writer);
    const judge: Judge = (sql) => {
      // `sync` is how ORMs look at the schema, and how some drivers run any query.
      const statement = rows.read(id, sql, dialect, !keepsHouse(ask.method) && ask.method !== 'sync');
      if (!statement || isLibrarys(ask.method, sql, statement)) return undefined;
      rows.leaveToDriver(ask.id);
      return { id, statement };
    };
    return new StatementRows(sent, judge, this.surroundingsOf(connection));
  }

  search(store: object): PendingSearch | undefined {
    noteDatabase();
    const ask = this.asks.current;
    return ask && !keepsHouse(ask.method) ? new DocumentRows(ask.id, this.surroundingsOf(store)) : undefined;
  }

  private surroundingsOf(connection: object): Surroundings {
    const { changes, rows, shuffler, unvaried } = this;
    const changesBefore = changes.get(connection);
    return {
      shuffler,
      coarsen: this.stamps?.coarsen,
      isUnchanged: () => changes.get(connection) === changesBefore,
      finish: (result) => rows.finish(result),
      collectionNamed: (name) => rows.collectionNamed(name),
      noteUnvaried(site) {
        if (!unvaried.has(site)) shuffler.send({ type: 'unvaried-query', site });
        unvaried.add(site);
      },
    };
  }
}
