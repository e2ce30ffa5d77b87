import type { FileAnalysis, Reliance } from '../analysis/reliance/file-analysis.js';
import { isTestCode } from '../analysis/fixed/test-code.js';
import { markOrdered } from '../rewrites/mark-ordered.js';
import { proposeForTest } from '../rewrites/propose.js';
import { isRewrite, type Proposal, type Rewrite } from '../rewrites/rewrite.js';
import type { Rule } from './rule.js';

export interface Offers {
  /** For `eslint --fix`: it edits a test, and so cannot change what a product does. */
  automatic: Rewrite | undefined;
  suggestions: Rewrite[];
}

/** ESLint can edit only the file that it is on. */
const usable = (proposals: readonly Proposal[]): Rewrite[] =>
  proposals.filter(isRewrite).filter(({ companion }) => !companion);

/** What an editor can offer for a finding. */
export function offersFor(file: FileAnalysis, rule: Rule, reliance: Reliance): Offers {
  const { module } = file;
  const assertion = isTestCode(module, reliance.node) ? file.assertions.get(reliance.node) : undefined;
  const forTest = usable(
    assertion ? [proposeForTest(file, assertion), proposeForTest(file, assertion, { style: 'sort' })] : [],
  );
  const repair = forTest.length > 0 ? undefined : rule.repair?.(file, reliance, true);
  const forProduct = repair?.module === module ? [repair] : [];
  const suggestions = [...forTest, ...usable(forProduct), markOrdered(module, reliance.node, 'say why')];
  return {
    automatic: rule.fixesTests ? forTest[0] : undefined,
    suggestions: [...new Map(suggestions.map((rewrite) => [rewrite.title, rewrite])).values()],
  };
}
