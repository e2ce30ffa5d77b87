// What SQL statements and searches for documents have in common, once their results are in.
import { LIMITED_QUERY, QUERY, RETURNED_ROWS, tiedOn } from '../libraries/sources.js';
import { preview } from './cells.js';
import { MARKED, type SiteId } from './protocol.js';
import type { Shuffler } from './shuffler.js';
import { tiedPlaces, type Coarsen, type Ranking } from './ties.js';

/** What the rows of one read need to know of the others. */
export interface Surroundings {
  shuffler: Shuffler;
  coarsen: Coarsen;
  /** Whether nothing but reads has been sent on the connection since. */
  isUnchanged(): boolean;
  /** These rows are not to be reordered again on their way up. */
  finish(rows: object): void;
  collectionNamed(name: string): object;
  /** The site leaves an order open that cannot be varied. */
  noteUnvaried(id: SiteId): void;
}

/** Whether it is worth asking the engine for more than a result shows. */
export const isWanted = ({ shuffler }: Surroundings, id: SiteId): boolean =>
  !id.startsWith(MARKED) && (shuffler.plan.only?.includes('rows') ?? true);

/** By position: rows often hold generated ids and timestamps. */
export function shuffleTies(
  around: Surroundings,
  { id, sortKeys, writes }: { id: SiteId; sortKeys: readonly string[]; writes?: boolean },
  result: unknown[],
  ranking: Ranking,
): void {
  const { rows, ranks, start, isByClock } = ranking;
  const end = start + result.length;
  const places = tiedPlaces(ranking, result.length);
  if (places.length === 0) return;
  const isCut = places[0]! < start || places.at(-1)! >= end;
  const unsorted = writes ? RETURNED_ROWS : isCut ? LIMITED_QUERY : QUERY;
  const positions = around.shuffler.order(
    id,
    sortKeys.length > 0 ? tiedOn(sortKeys, isByClock) : unsorted,
    places.map(() => null),
    // An engine may settle ties otherwise for each page.
    isCut ? around.collectionNamed(`${id} ${start}`) : undefined,
    places.map((place) => preview(rows[place])),
    (shuffled) => shuffled.sort((a, b) => ranks[places[a]!]! - ranks[places[b]!]!),
  );
  positions?.forEach((position, index) => {
    const place = places[index]!;
    if (place >= start && place < end) result[place - start] = rows[places[position]!];
  });
}
