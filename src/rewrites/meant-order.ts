import type { Evidence } from '../analysis/meant/index.js';
import type { Refusal } from './rewrite.js';

/** Why an assertion stays as it is, given the strongest evidence that its order is meant. */
export function refusalForEvidence(evidence: Evidence, canVary: boolean): Refusal {
  const advice =
    evidence.kind === 'missing-sort'
      ? 'The test is right, and a repair would hide that. Add the sort.'
      : evidence.kind === 'pairing'
        ? 'Two bags would lose which goes with which. Compare one bag of pairs.'
        : canVary
          ? 'So the order looks meant, yet nothing guarantees it. Sort where it arises.'
          : 'So the order looks meant. If it is, mark the origin `// @ordered: reason`.';
  return { refused: advice, evidence };
}
