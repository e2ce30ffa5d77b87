import { weighed, type Evidence } from '../analysis/meant/evidence.js';
import { relativePath } from '../project/paths.js';
import { comparePlaces, type Finding, type Sign } from './finding.js';

const MAX_SIGNS = 3;

const strongest = (signs: readonly Sign[]): Sign[] =>
  weighed(signs.toSorted((a, b) => comparePlaces(a.place, b.place))).slice(0, MAX_SIGNS);

const asField = (meant: Sign[]): Pick<Finding, 'meant'> => (meant.length > 0 ? { meant } : {});

/** The part of a finding that holds the evidence that its order is meant. */
export const meantField = (cwd: string, evidence: readonly Evidence[]): Pick<Finding, 'meant'> =>
  asField(
    strongest(evidence.map((one) => ({ ...one, place: { ...one.place, file: relativePath(cwd, one.place.file) } }))),
  );

export const strongestSigns = (findings: readonly Finding[]): Sign[] =>
  strongest(findings.flatMap(({ meant = [] }) => meant));

/** The same for one finding that stands for several. */
export const joinedMeantField = (findings: readonly Finding[]): Pick<Finding, 'meant'> =>
  asField(strongestSigns(findings));
