import { createHook } from 'node:async_hooks';
import { types } from 'node:util';
import type { Shuffler } from './shuffler.js';

// Captured now, since tests may fake it later.
const { parse } = Date;

const WRITTEN_TIME = /^'?(\d{4}-\d\d-\d\d)[ T](\d\d:\d\d:\d\d(?:\.\d+)?) ?(Z|[-+]\d\d(?::\d\d)?)?'?$/;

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
 * Knows which readings of `Date` a faster machine could have made equal: those within one test, with no sleep between
 * them. The clock itself stays true, so only the order of rows can make a test fail.
 */
export class Stamps {
  private readonly ticks = new Map<number, string>();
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

  watch(realm: typeof globalThis): void {
    const note = (time: number): number => {
      if (!this.ticks.has(time)) this.ticks.set(time, `tick ${this.shuffler.scopeCount} ${this.sleeps}`);
      return time;
    };
    const original = realm.Date;
    original.now = new Proxy(original.now, { apply: (now) => note(now()) });
    realm.Date = original.prototype.constructor = new Proxy(original, {
      construct(target, args, newTarget) {
        const date = Reflect.construct(target, args, newTarget) as Date;
        if (args.length === 0) note(date.getTime());
        return date;
      },
    });
  }

  /** A sort key as the coarser clock would have it. Any value that `Date` did not give stays as it is. */
  readonly coarsen = (cell: unknown): unknown =>
    timesIn(cell)
      .map((time) => this.ticks.get(time))
      .find(Boolean) ?? cell;
}
