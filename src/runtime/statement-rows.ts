import type { Pending, Reread, Result, Sent } from '../libraries/databases/driver.js';
import { CHILD_ROWS, QUERY } from '../libraries/sources.js';
import type { Statement } from '../libraries/sql/index.js';
import { Rereadable } from '../libraries/sql/reread.js';
import { preview } from './cells.js';
import { Lists, type Arrange } from './lists.js';
import type { SiteId } from './protocol.js';
import { afterSteps } from './results.js';
import { isWanted, shuffleTies, type Surroundings } from './tied-rows.js';
import { hidesTies, placedIn, rankingOf, rankingOfSecond } from './ties.js';

/** The site to blame and what the statement returns. None if its rows are to stay. */
export type Judge = (sql: string) => { id: SiteId; statement: Statement } | undefined;

interface Arrangement {
  /** Second reads. One that fails is not taken, since the result still shows some of its order. */
  reads: { sql: string; values: unknown; take: (rows: unknown) => void }[];
  apply(): void;
}

/** Gives the rows of one statement in another order that the engine could have chosen. */
export class StatementRows implements Pending {
  constructor(
    private readonly sent: Sent,
    private readonly judge: Judge,
    private readonly around: Surroundings,
  ) {}

  settle(result: Result, reread?: Reread<unknown>): void {
    const arrangement = this.plan(result, reread !== undefined);
    try {
      for (const { sql, values, take } of arrangement?.reads ?? []) take(reread!(sql, values));
    } catch {
      // See `reads`.
    }
    arrangement?.apply();
  }

  settleThen(result: Result, reread: Reread<PromiseLike<unknown>> | undefined, done: () => void): void {
    const arrangement = this.plan(result, reread !== undefined);
    const finish = (): void => {
      arrangement?.apply();
      done();
    };
    if (!arrangement?.reads.length) return finish();
    // All are sent at once, so that no write comes between them.
    const reads = arrangement.reads.map(async ({ sql, values, take }) => take(await reread!(sql, values)));
    void Promise.allSettled(reads).then(finish);
  }

  settleSteps(iterator: object): void {
    this.around.finish(iterator);
    afterSteps(iterator, (rows) => this.settle({ rows }));
  }

  letPass(): void {
    const { id, statement } = this.judge(this.sent.sql) ?? {};
    if (statement && ((statement.unordered && !statement.single) || statement.aggregates.length > 0))
      this.around.noteUnvaried(id!);
  }

  private plan(
    { rows, values, isFirstOnly, sql = this.sent.sql }: Result,
    canReread: boolean,
  ): Arrangement | undefined {
    const judged = this.judge(sql);
    if (!judged || !Array.isArray(rows) || Object.isFrozen(rows)) return undefined;
    const { around } = this;
    around.finish(rows);
    const { id, statement } = judged;
    const { sortKeys, unordered, writes } = statement;
    const hasOrder = unordered || sortKeys.length > 0;
    const lists = new Lists(statement.aggregates);
    const mayReread = canReread && rows.length > 0 && isWanted(around, id) && around.isUnchanged();
    const mayBeCut = isFirstOnly === true || statement.limit !== undefined || statement.offset !== undefined;
    const isUnclear = mayReread && hidesTies(rows, sortKeys, around.coarsen);
    const needsMarks = mayReread && lists.needsMarks(rows);
    const needsMore = mayReread && hasOrder && (mayBeCut || isUnclear);
    const text = needsMore || needsMarks ? Rereadable.of(sql, this.sent.dialect, statement) : undefined;
    const page = needsMore ? text?.pageFor(values) : undefined;
    const isCut = page && (isFirstOnly === true || page.offset > 0 || rows.length === page.limit);
    const second = page && (isCut === true || isUnclear) ? text!.widened(values, page.offset + rows.length) : undefined;
    const marked = needsMarks ? text?.marked() : undefined;
    let ranking = hasOrder ? rankingOf(rows, sortKeys, around.coarsen) : undefined;
    const widen = (wider: unknown): void => {
      if (!Array.isArray(wider)) return;
      ranking = placedIn(rankingOfSecond(wider, sortKeys, second!, around.coarsen), rows, page!.offset) ?? ranking;
    };
    return {
      reads: [
        ...(second ? [{ ...second, take: widen }] : []),
        ...(marked ? [{ sql: marked, values, take: (others: unknown) => lists.learnMarks(others) }] : []),
      ],
      apply: () => {
        around.shuffler.touch(id, QUERY);
        if (ranking) shuffleTies(around, { id, sortKeys: sortKeys.map((key) => key.text), writes }, rows, ranking);
        if (statement.aggregates.length > 0) this.shuffleLists(id, lists, rows);
      },
    };
  }

  /** Lists of one length get one order, so those that are built side by side stay in step. */
  private shuffleLists(id: SiteId, lists: Lists, rows: readonly unknown[]): void {
    const arrange: Arrange = (items) => {
      const keys = Array.from(items, () => null);
      const positions = this.around.shuffler.order(id, CHILD_ROWS, keys, undefined, items.map(preview));
      return positions?.map((position) => items[position]!);
    };
    for (const row of rows) if (!lists.rearrange(row, arrange)) this.around.noteUnvaried(id);
  }
}
