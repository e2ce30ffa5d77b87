import { groupBy } from '../../../multimap.js';
import { RANKS, type Entry } from '../../causes.js';
import type { Rank } from '../../finding.js';
import { plural } from '../../text.js';
import { RANK_WORDS } from '../cause-words.js';
import { markup, type Markup } from './markup.js';

const REACHES = [
  { least: 1, label: '1' },
  { least: 2, label: '2–3' },
  { least: 4, label: '4–9' },
  { least: 10, label: '10–29' },
  { least: 30, label: '30–99' },
  { least: 100, label: '100+' },
];
const SIZES = 5;

/** Names the cell of the picture that holds a cause. */
export const cellOf = ({ cause, tests, places }: Entry): string =>
  `${cause.rank}-${REACHES.findLastIndex(({ least }) => (tests.length || places.length) >= least)}`;

/** The causes by risk and reach. A table, so that it reads aloud and takes the keyboard. */
export function picture(entries: readonly Entry[]): Markup {
  const cells = groupBy(entries, cellOf);
  const most = Math.max(10, ...[...cells.values()].map(({ length }) => length));
  const bubble = (rank: Rank, column: number): Markup | undefined => {
    const count = cells.get(`${rank}-${column}`)?.length;
    if (!count) return undefined;
    const size = Math.round((SIZES - 1) * Math.sqrt((count - 1) / (most - 1)));
    const label = `${RANK_WORDS[rank].title}, reach ${REACHES[column]!.label}: ${plural(count, 'cause')}`;
    return markup`<button class="bubble size-${size}" data-cell="${rank}-${column}" aria-pressed="false" aria-label="${label}" title="${label}">${count}</button>`;
  };
  const rows = RANKS.map(
    (rank) => markup`<tr class="${rank}">
      <th scope="row">${RANK_WORDS[rank].title}</th>
      ${REACHES.map((_, column) => markup`<td>${bubble(rank, column)}</td>`)}
    </tr>`,
  );
  return markup`<table class="picture">
    <caption>Causes by risk and reach: the tests that each breaks, or else the places that rely on it. Choose a circle to filter.</caption>
    <tbody>${rows}</tbody>
    <tfoot><tr><th scope="row">Reach</th>${REACHES.map(({ label }) => markup`<th scope="col">${label}</th>`)}</tr></tfoot>
  </table>`;
}
