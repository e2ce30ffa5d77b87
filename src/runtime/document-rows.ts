import type { Found, PendingSearch } from '../libraries/databases/driver.js';
import { QUERY } from '../libraries/sources.js';
import { BEYOND, MAX_END } from '../libraries/sql/reread.js';
import type { SiteId } from './protocol.js';
import { isWanted, shuffleTies, type Surroundings } from './tied-rows.js';
import { placedIn, rankingBy, tiedPlaces, type Ranking } from './ties.js';

/** Gives the documents of one search in another order that the store could have chosen. */
export class DocumentRows implements PendingSearch {
  constructor(
    private readonly id: SiteId,
    private readonly around: Surroundings,
  ) {}

  async settle(documents: unknown[], found: Found | undefined): Promise<void> {
    const { id, around } = this;
    around.finish(documents);
    around.shuffler.touch(id, QUERY);
    if (!found || documents.length === 0) return;
    const ranking = (await this.widerRanking(documents, found)) ?? this.rankingOf(documents, found);
    if (tiedPlaces(ranking, documents.length).length === 0) return;
    if (found.sortKeys.length === 0 && (await found.isOrdered())) return;
    shuffleTies(around, { id, sortKeys: found.sortKeys }, documents, ranking);
  }

  letPass(): void {
    this.around.noteUnvaried(this.id);
  }

  private rankingOf(documents: readonly unknown[], { keysOf }: Found): Ranking {
    return rankingBy(documents, Array.from(documents, keysOf), this.around.coarsen);
  }

  private async widerRanking(documents: readonly unknown[], found: Found): Promise<Ranking | undefined> {
    const { page } = found;
    const end = (page?.offset ?? 0) + documents.length;
    if (!page || end > MAX_END || !isWanted(this.around, this.id) || !this.around.isUnchanged()) return undefined;
    const wider = await page.reread(end + BEYOND).catch(() => undefined);
    // A write on another of the client's connections may have overtaken the second read.
    return wider && this.around.isUnchanged()
      ? placedIn(this.rankingOf(wider, found), documents, page.offset)
      : undefined;
  }
}
