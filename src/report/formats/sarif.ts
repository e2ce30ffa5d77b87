import { CHECKS } from '../../analysis/checks/index.js';
import type { Place } from '../../analysis/order.js';
import { VERSION } from '../../version.js';
import type { Finding, Report } from '../finding.js';
import { formatJson } from './json.js';
import { detailsOf } from './details.js';

type FromTop = (file: string) => string;

const DESCRIPTIONS = new Map<string, string>([
  ...CHECKS.map(({ name, description }) => [name, description] as const),
  ['order-dependent-test', 'A test fails when an order that nobody chose is changed'],
  ['test-order-dependence', 'A test fails when the tests of its file run in another order'],
]);

const locationOf = ({ file, line, column }: Place, fromTop: FromTop): object => ({
  physicalLocation: {
    artifactLocation: { uri: fromTop(file).split('/').map(encodeURIComponent).join('/'), uriBaseId: '%SRCROOT%' },
    region: { startLine: line, startColumn: column },
  },
});

/** SARIF reads square brackets in a message as links, and `{0}` as a placeholder. */
const messageOf = (text: string): object => ({ text: text.replace(/[\\[\]]/g, '\\$&').replace(/\{\d+\}/g, '{$&}') });

function resultOf(finding: Finding, occurrence: number, fromTop: FromTop): object {
  const { rule, risk, status, origin, source, fingerprint, uses = [] } = finding;
  const related = [
    { ...locationOf(origin, fromTop), message: messageOf(`The order arises here, from ${source}.`) },
    ...uses.map((use) => ({ ...locationOf(use, fromTop), message: messageOf(use.message) })),
  ];
  return {
    ruleId: rule,
    level: status === 'confirmed' || risk === 'unspecified' ? 'error' : 'warning',
    message: messageOf(detailsOf(finding)),
    locations: [locationOf(finding, fromTop)],
    relatedLocations: related.map((location, index) => ({ id: index + 1, ...location })),
    partialFingerprints: { 'orderproof/v1': `${fingerprint}:${occurrence}` },
    properties: { risk, status },
  };
}

export function formatSarif({ findings, problems }: Report, fromTop: FromTop): string {
  const rules = [...new Set(findings.map(({ rule }) => rule))]
    .sort()
    .map((id) => ({ id, shortDescription: { text: DESCRIPTIONS.get(id) } }));
  const notifications = problems.map(({ file, message }) => ({
    level: 'error',
    message: messageOf(file ? `${file}: ${message}` : message),
  }));
  // Code scanning takes results with one fingerprint for one result.
  const seen = new Map<string, number>();
  const results = findings.map((finding) => {
    const key = `${finding.file}\0${finding.rule}\0${finding.fingerprint}`;
    seen.set(key, (seen.get(key) ?? 0) + 1);
    return resultOf(finding, seen.get(key)!, fromTop);
  });
  return formatJson({
    $schema: 'https://json.schemastore.org/sarif-2.1.0.json',
    version: '2.1.0',
    runs: [
      {
        tool: { driver: { name: 'orderproof', version: VERSION, rules } },
        invocations: [{ executionSuccessful: problems.length === 0, toolExecutionNotifications: notifications }],
        columnKind: 'utf16CodeUnits',
        results,
      },
    ],
  });
}
