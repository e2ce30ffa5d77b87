import type { Pending, Reread, Result, Sent } from '../libraries/databases/driver.js';
import { CHILD_ROWS, LIMITED_QUERY, QUERY, RETURNED_ROWS, tiedOn } from '../libraries/sources.js';
import type { Statement } from '../libraries/sql/index.js';
import { Rereadable, type SecondRead } from '../libraries/sql/reread.js';
import type { Source } from '../order.js';
import { itemsOfJson, placeIn, preview } from './cells.js';
import { MARKED, type SiteId } from './protocol.js';
import { afterSteps } from './results.js';
import type { Shuffler } from './shuffler.js';
import { hidesTies, rankingOf, widerRanking, type Coarsen, type Ranking } from './ties.js';

/** What the rows of one statement need to know of the others. */
export interface Surroundings {
  shuffler: Shuffler;
  coarsen: Coarsen;
  /** The site to blame and what the statement returns. None if its rows are to stay. */
  judge(sql: string): { id: SiteId; statement: Statement } | undefined;
  /** Whether nothing but reads has been sent on the connection since. */
  isUnchanged(): boolean;
  /** These rows are not to be reordered again on their way up. */
  finish(rows: object): void;
  collectionNamed(name: string): object;
}

interface Arrangement {
  second?: SecondRead | undefined;
  /** Takes the rows of the second read, if there was one and it worked. */
  apply(wider?: unknown): void;
}

const JOINS_TEXT = /^(?:string_agg|group_concat)$/;

/** Gives the rows of one statement in another order that the engine could have chosen. */
export class StatementRows implements Pending {
  constructor(
    private readonly sent: Sent,
    private readonly around: Surroundings,
  ) {}

  settle(result: Result, reread?: Reread<unknown>): void {
    const arrangement = this.plan(result, reread !== undefined);
    let wider: unknown;
    try {
      wider = arrangement?.second && reread!(arrangement.second.sql, arrangement.second.values);
    } catch {
      // The result still shows some of its ties.
    }
    arrangement?.apply(wider);
  }

  settleThen(result: Result, reread: Reread<PromiseLike<unknown>> | undefined, done: () => void): void {
    const arrangement = this.plan(result, reread !== undefined);
    const finish = (wider?: unknown): void => {
      arrangement?.apply(wider);
      done();
    };
    const second = arrangement?.second;
    if (!second) return finish();
    new Promise((resolve) => resolve(reread!(second.sql, second.values))).then(finish, () => finish());
  }

  settleSteps(iterator: object): void {
    this.around.finish(iterator);
    afterSteps(iterator, (rows) => this.settle({ rows }));
  }

  private plan(
    { rows, values, isFirstOnly, sql = this.sent.sql }: Result,
    canReread: boolean,
  ): Arrangement | undefined {
    const judged = this.around.judge(sql);
    if (!judged || !Array.isArray(rows) || Object.isFrozen(rows)) return undefined;
    this.around.finish(rows);
    const { id, statement } = judged;
    const { sortKeys, unordered } = statement;
    const { shuffler, coarsen } = this.around;
    const hasOrder = unordered || sortKeys.length > 0;
    const isWanted = hasOrder && !id.startsWith(MARKED) && (shuffler.plan.only?.includes('rows') ?? true);
    const mayBeCut = isFirstOnly === true || statement.limit !== undefined || statement.offset !== undefined;
    const isUnclear = isWanted && hidesTies(rows, sortKeys, coarsen);
    const mayReread = canReread && isWanted && rows.length > 0 && (mayBeCut || isUnclear) && this.around.isUnchanged();
    const text = mayReread ? Rereadable.of(sql, this.sent.dialect, statement) : undefined;
    const page = text?.pageFor(values);
    const isCut = page && (isFirstOnly === true || page.offset > 0 || rows.length === page.limit);
    const second = page && (isCut === true || isUnclear) ? text!.widened(values, page.offset + rows.length) : undefined;
    return {
      second,
      apply: (wider) => {
        shuffler.touch(id, QUERY);
        const widened = second && widerRanking(rows, page!.offset, sortKeys, second, wider, coarsen);
        if (hasOrder) this.shuffleTies(id, statement, rows, widened ?? rankingOf(rows, sortKeys, coarsen));
        this.shuffleLists(id, statement, rows);
      },
    };
  }

  /** By position: rows often hold generated ids and timestamps. */
  private shuffleTies(id: SiteId, statement: Statement, result: unknown[], ranking: Ranking): void {
    const { rows, ranks, start, isByClock } = ranking;
    const end = start + result.length;
    const places = ranks.flatMap((rank, place) => {
      const ties = rank === ranks[place - 1] || rank === ranks[place + 1];
      return ties && rank >= ranks[start]! && rank <= ranks[end - 1]! ? place : [];
    });
    if (places.length === 0) return;
    const isCut = places[0]! < start || places.at(-1)! >= end;
    const positions = this.around.shuffler.order(
      id,
      sourceOf(statement, isCut, isByClock),
      places.map(() => null),
      // An engine may settle ties otherwise for each page.
      isCut ? this.around.collectionNamed(`${id} ${start}`) : undefined,
      places.map((place) => preview(rows[place])),
      (shuffled) => shuffled.sort((a, b) => ranks[places[a]!]! - ranks[places[b]!]!),
    );
    positions?.forEach((position, index) => {
      const place = places[index]!;
      if (place >= start && place < end) result[place - start] = rows[places[position]!];
    });
  }

  /** Lists of one length get one order, so those that are built side by side stay in step. */
  private shuffleLists(id: SiteId, { aggregates }: Statement, rows: readonly unknown[]): void {
    const whole = aggregates.filter(({ name, isWholeValue }) => isWholeValue && !JOINS_TEXT.test(name));
    // A list that cannot be reordered may be in step with one that can.
    if (aggregates.some(({ name }) => JOINS_TEXT.test(name))) return;
    for (const row of whole.length > 0 ? rows : []) {
      for (const { column } of whole) {
        const place = placeIn(row, column);
        const cell: unknown = place === undefined ? undefined : Reflect.get(row as object, place);
        const items: unknown = typeof cell === 'string' ? itemsOfJson(cell) : cell;
        if (!Array.isArray(items)) continue;
        const keys = items.map(() => null);
        const positions = this.around.shuffler.order(id, CHILD_ROWS, keys, undefined, items.map(preview));
        const shuffled = positions?.map((position): unknown => items[position]);
        if (!shuffled) continue;
        if (typeof cell === 'string') Reflect.set(row as object, place!, `[${shuffled.join(',')}]`);
        else shuffled.forEach((item, index) => (items[index] = item));
      }
    }
  }
}

function sourceOf({ sortKeys, writes }: Statement, isCut: boolean, isByClock: boolean): Source {
  if (sortKeys.length > 0)
    return tiedOn(
      sortKeys.map(({ text }) => text),
      isByClock,
    );
  if (writes) return RETURNED_ROWS;
  return isCut ? LIMITED_QUERY : QUERY;
}
