import { formatPlace } from '../../order.js';
import { groupBy } from '../../multimap.js';
import { entriesByOrigin, type Entry } from '../causes.js';
import type { Rank, Report } from '../finding.js';
import { oneLine } from '../text.js';
import { condensed, describeNotes } from '../unread.js';
import { describeReach, describeUnproven, linesOfEntry, RANK_WORDS } from './cause-words.js';
import { describeResults, describeWork } from './summary.js';

/** A job summary may hold one megabyte. */
const MAX_LISTED = 200;

const escaped = (text: string): string =>
  oneLine(text).replace(/[\\`*_[\]<>|&#!~@$]/g, (character) => `&#${character.charCodeAt(0)};`);

/** In a fence longer than any run of backticks inside it, so that nothing in the text is markup. */
function fenced(text: string): string {
  const fence = '`'.repeat(Math.max(2, ...(text.match(/`+/g) ?? []).map(({ length }) => length)) + 1);
  return `${fence}text\n${text}\n${fence}`;
}

const section = (entry: Entry): string =>
  [
    `#### ${escaped(formatPlace(entry.cause.origin))}`,
    `${escaped(describeReach(entry))}. ${entry.lead.status}, ${entry.lead.risk}, ${entry.lead.rule}.`,
    fenced(linesOfEntry(entry).map(oneLine).join('\n')),
  ].join('\n\n');

function sections(entries: readonly Entry[], verbose: boolean): string[] {
  const isFolded = (rank: Rank): boolean => rank === 'unproven' && !verbose && entries[0]!.cause.rank !== rank;
  const shown = new Set(entries.slice(0, MAX_LISTED));
  // @ordered: the most urgent first
  return [...groupBy(entries, ({ cause }) => cause.rank)].flatMap(([rank, group]) => {
    const heading = `### ${RANK_WORDS[rank].title}: ${RANK_WORDS[rank].meaning}`;
    if (isFolded(rank)) return [heading, describeUnproven(group)];
    const listed = group.filter((entry) => shown.has(entry));
    const rest = listed.length < group.length ? [`And ${group.length - listed.length} more.`] : [];
    return [heading, ...listed.map(section), ...rest];
  });
}

export function formatMarkdown(report: Report, verbose = false): string {
  const problems = condensed(report.problems);
  const blocks = [
    '## orderproof',
    `**${describeResults(report)}** ${escaped(describeWork(report).join(' '))}`,
    ...describeNotes(report.summary).map((note) => `Note: ${escaped(note)}`),
    ...sections(entriesByOrigin(report.findings), verbose),
    ...(problems.length > 0
      ? [
          '### Problems',
          fenced(
            problems
              .slice(0, MAX_LISTED)
              .map(({ file, message }) => oneLine(file ? `${file}: ${message}` : message))
              .join('\n'),
          ),
        ]
      : []),
  ];
  return `${blocks.join('\n\n')}\n`;
}
