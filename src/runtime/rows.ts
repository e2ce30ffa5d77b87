import { types } from 'node:util';
import type { Calls, RunningRead } from '../libraries/databases/database.js';
import { textsOf } from '../libraries/databases/sql-text.js';
import { BUILDERS, driversWith } from '../libraries/queries.js';
import { QUERY, RETURNED_ROWS } from '../libraries/sources.js';
import { readSql, type Dialect, type Statement } from '../libraries/sql/index.js';
import type { Source } from '../order.js';
import type { Asks } from './asks.js';
import { preview } from './cells.js';
import type { SiteId } from './protocol.js';
import { isMock } from './native.js';
import { isObject, isPlainObject } from './objects.js';
import { afterResult, afterSteps, field, isPlainPromise, override, type Change } from './results.js';
import type { Shuffler } from './shuffler.js';

type Method = (this: unknown, ...args: unknown[]) => unknown;

/** A proxy may answer to any name, or throw at one that it does not know. */
function isOwnedBy(library: { owns?(value: object): boolean }, value: object): boolean {
  try {
    return library.owns?.(value) ?? true;
  } catch {
    return false;
  }
}

function afterRuns(builder: object, runs: readonly string[], change: Change): void {
  for (const name of runs)
    override(
      builder,
      name,
      (run) =>
        function (...args) {
          return afterResult(run.apply(this, args), change);
        },
    );
}

/**
 * Shuffles the results of database reads that ask for no order, where the project gets them. That is for what no
 * `DriverTap` sees: other stores, and SQL drivers that are bundled or remote. `libraries/databases` says which those are.
 */
export class RowShuffler {
  /** Wrappers and builders pass one result through several sites. Only the first may reorder it. */
  private readonly handled = new WeakSet<object>();
  private readonly sitesByText = new Map<string, SiteId>();
  private readonly unread = new Set<string>();
  private readonly helped = new Set<string>();
  private readonly collections = new Map<string, object>();

  private readonly leftToDriver = new Set<SiteId>();

  constructor(
    private readonly shuffler: Shuffler,
    private readonly asks: Asks,
  ) {}

  /** What this site gets has been shuffled at the driver, though a library may have copied it since. */
  leaveToDriver(id: SiteId): void {
    this.leftToDriver.add(id);
  }

  finish(result: object): void {
    this.handled.add(result);
  }

  writerOf(sql: string): SiteId | undefined {
    return this.sitesByText.get(sql);
  }

  /** The site to blame for SQL that `helper` runs. */
  blamed(helper: SiteId, writer: SiteId | undefined): SiteId {
    if (writer === undefined || writer === helper) return helper;
    const pair = `${writer}\0${helper}`;
    if (!this.helped.has(pair)) this.shuffler.send({ type: 'helper', site: writer, helper });
    this.helped.add(pair);
    return writer;
  }

  /** The result of a function in `unorderedSources`. A list is copied, since the function may keep it. */
  declared(id: SiteId, label: string, result: unknown): unknown {
    const source: Source = { kind: 'declared', label };
    const shuffled = (list: unknown): unknown => {
      if (!Array.isArray(list) || this.handled.has(list)) return list;
      const copy = Object.assign(list.slice(), list);
      this.reorder(id, source, copy);
      return copy.every((item, index) => Object.is(item, list[index])) ? list : copy;
    };
    if (isPlainPromise(result)) return result.then(shuffled);
    return Array.isArray(result) ? shuffled(result) : afterResult(result, (list) => this.reorder(id, source, list));
  }

  /** SQL that goes to the driver through a helper is blamed on the line that wrote it. */
  noteText(id: SiteId, query: unknown): void {
    for (const text of textsOf(query)) this.sitesByText.set(text, id);
  }

  /** What to call `name` on in place of `receiver`. */
  receiver(id: SiteId, name: string, receiver: unknown): unknown {
    const drivers = isObject(receiver) ? driversWith(name).filter((calls) => isOwnedBy(calls, receiver)) : [];
    if (drivers.length === 0) return receiver;
    const method = field(receiver, name);
    if (typeof method !== 'function') return receiver;
    return {
      [name]: (...args: unknown[]): unknown =>
        isMock(method)
          ? Reflect.apply(method, receiver, args)
          : this.call(id, this.readsOf(id, drivers, receiver as object, name, args), receiver, method as Method, args),
    };
  }

  /** A builder's SQL is read when it has run, since it may yet get an ordering. */
  builder(id: SiteId, builder: unknown): unknown {
    if (!isObject(builder) || types.isProxy(builder) || this.handled.has(builder)) return builder;
    const library = BUILDERS.find((builders) => isOwnedBy(builders, builder));
    if (!library) return builder;
    this.handled.add(builder);
    const sql = library.watch(builder);
    const change: Change = (rows) => {
      if (!Array.isArray(rows)) return;
      const statement = this.leftToDriver.has(id) ? undefined : this.read(id, sql());
      if (statement?.unordered) this.reorder(id, statement.writes ? RETURNED_ROWS : QUERY, rows);
      else this.handled.add(rows);
    };
    if (this.asks.isFollowing) this.asks.claim(builder, { id, method: '' }, ['then', ...library.runs]);
    afterRuns(builder, library.runs, change);
    return typeof field(builder, 'then') === 'function' ? afterResult(builder, change) : builder;
  }

  private readsOf(id: SiteId, drivers: Calls[], receiver: object, name: string, args: unknown[]): RunningRead[] {
    const reads = drivers.flatMap((calls) => calls.read(receiver, { name, args }) ?? []);
    const text = reads.find((read) => 'rowsIn' in read && read.sql !== undefined)?.sql;
    const ask = this.asks.current;
    if (ask?.id === id && text !== undefined) ask.writer = this.writerOf(text);
    return reads.filter(({ sql }) => sql === undefined || this.read(id, sql)?.unordered);
  }

  private call(id: SiteId, reads: RunningRead[], receiver: unknown, method: Method, args: unknown[]): unknown {
    const change: Change = (result) => reads.forEach((read) => this.reorderResult(id, read, result));
    const callback = args.at(-1);
    if (reads.length > 0 && typeof callback === 'function') {
      return method.call(
        receiver,
        ...args.slice(0, -1),
        function (this: unknown, error: unknown, ...results: unknown[]) {
          // A callback gets apart what a promise gives as a list.
          if (!error) change(results.length > 1 ? results : results[0]);
          return (callback as (...args: unknown[]) => unknown).call(this, error, ...results);
        },
      );
    }
    const result = method.apply(receiver, args);
    return reads.some((read) => read.returns?.(result) ?? true) ? afterResult(result, change) : result;
  }

  private reorderResult(id: SiteId, read: RunningRead, result: unknown): void {
    const { sql, source = this.read(id, sql)?.writes ? RETURNED_ROWS : QUERY } = read;
    const rows = read.rowsIn ? read.rowsIn(result) : result;
    if (!isObject(rows) || this.handled.has(rows)) return;
    if (this.leftToDriver.has(id)) return this.finish(rows);
    const site = this.blamed(id, read.rowsIn && sql !== undefined ? this.writerOf(sql) : undefined);
    const collection = read.collection === undefined ? undefined : this.collectionNamed(read.collection);
    const reorder = (list: unknown): void => this.reorder(site, source, list, collection);
    if (read.as === 'steps') afterSteps(rows, reorder);
    else if (read.as === 'fields' && !Array.isArray(rows)) this.reorderFields(rows, reorder);
    else reorder(rows);
  }

  collectionNamed(name: string): object {
    if (!this.collections.has(name)) this.collections.set(name, {});
    return this.collections.get(name)!;
  }

  /** None for SQL that returns no rows, or cannot be read. The summary names the latter, if it `counts`. */
  read(id: SiteId, sql: string | undefined, dialect?: Dialect, counts = true): Statement | undefined {
    if (sql === undefined) return undefined;
    const reading = readSql(sql, dialect);
    // A statement passes through wrappers, and counts only at the first.
    if (reading.status === 'unread' && counts && !this.unread.has(sql)) {
      this.unread.add(sql);
      this.shuffler.send({ type: 'unread-query', site: this.sitesByText.get(sql) ?? id });
    }
    return reading.status === 'read' ? reading : undefined;
  }

  private reorderFields(reply: object, reorder: Change): void {
    if (!isPlainObject(reply) || !Object.isExtensible(reply) || this.handled.has(reply)) return;
    this.handled.add(reply);
    const entries = Object.entries(reply);
    reorder(entries);
    for (const [fieldName] of entries) {
      const descriptor = Object.getOwnPropertyDescriptor(reply, fieldName)!;
      if (Reflect.deleteProperty(reply, fieldName)) Object.defineProperty(reply, fieldName, descriptor);
    }
    this.shuffler.pin(reply);
  }

  /** In place, and by position: rows often hold generated ids and timestamps. */
  private reorder(id: SiteId, source: Source, rows: unknown, collection?: object): void {
    if (!Array.isArray(rows) || Object.isFrozen(rows) || this.handled.has(rows)) return;
    this.handled.add(rows);
    if (this.leftToDriver.has(id)) return;
    const original = [...(rows as unknown[])];
    const positions = this.shuffler.order(
      id,
      source,
      original.map(() => null),
      collection,
      original.map(preview),
    );
    positions?.forEach((position, index) => (rows[index] = original[position]));
  }
}
