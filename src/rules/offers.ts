import type { FileAnalysis, Reliance } from '../analysis/reliance/file-analysis.js';
import type { RuleName } from '../report/rule-names.js';
import { isTestCode } from '../analysis/fixed/test-code.js';
import { proposeForProduct } from '../rewrites/for-product.js';
import { markOrdered } from '../rewrites/mark-ordered.js';
import { proposeForTest } from '../rewrites/propose.js';
import { isRewrite, type Proposal, type Rewrite } from '../rewrites/rewrite.js';

export interface Offers {
  /** For `eslint --fix`: it edits a test, and so cannot change what a product does. */
  automatic: Rewrite | undefined;
  suggestions: Rewrite[];
}

/** ESLint can edit only the file that it is on. */
const usable = (proposals: readonly Proposal[]): Rewrite[] =>
  proposals.filter(isRewrite).filter(({ companion }) => !companion);

/** What an editor can offer for a finding. */
export function offersFor(file: FileAnalysis, rule: RuleName, reliance: Reliance): Offers {
  const { module } = file;
  const assertion = isTestCode(module, reliance.node) ? file.assertions.get(reliance.node) : undefined;
  const forTest = usable(
    assertion ? [proposeForTest(file, assertion), proposeForTest(file, assertion, { style: 'sort' })] : [],
  );
  const forProduct =
    forTest.length > 0
      ? []
      : [proposeForProduct(file, rule, reliance, true)].filter((proposal) => proposal.module === module);
  const suggestions = [...forTest, ...usable(forProduct), markOrdered(module, reliance.node, 'say why')];
  return {
    automatic: forTest[0],
    suggestions: [...new Map(suggestions.map((rewrite) => [rewrite.title, rewrite])).values()],
  };
}
