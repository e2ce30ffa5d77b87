// What every format for people says of a cause. Nothing here is escaped yet.
import { formatPlace } from '../../order.js';
import type { Entry } from '../causes.js';
import type { BrokenTest, Rank, Sign } from '../finding.js';
import { plural } from '../text.js';

export const RANK_WORDS: Record<Rank, { title: string; meaning: string }> = {
  flaky: { title: 'Can flake today', meaning: 'nothing guarantees these orders' },
  brittle: { title: 'Brittle', meaning: 'stable today, but a refactor can change these orders' },
  meant: { title: 'Looks meant', meaning: 'the code or a test suggests that these orders are on purpose' },
  unproven: { title: 'Not borne out', meaning: 'the source relies on these orders, but no test failed' },
};

const UNPROVEN = { unconfirmed: 'shuffled, and no test noticed', unreached: 'no test got there' };

/** "Object.keys(), breaks 3 tests" */
export function describeReach({ cause: { source, status }, tests, places }: Entry): string {
  if (tests.length > 0) return `${source}, breaks ${plural(tests.length, 'test')}`;
  const why = status === 'unconfirmed' || status === 'unreached' ? `; ${UNPROVEN[status]}` : '';
  return `${source}, relied on in ${plural(places.length, 'place')}${why}`;
}

/** "5 findings at 2 origins: 3 unconfirmed (shuffled, and no test noticed), 2 unreached (no test got there)" */
export function describeUnproven(entries: readonly Entry[]): string {
  const findings = entries.flatMap((entry) => entry.findings);
  const parts = (['unconfirmed', 'unreached'] as const).flatMap((status) => {
    const { length } = findings.filter((finding) => finding.status === status);
    return length > 0 ? `${length} ${status} (${UNPROVEN[status]})` : [];
  });
  const varying = entries.filter(({ cause }) => cause.risk === 'unspecified').length;
  const risk = varying > 0 ? `. Nothing guarantees ${varying} of these orders` : '';
  return `${plural(findings.length, 'finding')} at ${plural(entries.length, 'origin')}: ${parts.join(', ')}${risk}.`;
}

export const nameOfTest = ({ file, name }: BrokenTest): string => [file, name].filter(Boolean).join(' > ');

export const describeSign = ({ sentence, place }: Sign): string => `${sentence} (${place.file}:${place.line})`;

const MAX_NAMED = 10;

const listed = (heading: string, items: readonly string[]): string[] =>
  items.length === 0
    ? []
    : [
        heading,
        ...items.slice(0, MAX_NAMED).map((item) => `  ${item}`),
        ...(items.length > MAX_NAMED ? [`  and ${items.length - MAX_NAMED} more`] : []),
      ];

/** A cause as lines of plain text, for formats that have one field for it. */
export function linesOfEntry({ cause, lead, tests, places }: Entry): string[] {
  const { passed, failed } = lead.evidence ?? {};
  return [
    lead.message,
    ...(passed && failed ? [`Passes with ${passed.join(', ')}`, `Fails with  ${failed.join(', ')}`] : []),
    ...listed(`Breaks ${plural(tests.length, 'test')}:`, tests.map(nameOfTest)),
    ...listed(`Relied on in ${plural(places.length, 'place')}:`, places.map(formatPlace)),
    ...listed('Signs that the order is meant:', cause.meant.map(describeSign)),
    ...(lead.replay ? [`Replay: ${lead.replay}`] : []),
  ];
}
