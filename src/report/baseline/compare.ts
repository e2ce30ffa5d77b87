import { needsCoarseClock } from '../../libraries/sources.js';
import { append } from '../../multimap.js';
import { formatPlace } from '../../order.js';
import type { BaselineEntry, BrokenTest, Finding, Mode } from '../finding.js';
import { hasLostFile } from './staleness.js';

type Use = NonNullable<Finding['uses']>[number];

/** What a baseline accepts: one place in the source, or one test that leans on one cause. */
interface Claim {
  entry: BaselineEntry;
  about: Finding | Use | BrokenTest;
}

function claimsOf(finding: Finding): Claim[] {
  const { origin, fingerprint, risk, tests, uses = [] } = finding;
  const place = (about: Finding | Use): Claim => ({
    entry: { file: about.file, rule: about.rule, fingerprint: about.fingerprint, risk },
    about,
  });
  if (finding.status !== 'confirmed') return [place(finding)];
  const leaning = tests.map((about): Claim => ({
    entry: { file: origin.file, rule: 'cause', fingerprint, risk, testFile: about.file, test: about.name },
    about,
  }));
  return [...leaning, ...uses.map(place)];
}

function withModes({ entry }: Claim, finding: Finding, modes: readonly Mode[]): BaselineEntry {
  const ofLinter = modes.filter((mode) => mode === 'strict' || mode === 'types');
  const ofShuffler: Mode[] = [
    ...(finding.rule === 'test-order-dependence' ? (['tests'] as const) : []),
    ...(needsCoarseClock({ label: finding.source }) ? (['coarse-clock'] as const) : []),
    ...modes.filter((mode) => mode.startsWith('seed:')),
    ...modes.filter((mode) => entry.file.includes(`${mode.replace('dependency:', 'node_modules/')}/`)),
  ];
  const foundWith = entry.test === undefined ? ofLinter : ofShuffler;
  return foundWith.length > 0 ? { ...entry, foundWith } : entry;
}

export const entriesOf = (findings: readonly Finding[], modes: readonly Mode[]): BaselineEntry[] =>
  findings.flatMap((finding) => claimsOf(finding).map((claim) => withModes(claim, finding, modes)));

const exactKey = ({ file, rule, fingerprint, testFile, test }: BaselineEntry): string =>
  JSON.stringify([file, rule, fingerprint, testFile, test]);
const movedKey = (entry: BaselineEntry): string =>
  exactKey({ ...entry, fingerprint: entry.fingerprint.split(':')[0]! });
const renamedKey = (entry: BaselineEntry): string => exactKey({ ...entry, file: '', testFile: '' });

/** An entry that names a helper accepts all SQL that its test sends through that helper, wherever it is written. */
function entriesForHelpers(
  { entry: claimed, about }: Claim,
  baseline: readonly BaselineEntry[],
  cwd: string,
): BaselineEntry[] {
  const helpers = ('helpers' in about && about.helpers) || [];
  return helpers.flatMap((helper) =>
    baseline.filter((entry) => {
      if (entry.test !== claimed.test) return false;
      const keyOf = hasLostFile(cwd, entry) ? renamedKey : movedKey;
      return keyOf(entry) === keyOf({ ...claimed, ...helper }) && (entry.risk ?? claimed.risk) === claimed.risk;
    }),
  );
}

/** Pairs claims with entries, one to one but for helpers. Returns the claims and the entries that are left. */
function match(
  claims: readonly Claim[],
  baseline: readonly BaselineEntry[],
  cwd: string,
): [open: Claim[], unmatched: BaselineEntry[]] {
  const unmatched = new Set(baseline);
  const used = new Set<string>();
  const round = (
    open: readonly Claim[],
    keyOf: typeof exactKey,
    mayTake: (entry: BaselineEntry) => boolean,
  ): Claim[] => {
    const available = new Map<string, BaselineEntry[]>();
    for (const entry of [...unmatched].filter(mayTake)) append(available, keyOf(entry), entry);
    return open.filter(({ entry: claimed }) => {
      const entry = available
        .get(keyOf(claimed))
        ?.find((other) => unmatched.has(other) && (other.risk ?? claimed.risk) === claimed.risk);
      if (entry) used.add(exactKey(entry));
      return !entry || !unmatched.delete(entry);
    });
  };
  // With the context first, so that of two twins the new one is reported. A line that a merge has doubled accepts no twin.
  const inPlace = round(claims, exactKey, () => true);
  const moved = round(inPlace, movedKey, (entry) => !used.has(exactKey(entry)));
  const renamed = round(moved, renamedKey, (entry) => hasLostFile(cwd, entry));
  const open = renamed.filter((claim) => {
    const entries = entriesForHelpers(claim, baseline, cwd);
    for (const entry of entries) unmatched.delete(entry);
    return entries.length === 0;
  });
  return [open, baseline.filter((entry) => unmatched.has(entry))];
}

/** By `formatPlace` of each origin: the entries that the baseline lacks in order to accept its findings. */
export function missingEntries(
  findings: readonly Finding[],
  baseline: readonly BaselineEntry[],
  cwd: string,
  modes: readonly Mode[],
): Map<string, BaselineEntry[]> {
  const owners = new Map(findings.flatMap((finding) => claimsOf(finding).map((claim) => [claim, finding] as const)));
  const missing = new Map<string, BaselineEntry[]>();
  // @ordered: claims are matched in the order of the findings
  for (const claim of match([...owners.keys()], baseline, cwd)[0]) {
    const finding = owners.get(claim)!;
    append(missing, formatPlace(finding.origin), withModes(claim, finding, modes));
  }
  return missing;
}

export interface Comparison {
  /** What the baseline does not cover. A cause keeps only its new tests and uses. */
  fresh: Finding[];
  accepted: number;
  /** The entries that nothing matched. */
  unmatched: BaselineEntry[];
}

export function compareWithBaseline(
  findings: readonly Finding[],
  baseline: readonly BaselineEntry[],
  cwd: string,
): Comparison {
  const claims = findings.flatMap(claimsOf);
  const [open, unmatched] = match(claims, baseline, cwd);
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
  return { fresh, accepted: claims.length - open.length, unmatched };
}
