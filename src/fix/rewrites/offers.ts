import type { FileAnalysis, Reliance } from '../../analysis/checks/check.js';
import type { RuleName } from '../../analysis/checks/rule-names.js';
import { isTestCode } from '../../analysis/fixed/test-code.js';
import { resolvesOrderproof } from '../../analysis/project/manifest.js';
import { markOrdered } from './mark-ordered.js';
import { proposeForTest } from './propose.js';
import { isRewrite, type Rewrite } from './rewrite.js';
import { sortAtOrigin } from './sort-at-origin.js';

export interface Offers {
  /** For `eslint --fix`: it edits a test, and so cannot change what a product does. */
  automatic: Rewrite | undefined;
  suggestions: Rewrite[];
}

/** What an editor can offer for a finding. */
export function offersFor(file: FileAnalysis, rule: RuleName, reliance: Reliance): Offers {
  const { module } = file;
  const styles = resolvesOrderproof(module.file) ? (['bag', 'sort'] as const) : (['sort'] as const);
  const relaxes = rule === 'no-positional-assertion' && isTestCode(module, reliance.node);
  const forTest = relaxes ? styles.map((style) => proposeForTest(file, reliance, style)).filter(isRewrite) : [];
  const sorts = reliance.order.module === module && forTest.length === 0 && !/integer|ineffective|pairing/.test(rule);
  const suggestions = [
    ...forTest,
    ...(sorts ? [sortAtOrigin(file.frame, reliance.order)] : []),
    markOrdered(module, reliance.node, 'say why'),
  ].filter(isRewrite);
  return {
    automatic: forTest[0],
    suggestions: [...new Map(suggestions.map((rewrite) => [rewrite.title, rewrite])).values()],
  };
}
