// Files that were not read come by the dozen, so people get one line for each kind.
import type { SideKind } from '../project/side-files.js';
import { append } from '../multimap.js';
import type { Problem, Summary } from './finding.js';
import { plural } from './text.js';

const MAX_NAMED = 3;

/** The messages of the linter and the instrumenter, each with what to say of several such files. */
const REASONS: readonly (readonly [RegExp, string])[] = [
  [/^skipped: orderproof does not read (Flow|\S+ files).*/s, 'were skipped, since orderproof does not read $1'],
  [/^does not parse.*/s, 'do not parse'],
  [/^(?:is longer|nests) .*/s, 'are too long or nest too deeply'],
  [/^cannot be read.*/s, 'cannot be read'],
];

/** None for a problem of another sort. */
export function whyUnread({ message }: Problem): string | undefined {
  const reason = message.replace(/^not shuffled, since it /, '');
  const found = REASONS.find(([pattern]) => pattern.test(reason));
  return found && reason.replace(...found);
}

export function syntaxErrorLine({ message }: Problem): number | undefined {
  const line = /^(?:not shuffled, since it )?does not parse at line (\d+)/.exec(message)?.[1];
  return line === undefined ? undefined : Number(line);
}

export const firstFew = (names: readonly string[]): string =>
  names.slice(0, MAX_NAMED).join(', ') + (names.length > MAX_NAMED ? ` and ${names.length - MAX_NAMED} more` : '');

/** The problems, with all files that went unread for one reason as one. */
export function condensed(problems: readonly Problem[]): Problem[] {
  // @ordered: as the report has sorted them
  const groups = new Map<string | Problem, Problem[]>();
  for (const problem of problems) append(groups, whyUnread(problem) ?? problem, problem);
  return [...groups].map(([why, group]) => {
    // The linter and the shuffler may both have met a file.
    const files = group.filter(({ file }, index) => file !== group[index - 1]?.file);
    if (typeof why !== 'string' || files.length === 1) return group[0]!;
    const names = files.map((problem) => [problem.file, syntaxErrorLine(problem)].filter(Boolean).join(':'));
    const advice = '--verbose lists each; "ignore" in the config accepts them';
    return { file: '', message: `${files.length} files ${why}: ${firstFew(names)} (${advice})` };
  });
}

const NOUNS: Record<SideKind, string> = {
  template: 'template',
  fixture: 'fixture',
  documentation: 'documentation file',
  generated: 'generated or vendored file',
  other: 'other file',
};

export function describeUnreadQueries(
  { unreadQueries = [], unvariedQueries = [] }: Summary,
  namesAll = false,
): string[] {
  const describe = (queries: typeof unreadQueries, reason: string): string[] => {
    const places = queries.map(({ file, line }) => `${file}:${line}`);
    const subject =
      places.length === 1
        ? '1 query was not checked, since its'
        : `${places.length} queries were not checked, since their`;
    return places.length > 0 ? [`${subject} ${reason}: ${namesAll ? places.join(', ') : firstFew(places)}`] : [];
  };
  return [
    ...describe(unreadQueries, 'SQL could not be read'),
    ...describe(unvariedQueries, 'rows come one at a time, or in a list that cannot be taken apart'),
  ];
}

export const describeUnknownLibraries = ({ unknownLibraries = [] }: Summary): string[] =>
  unknownLibraries.map(
    ({ name, kind, file }) =>
      `${file} uses ${name}, a ${kind} library that orderproof does not know, so the orders that it leaves open may be unchecked. ` +
      `Declare the functions that return them in the config, as unorderedSources: ['name']`,
  );

export const describeUnshuffled = (runners: readonly string[]): string =>
  `The tests under ${new Intl.ListFormat('en-GB').format(runners)} were not shuffled, since orderproof sees only into Node and Bun.`;

export const describeUnshuffledRunners = ({ unshuffledRunners }: Summary): string[] =>
  unshuffledRunners ? [describeUnshuffled(unshuffledRunners)] : [];

/** A sentence for each kind of file and each unknown library, and one for queries. */
export function describeNotes(summary: Summary): string[] {
  // @ordered: as the report has sorted them
  const filesByKind = new Map<SideKind, string[]>();
  for (const { kind, file } of summary.notes ?? []) append(filesByKind, kind, file);
  const aboutFiles = [...filesByKind].map(
    ([kind, files]) => `could not read ${plural(files.length, NOUNS[kind])} that no source imports: ${firstFew(files)}`,
  );
  return [
    ...aboutFiles,
    ...describeUnreadQueries(summary),
    ...describeUnknownLibraries(summary),
    ...describeUnshuffledRunners(summary),
  ];
}
