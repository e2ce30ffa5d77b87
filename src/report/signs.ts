import { weighed, type Evidence } from '../analysis/meant/evidence.js';
import { relativePath } from '../project/paths.js';
import { comparePlaces, type Finding, type Sign } from './finding.js';

const MAX_SIGNS = 3;

const strongest = (signs: readonly Sign[]): Sign[] => {
  const sorted = signs.toSorted((a, b) => comparePlaces(a.place, b.place));
  const ofScope = (wanted: Sign['scope']): Sign[] => weighed(sorted.filter(({ scope }) => scope === wanted)) as Sign[];
  const atOrigin = ofScope('origin');
  const inTests = ofScope('test').filter(({ sentence }) => atOrigin.every((sign) => sign.sentence !== sentence));
  return [...atOrigin, ...inTests].slice(0, MAX_SIGNS);
};

const asField = (meant: Sign[]): Pick<Finding, 'meant'> => (meant.length > 0 ? { meant } : {});

/** The part of a finding that holds the evidence that its order is meant. */
export function meantField(
  cwd: string,
  atOrigin: readonly Evidence[],
  inTests: readonly Evidence[],
): Pick<Finding, 'meant'> {
  const signs = (evidence: readonly Evidence[], scope: Sign['scope']): Sign[] =>
    evidence.map((one) => ({ ...one, scope, place: { ...one.place, file: relativePath(cwd, one.place.file) } }));
  return asField(strongest([...signs(atOrigin, 'origin'), ...signs(inTests, 'test')]));
}

export const strongestSigns = (findings: readonly Finding[]): Sign[] =>
  strongest(findings.flatMap(({ meant = [] }) => meant));

/** The same for one finding that stands for several. */
export const joinedMeantField = (findings: readonly Finding[]): Pick<Finding, 'meant'> =>
  asField(strongestSigns(findings));
