// Which rows of a result could have come in one another's place.
import { isDeepStrictEqual, types } from 'node:util';
import type { SortKey } from '../libraries/sql/index.js';
import type { SecondRead } from '../libraries/sql/reread.js';
import { cellIn } from './cells.js';
import { isObject } from './objects.js';

/** Rows in a legal order, of which the result is those from `start` on. Rows that tie have the same rank. */
export interface Ranking {
  rows: unknown[];
  ranks: number[];
  start: number;
  /** Some of the ties need the coarser clock. */
  isByClock: boolean;
}

/** Makes times equal that a coarser clock would. It returns an object where only the exact value can tell. */
export type Coarsen = ((cell: unknown) => unknown) | undefined;

/** A `Date` has lost the engine's microseconds, and a large number its last digits. */
const isExact = (cell: unknown): boolean =>
  typeof cell === 'number'
    ? Math.abs(cell) <= Number.MAX_SAFE_INTEGER
    : cell !== undefined && (!isObject(cell) || types.isUint8Array(cell));

const mayTie = (a: readonly unknown[], b: readonly unknown[]): boolean =>
  a.every((cell, index) => isDeepStrictEqual(cell, b[index]));

function ranksOf(keys: readonly unknown[][]): number[] {
  let rank = 0;
  return keys.map((cells, index) =>
    index > 0 && cells.every(isExact) && mayTie(cells, keys[index - 1]!) ? rank : ++rank,
  );
}

const coarsened = (keys: unknown[][], coarsen: Coarsen): unknown[][] =>
  coarsen ? keys.map((cells) => cells.map(coarsen)) : keys;

function ranked(keys: unknown[][], coarsen: Coarsen): Pick<Ranking, 'ranks' | 'isByClock'> {
  const ranks = ranksOf(coarsened(keys, coarsen));
  return { ranks, isByClock: coarsen !== undefined && ranks.at(-1) !== ranksOf(keys).at(-1) };
}

const keysIn = (rows: readonly unknown[], sortKeys: readonly SortKey[]): unknown[][] =>
  rows.map((row) => sortKeys.map(({ column }) => cellIn(row, column)));

/** Whether rows may tie though the result does not prove it. */
export const hidesTies = (rows: readonly unknown[], sortKeys: readonly SortKey[], coarsen: Coarsen): boolean =>
  coarsened(keysIn(rows, sortKeys), coarsen).some(
    (cells, index, all) => index > 0 && !cells.every(isExact) && mayTie(cells, all[index - 1]!),
  );

/** As far as the result itself shows. With no sort key, all rows tie. */
export const rankingOf = (rows: readonly unknown[], sortKeys: readonly SortKey[], coarsen: Coarsen): Ranking =>
  rankingBy(rows, keysIn(rows, sortKeys), coarsen);

export const rankingBy = (rows: readonly unknown[], keys: unknown[][], coarsen: Coarsen): Ranking => ({
  rows: [...rows],
  ...ranked(keys, coarsen),
  start: 0,
});

/** Removes an added column, which in a list is the last. */
function take(row: unknown, name: string): unknown {
  if (Array.isArray(row)) return row.pop();
  if (!isObject(row)) return undefined;
  const cell: unknown = Reflect.get(row, name);
  Reflect.deleteProperty(row, name);
  return cell;
}

/** Of all rows of a second read. */
export function rankingOfSecond(
  wider: readonly unknown[],
  sortKeys: readonly SortKey[],
  { added }: SecondRead,
  coarsen: Coarsen,
): Ranking {
  const keys = Array.from(wider, (row) => {
    const taken = added.toReversed().map((name) => (name === undefined ? undefined : take(row, name)));
    return taken.reverse().map((cell, index) => (cell === undefined ? cellIn(row, sortKeys[index]!.column) : cell));
  });
  return rankingBy(wider, keys, coarsen);
}

/** Puts a result into the ranking of a second read. None unless that has all its rows, at places that they could have had. */
export function placedIn(
  { rows, ranks, isByClock }: Ranking,
  result: readonly unknown[],
  start: number,
): Ranking | undefined {
  // The engine may have settled ties otherwise this time.
  for (const [index, row] of result.entries()) {
    const place = start + index;
    const isTwin = (other: unknown, at: number): boolean =>
      (at < start || at >= place) && ranks[at] === ranks[place] && isDeepStrictEqual(other, row);
    const found = place < rows.length && isTwin(rows[place], place) ? place : rows.findIndex(isTwin);
    if (found < 0) return undefined;
    rows[found] = rows[place];
    rows[place] = row;
  }
  return { rows, ranks, start, isByClock };
}

/** The places of the rows that tie with one of the result, which has `length` rows. */
export const tiedPlaces = ({ ranks, start }: Ranking, length: number): number[] =>
  ranks.flatMap((rank, place) => {
    const ties = rank === ranks[place - 1] || rank === ranks[place + 1];
    return ties && rank >= ranks[start]! && rank <= ranks[start + length - 1]! ? place : [];
  });
