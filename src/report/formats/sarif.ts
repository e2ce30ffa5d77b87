import { createHash } from 'node:crypto';
import { formatPlace, type Place } from '../../order.js';
import { VERSION } from '../../version.js';
import type { Finding, Problem, Report } from '../finding.js';
import { oneLine } from '../text.js';
import { formatJson } from './json.js';
import { detailsOf } from './details.js';
import { describeUnknownLibraries, describeUnreadQueries, describeUnshuffledRunners } from '../unread.js';

type FromTop = (file: string) => string;

interface Described {
  name: string;
  description: string;
}

const FOUND_BY_RUNNING: readonly Described[] = [
  { name: 'order-dependent-test', description: 'A test fails when an order that nobody chose is changed' },
  { name: 'test-order-dependence', description: 'A test fails when the tests of its file run in another order' },
];

/** GitHub rejects a file with more results, and keeps no more locations of one. */
const MAX_RESULTS = 25_000;
const MAX_RELATED = 99;

/** GitHub requires all three texts, and wants the same rules in every run. */
const descriptorsOf = (lintRules: readonly Described[]): object[] =>
  [...lintRules, ...FOUND_BY_RUNNING]
    .sort((a, b) => (a.name < b.name ? -1 : 1))
    .map((rule) => {
      const { name: id, description: text } = rule;
      const page = lintRules.includes(rule) ? `rules/${id}.md` : 'shuffler.md';
      return {
        id,
        shortDescription: { text },
        fullDescription: { text: `${text}.` },
        help: { text: `${text}. See docs/${page} in the orderproof package.` },
      };
    });

const artifactOf = (file: string, fromTop: FromTop): object => ({
  uri: fromTop(file).split('/').map(encodeURIComponent).join('/'),
  uriBaseId: '%SRCROOT%',
});

const locationOf = ({ file, line, column }: Place, fromTop: FromTop): object => ({
  physicalLocation: {
    artifactLocation: artifactOf(file, fromTop),
    region: { startLine: line, startColumn: column, endLine: line },
  },
});

/** SARIF reads square brackets in a message as links, and braces as placeholders. */
const literal = (text: string): string => text.replace(/[\\[\]]/g, '\\$&').replace(/[{}]/g, '$&$&');
const messageOf = (text: string): object => ({ text: literal(oneLine(text)) });

const isError = ({ status, risk }: Finding): boolean => status === 'confirmed' || risk === 'unspecified';

function resultOf(finding: Finding, occurrence: number, fromTop: FromTop): object {
  const { file, rule, risk, status, origin, source, fingerprint, replay, together = [], uses = [] } = finding;
  const related = [
    { place: origin, lead: 'Arises at', message: `The order arises here, from ${source}.` },
    ...together.map((place) => ({ place, lead: 'Only together with', message: 'This order must change too.' })),
    ...uses
      .filter((use) => formatPlace(use) !== formatPlace(finding))
      .map((use) => ({ place: use, lead: 'Also relied on at', message: use.message })),
  ].slice(0, MAX_RELATED);
  // GitHub shows a related location only where the message links to it.
  const links = related.map(
    ({ place, lead }, index) => `${lead} [${literal(oneLine(formatPlace(place)))}](${index + 1}).`,
  );
  const identity = createHash('sha256').update(`${file}\0${rule}\0${fingerprint}`).digest('hex').slice(0, 16);
  return {
    ruleId: rule,
    level: isError(finding) ? 'error' : 'warning',
    message: { text: [literal(detailsOf(finding)), ...links].join('\n') },
    locations: [locationOf(finding, fromTop)],
    relatedLocations: related.map(({ place, message }, index) => ({
      id: index + 1,
      ...locationOf(place, fromTop),
      message: messageOf(message),
    })),
    partialFingerprints: {
      'orderproof/v1': `${fingerprint}:${occurrence}`,
      // The only key that GitHub reads.
      primaryLocationLineHash: `${identity}:${occurrence}`,
    },
    properties: { risk, status, replay },
  };
}

export function formatSarif(
  { findings, problems, summary }: Report,
  lintRules: readonly Described[],
  fromTop: FromTop,
): string {
  const notification = (level: string, { file, message }: Problem): object => ({
    level,
    message: messageOf(file ? `${file}: ${message}` : message),
    ...(file && { locations: [{ physicalLocation: { artifactLocation: artifactOf(file, fromTop) } }] }),
  });
  const isCut = findings.length > MAX_RESULTS;
  const kept = isCut
    ? findings.toSorted((a, b) => Number(isError(b)) - Number(isError(a))).slice(0, MAX_RESULTS)
    : findings;
  const cut = `Only ${MAX_RESULTS} of ${findings.length} findings are listed, since GitHub takes no more.`;
  const notifications = [
    ...problems.map((problem) => notification('error', problem)),
    ...(isCut ? [notification('warning', { file: '', message: cut })] : []),
    ...(summary.notes ?? []).map((note) => notification('note', note)),
    ...[
      ...describeUnreadQueries(summary),
      ...describeUnknownLibraries(summary),
      ...describeUnshuffledRunners(summary),
    ].map((message) => notification('note', { file: '', message })),
  ];
  // Code scanning takes results with one fingerprint for one result.
  const seen = new Map<string, number>();
  const results = kept.map((finding) => {
    const key = `${finding.file}\0${finding.rule}\0${finding.fingerprint}`;
    seen.set(key, (seen.get(key) ?? 0) + 1);
    return resultOf(finding, seen.get(key)!, fromTop);
  });
  return formatJson({
    $schema: 'https://json.schemastore.org/sarif-2.1.0.json',
    version: '2.1.0',
    runs: [
      {
        tool: { driver: { name: 'orderproof', version: VERSION, rules: descriptorsOf(lintRules) } },
        // GitHub drops every result of an unsuccessful run. From a partial one it would take missing alerts for fixed.
        invocations: [{ executionSuccessful: !summary.partial, toolExecutionNotifications: notifications }],
        columnKind: 'utf16CodeUnits',
        results,
      },
    ],
  });
}
