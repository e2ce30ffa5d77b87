import type { Place } from '../../analysis/order.js';
import { VERSION } from '../../version.js';
import type { Finding, Report } from '../finding.js';
import { formatJson } from './json.js';
import { detailsOf } from './details.js';

const locationOf = ({ file, line, column }: Place): object => ({
  physicalLocation: {
    artifactLocation: { uri: file.split('/').map(encodeURIComponent).join('/'), uriBaseId: '%SRCROOT%' },
    region: { startLine: line, startColumn: column },
  },
});

/** SARIF reads square brackets in a message as links. */
const messageOf = (text: string): object => ({ text: text.replace(/[\\[\]]/g, '\\$&') });

function resultOf(finding: Finding, occurrence: number): object {
  const { rule, risk, status, origin, source, fingerprint, uses = [] } = finding;
  const related = [
    { ...locationOf(origin), message: messageOf(`The order arises here, from ${source}.`) },
    ...uses.map((use) => ({ ...locationOf(use), message: messageOf(use.message) })),
  ];
  return {
    ruleId: rule,
    level: status === 'confirmed' || risk === 'unspecified' ? 'error' : 'warning',
    message: messageOf(detailsOf(finding)),
    locations: [locationOf(finding)],
    relatedLocations: related.map((location, index) => ({ id: index + 1, ...location })),
    partialFingerprints: { 'orderproof/v1': `${fingerprint}:${occurrence}` },
    properties: { risk, status },
  };
}

export function formatSarif({ findings, problems }: Report): string {
  const rules = [...new Set(findings.map(({ rule }) => rule))].sort().map((id) => ({ id }));
  const notifications = problems.map(({ file, message }) => ({
    level: 'error',
    message: messageOf(file ? `${file}: ${message}` : message),
  }));
  // Code scanning takes results with one fingerprint for one result.
  const seen = new Map<string, number>();
  const results = findings.map((finding) => {
    const key = `${finding.file}\0${finding.rule}\0${finding.fingerprint}`;
    seen.set(key, (seen.get(key) ?? 0) + 1);
    return resultOf(finding, seen.get(key)!);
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
