import { inspect, types } from 'node:util';
import { REDIS_READS } from '../libraries/queries.js';
import { QUERY, redisSource } from '../libraries/sources.js';
import { readSql } from '../libraries/sql/index.js';
import type { Source } from '../order.js';
import type { SiteId } from './protocol.js';
import { isMock } from './native.js';
import { isObject, isPlainObject } from './objects.js';
import { afterResult, afterSteps, field, override, type Change } from './results.js';
import type { Shuffler } from './shuffler.js';

type Loose = Record<PropertyKey, unknown>;
type Method = (this: unknown, ...args: unknown[]) => unknown;

const textOf = (value: unknown): string | undefined => (typeof value === 'string' ? value : undefined);

/** The SQL in a call's first argument: text, `{ text }`, `{ sql }`, or the pieces of a tagged template. */
const sqlIn = (query: unknown): string | undefined =>
  textOf(query) ?? textOf(field(query, 'text')) ?? textOf(field(query, 'sql'));

function preview(row: unknown): string {
  return isObject(row)
    ? `(${Object.keys(row)
        .slice(0, 2)
        .map((name): unknown => Object.getOwnPropertyDescriptor(row, name)?.value)
        .filter((cell) => !isObject(cell))
        .map(String)
        .join(', ')})`
    : String(row);
}

/** Shuffles the results of database reads that ask for no order. Drivers are known by what they return. */
export class RowShuffler {
  /** Wrappers and builders pass one result through several sites. Only the first may reorder it. */
  private readonly handled = new WeakSet<object>();
  private readonly sitesByText = new Map<string, SiteId>();
  private readonly unread = new Set<string>();
  private readonly redisKeys = new Map<string, object>();

  constructor(private readonly shuffler: Shuffler) {}

  /** SQL that goes to the driver through a helper is blamed on the line that wrote it. */
  noteText(id: SiteId, query: unknown): void {
    if (typeof query === 'string') this.sitesByText.set(query, id);
  }

  /** What to call `name` on in place of `receiver`. */
  receiver(id: SiteId, name: string, receiver: unknown): unknown {
    const method = field(receiver, name);
    if (typeof method !== 'function') return receiver;
    return {
      [name]: (...args: unknown[]) =>
        isMock(method)
          ? Reflect.apply(method, receiver, args)
          : this.call(id, name, receiver as Loose, method as Method, args),
    };
  }

  /** A Knex or Drizzle builder. Its SQL is read when it has run, since it may yet get an ordering. */
  builder(id: SiteId, builder: unknown): unknown {
    // A proxy may answer to any name, or throw at one that it does not know.
    const toSql = types.isProxy(builder) ? undefined : field(builder, 'toSQL');
    if (typeof toSql !== 'function' || isMock(toSql) || this.handled.has(builder as object)) return builder;
    this.handled.add(builder as object);
    // Knex tells what it sends. To compile the query again would call the callbacks in it again.
    let sent: unknown;
    const on = field(builder, 'on');
    if (typeof on === 'function') on.call(builder, 'query', (query: unknown) => (sent = query));
    const change: Change = (rows) => {
      if (Array.isArray(rows) && this.isUnordered(id, sqlIn(sent ?? toSql.call(builder))))
        this.reorder(id, QUERY, rows);
    };
    for (const name of ['all', 'execute']) {
      override(
        builder as object,
        name,
        (run) =>
          function (...args) {
            return afterResult(run.apply(this, args), change);
          },
      );
    }
    return typeof field(builder, 'then') === 'function' ? afterResult(builder, change) : builder;
  }

  private call(id: SiteId, name: string, receiver: Loose, method: Method, args: unknown[]): unknown {
    const change = this.changeFor(id, name, receiver, args);
    const callback = args.at(-1);
    if (change && typeof callback === 'function') {
      return method.call(
        receiver,
        ...args.slice(0, -1),
        function (this: unknown, error: unknown, ...results: unknown[]) {
          // mysql2 passes the rows and the fields apart, where its promise gives them as a pair.
          if (!error) change(results.length > 1 ? results : results[0]);
          return callback.call(this, error, ...results);
        },
      );
    }
    const result = method.apply(receiver, args);
    // A pipeline or a transaction returns itself, and its replies come with `exec`.
    if (result === receiver && REDIS_READS.has(name.toLowerCase())) return result;
    if (name !== 'findMany') return change ? afterResult(result, change) : result;
    return change && field(result, Symbol.toStringTag) === 'PrismaPromise'
      ? afterResult(result, change)
      : this.builder(id, result);
  }

  private changeFor(id: SiteId, name: string, receiver: Loose, [first]: unknown[]): Change | undefined {
    const whole: Change = (rows) => this.reorder(id, QUERY, rows);
    if (REDIS_READS.has(name.toLowerCase()))
      return 'sendCommand' in receiver ? (reply) => this.reorderReply(id, name, String(first), reply) : undefined;
    // Prisma orders by id when it pages.
    if (name === 'findMany')
      return ['orderBy', 'cursor', 'take', 'skip'].some((option) => field(first, option) !== undefined)
        ? undefined
        : whole;
    if (name === 'toArray') return isUnsortedCursor(receiver) ? whole : undefined;
    if (name === 'all' || name === 'iterate') {
      // better-sqlite3 and node:sqlite keep a statement's text.
      if (types.isProxy(receiver) || !this.isUnordered(id, textOf(receiver['source']) ?? textOf(receiver['sourceSQL'])))
        return undefined;
      return name === 'all' ? whole : (rows) => isObject(rows) && afterSteps(rows, whole);
    }
    const sql = Array.isArray(first) && 'raw' in first ? first.join(' ? ') : sqlIn(first);
    if (!this.isUnordered(id, sql)) return undefined;
    const site = this.sitesByText.get(sql!) ?? id;
    return (result) => {
      const isPair =
        Array.isArray(result) &&
        result.length === 2 &&
        Array.isArray(result[1]) &&
        field(result[1][0], 'columnType') !== undefined;
      this.reorder(
        site,
        QUERY,
        isPair ? result[0] : Array.isArray(field(result, 'fields')) ? field(result, 'rows') : undefined,
      );
    };
  }

  private isUnordered(id: SiteId, sql: string | undefined): boolean {
    if (sql === undefined) return false;
    const reading = readSql(sql);
    // A statement passes through wrappers, and counts only at the first.
    if (reading.status === 'unread' && !this.unread.has(sql)) {
      this.unread.add(sql);
      this.shuffler.send({ type: 'unread-query', site: this.sitesByText.get(sql) ?? id });
    }
    return reading.status === 'read' && reading.unordered;
  }

  /** The keys and the values of one hash must stay in step, so reads of one key count as one collection. */
  private reorderReply(id: SiteId, name: string, key: string, reply: unknown): void {
    const collection = this.redisKeys.get(key) ?? {};
    this.redisKeys.set(key, collection);
    const source = redisSource(name);
    if (Array.isArray(reply)) return this.reorder(id, source, reply, collection);
    const isHash = name.toLowerCase() === 'hgetall' && isObject(reply) && isPlainObject(reply);
    if (!isHash || !Object.isExtensible(reply) || this.handled.has(reply)) return;
    this.handled.add(reply);
    const entries = Object.entries(reply);
    this.reorder(id, source, entries, collection);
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
    const original: unknown[] = [...rows];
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

function isUnsortedCursor(cursor: Loose): boolean {
  if (types.isProxy(cursor) || cursor.constructor?.name !== 'FindCursor') return false;
  const options = cursor['findOptions'];
  return (
    isObject(options) &&
    field(options, 'sort') === undefined &&
    !inspect(cursor['cursorFilter'], { depth: null }).includes("'$near")
  );
}
