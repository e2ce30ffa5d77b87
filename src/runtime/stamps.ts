import { createHook } from 'node:async_hooks';
import { types } from 'node:util';
import type { Sent } from '../libraries/databases/driver.js';
import { holds } from '../libraries/databases/values.js';
import type { Shuffler } from './shuffler.js';

// Captured now, since tests may fake them later.
const { now, parse } = Date;

/** To the millisecond. Times with microseconds do not tie on any machine. */
const TIME = /(\d{4}-\d\d-\d\d)[ T](\d\d:\d\d:\d\d(?:\.\d{1,3})?)0* ?(Z|[-+]\d\d(?::\d\d)?)?/;
const WRITTEN_TIME = new RegExp(`^'?${TIME.source}'?$`);
const TIMES_IN_SQL = new RegExp(`${TIME.source}|\\d{13}`, 'g');
/** How many milliseconds after it was sent a statement may stamp its rows. */
const STAMPS_WITHIN = 1000;

/** The times that a cell may stand for. One with no zone may be in UTC or in local time. */
function timesIn(cell: unknown): number[] {
  if (types.isDate(cell)) return [cell.getTime()];
  if (typeof cell === 'number' || typeof cell === 'bigint') return [Number(cell)];
  if (typeof cell !== 'string') return [];
  // MySQL's sort keys are read in hexadecimal.
  if (/^(?:[2-5][\dA-F]){13,}$/.test(cell)) return timesIn(Buffer.from(cell, 'hex').toString());
  const [, day, time, zone] = WRITTEN_TIME.exec(cell) ?? [];
  if (!day) return [Number(cell)];
  return (zone ? [zone.length === 3 ? `${zone}:00` : zone] : ['Z', '']).map((end) => parse(`${day}T${time}${end}`));
}

/**
 * Knows which readings of `Date`, and stamps of a database, a faster machine could have made equal: those within one
 * test, with no sleep between them. The clock itself stays true, so only the order of rows can make a test fail.
 */
export class Stamps {
  private readonly ticks = new Map<number, string>();
  private readonly writes: { time: number; tick: string }[] = [];
  /** Times that were sent to a database, which therefore did not stamp them. */
  private readonly sent = new Set<number>();
  private sleeps = 0;

  constructor(private readonly shuffler: Shuffler) {
    const timers = new Map<number, NodeJS.Timeout>();
    createHook({
      init: (id, type, _trigger, resource) => void (type === 'Timeout' && timers.set(id, resource as NodeJS.Timeout)),
      // A timer that keeps no process alive is some library's own.
      before: (id) => void (timers.get(id)?.hasRef() && this.sleeps++),
      destroy: (id) => void timers.delete(id),
    }).enable();
  }

  private get tick(): string {
    return `tick ${this.shuffler.scopeCount} ${this.sleeps}`;
  }

  noteWrite({ sql, values }: Sent): void {
    this.writes.push({ time: now(), tick: this.tick });
    holds([values, sql.match(TIMES_IN_SQL)], (value) => {
      for (const time of timesIn(value)) this.sent.add(time);
      return false;
    });
  }

  watch(realm: typeof globalThis): void {
    const note = (time: number): number => {
      if (!this.ticks.has(time)) this.ticks.set(time, this.tick);
      return time;
    };
    const original = realm.Date;
    original.now = new Proxy(original.now, { apply: (read) => note(read()) });
    realm.Date = original.prototype.constructor = new Proxy(original, {
      construct(target, args, newTarget) {
        const date = Reflect.construct(target, args, newTarget) as Date;
        if (args.length === 0) note(date.getTime());
        return date;
      },
    });
  }

  private tickOfStamp(time: number): string | undefined {
    const write = this.writes.findLast((one) => one.time <= time);
    return write && time < write.time + STAMPS_WITHIN && time <= now() + 1 ? write.tick : undefined;
  }

  /** A sort key as the coarser clock would have it. Any value that no clock gave stays as it is. */
  readonly coarsen = (cell: unknown): unknown => {
    const times = timesIn(cell);
    const isSent = times.some((time) => this.sent.has(time));
    const stamp = isSent ? undefined : times.map((time) => this.tickOfStamp(time)).find(Boolean);
    // A `Date` does not show whether the database's stamp has microseconds.
    if (stamp) return types.isDate(cell) ? { stamp } : stamp;
    return times.map((time) => this.ticks.get(time)).find(Boolean) ?? cell;
  };
}
