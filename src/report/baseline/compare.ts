import { append } from '../../analysis/syntax/tree-index.js';
import type { BaselineEntry, BrokenTest, Finding } from '../finding.js';

type Use = NonNullable<Finding['uses']>[number];

/** What a baseline accepts: one place in the source, or one test that leans on one cause. */
interface Claim {
  entry: BaselineEntry;
  about: Finding | Use | BrokenTest;
}

function claimsOf(finding: Finding): Claim[] {
  const place = (about: Finding | Use): Claim => ({
    entry: { file: about.file, rule: about.rule, fingerprint: about.fingerprint },
    about,
  });
  if (finding.status !== 'confirmed') return [place(finding)];
  const { origin, fingerprint, tests, uses = [] } = finding;
  const leaning = tests.map((about): Claim => ({
    entry: { file: origin.file, rule: 'cause', fingerprint, testFile: about.file, test: about.name },
    about,
  }));
  return [...leaning, ...uses.map(place)];
}

export const entriesOf = (findings: readonly Finding[]): BaselineEntry[] =>
  findings.flatMap(claimsOf).map(({ entry }) => entry);

export interface Comparison {
  /** What the baseline does not cover. A cause keeps only its new tests and uses. */
  fresh: Finding[];
  accepted: number;
  /** The entries that nothing matched. */
  unmatched: BaselineEntry[];
}

export function compareWithBaseline(findings: readonly Finding[], baseline: readonly BaselineEntry[]): Comparison {
  let open = findings.flatMap(claimsOf);
  let unmatched = [...baseline];
  // First with the context, so that of two twins the new one is reported; then without, so that code may move.
  for (const parts of [2, 1]) {
    const keyOf = ({ file, rule, fingerprint, testFile, test }: BaselineEntry): string =>
      JSON.stringify([file, rule, fingerprint.split(':', parts), testFile, test]);
    const available = new Map<string, BaselineEntry[]>();
    for (const entry of unmatched) append(available, keyOf(entry), entry);
    open = open.filter(({ entry }) => available.get(keyOf(entry))?.pop() === undefined);
    unmatched = [...available.values()].flat();
  }
  const isNew = new Set(open.map(({ about }) => about));
  const fresh = findings.flatMap((finding): Finding[] => {
    if (finding.status !== 'confirmed') return isNew.has(finding) ? [finding] : [];
    const [tests, uses] = [
      finding.tests.filter((test) => isNew.has(test)),
      (finding.uses ?? []).filter((use) => isNew.has(use)),
    ];
    if (tests.length === finding.tests.length) return [finding];
    // A new use that breaks no new test has not been confirmed by anything new.
    const { risk, origin, source } = finding;
    if (tests.length === 0) return uses.map((use) => ({ ...use, risk, status: 'unconfirmed', origin, source, tests }));
    const { file, line, column } = uses[0] ?? tests[0]?.at ?? finding;
    return [{ ...finding, file, line, column, tests, uses, replay: tests[0]?.replay ?? finding.replay! }];
  });
  return { fresh, accepted: findings.flatMap(claimsOf).length - open.length, unmatched };
}
