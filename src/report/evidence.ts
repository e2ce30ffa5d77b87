import { formatPlace } from '../order.js';
import { append } from '../multimap.js';
import {
  comparePlaces,
  compareTests,
  createReport,
  notesField,
  unknownLibrariesField,
  unreadQueriesField,
  unvariedQueriesField,
  type Finding,
  type Mode,
  type Problem,
  type Report,
  type Summary,
} from './finding.js';
import { joinFindings } from './join.js';
import { joinedMeantField } from './signs.js';

/** What a run has found, before it is joined and judged. Shards pass it on, so it is plain data. */
export interface Evidence {
  statics: Finding[];
  causes: Finding[];
  /** The origins that tests reached. Absent if nothing was shuffled. */
  reached?: string[];
  lintedFiles: string[];
  /** The paths that were linted whole. */
  lintedPaths: string[];
  /** The tests that ran. `file` is empty where the runner names none. */
  tests: { file: string; name: string }[];
  modes: Mode[];
  /** The tests ran in every order, with every kind of source shuffled. */
  isThorough: boolean;
  /** What the shards of one run must agree on. */
  scope: string;
  problems: Problem[];
  summary: Summary;
}

export const NO_EVIDENCE: Evidence = {
  statics: [],
  causes: [],
  lintedFiles: [],
  lintedPaths: [],
  tests: [],
  modes: [],
  isThorough: false,
  scope: '',
  problems: [],
  summary: {},
};

function mergeCauses(causes: readonly Finding[]): Finding[] {
  const byOrigin = new Map<string, Finding[]>();
  // Two shards can blame one site. What `--tests` finds lies within one file, and so within one shard.
  for (const [index, cause] of causes.entries())
    append(byOrigin, cause.rule === 'test-order-dependence' ? String(index) : formatPlace(cause.origin), cause);
  return [...byOrigin.values()].map((parts) => {
    const [lead] = parts.sort((a, b) => compareTests(a.tests[0]!, b.tests[0]!));
    const tests = new Map(parts.flatMap((part) => part.tests).map((test) => [`${test.file}\0${test.name}`, test]));
    const partners = new Map(
      parts.flatMap(({ together = [] }) => together).map((place) => [formatPlace(place), place]),
    );
    return {
      ...lead!,
      tests: [...tests.values()].sort(compareTests),
      ...joinedMeantField(parts),
      ...(partners.size > 0 && { together: [...partners.values()].sort(comparePlaces) }),
    };
  });
}

/** The evidence of a lint and a shuffle, or of several shards, as one. */
export function combine(parts: readonly Evidence[]): Evidence {
  const summary = parts.reduce<Summary>((all, part) => ({ ...all, ...part.summary }), {});
  for (const name of ['filesLinted', 'tests', 'testsCached', 'runs'] as const) {
    if (name in summary) summary[name] = parts.reduce((sum, part) => sum + (part.summary[name] ?? 0), 0);
  }
  for (const name of ['passes', 'sitesShuffled'] as const)
    if (name in summary) summary[name] = Math.max(...parts.map((part) => part.summary[name] ?? 0));
  const all = <Key extends 'statics' | 'causes' | 'lintedFiles' | 'lintedPaths' | 'tests' | 'modes' | 'problems'>(
    key: Key,
  ): Evidence[Key] => parts.flatMap((part): unknown[] => part[key]) as Evidence[Key];
  // The shuffler has the whole text of a template that the linter could not read.
  const shuffled = new Set(parts.flatMap(({ reached = [] }) => reached));
  const unreadQueries = parts.flatMap(({ reached, summary: { unreadQueries = [] } }) =>
    unreadQueries.filter((place) => reached || !shuffled.has(formatPlace(place))),
  );
  delete summary.unreadQueries;
  return {
    statics: all('statics'),
    causes: mergeCauses(all('causes')),
    ...(parts.some(({ reached }) => reached) && {
      reached: [...new Set(parts.flatMap(({ reached = [] }) => reached))].sort(),
    }),
    lintedFiles: all('lintedFiles'),
    lintedPaths: [...new Set(all('lintedPaths'))],
    tests: all('tests'),
    modes: [...new Set(all('modes'))],
    isThorough: parts.some((part) => part.isThorough),
    scope: [...new Set(parts.map((part) => part.scope))].join(' '),
    problems: all('problems'),
    summary: {
      ...summary,
      ...notesField(parts.flatMap((part) => part.summary.notes ?? [])),
      ...unreadQueriesField(unreadQueries),
      ...unvariedQueriesField(parts.flatMap((part) => part.summary.unvariedQueries ?? [])),
      ...unknownLibrariesField(parts.flatMap((part) => part.summary.unknownLibraries ?? [])),
    },
  };
}

/** Work that was cut short cannot show that no test notices an order, or that none gets to it. */
export const withoutAcquittals = (findings: readonly Finding[]): Finding[] =>
  findings.map((finding) => (finding.status === 'confirmed' ? finding : { ...finding, status: 'static' }));

export function reportOf({ statics, causes, reached, problems, summary }: Evidence): Report {
  const origins = new Set(reached);
  return createReport(
    reached ? joinFindings(statics, causes, (origin) => origins.has(origin)) : statics,
    problems,
    summary,
  );
}
