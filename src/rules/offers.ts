import type { FileAnalysis, Reliance } from '../analysis/reliance/file-analysis.js';
import { isTestCode } from '../analysis/fixed/test-code.js';
import { comparedOrders } from '../analysis/assertions/compared-orders.js';
import type { Assertion } from '../analysis/assertions/recognise.js';
import { isUnspecified, type Order } from '../analysis/flow/value.js';
import { contains } from '../syntax/ast.js';
import { markOrdered } from '../rewrites/mark-ordered.js';
import { proposeForTest } from '../rewrites/propose.js';
import { isRewrite, type Proposal, type Rewrite } from '../rewrites/rewrite.js';
import type { Rule } from './rule.js';

export interface Offers {
  /** For `eslint --fix`, which runs unseen: it edits a test, and needs no judgement. */
  automatic: Rewrite | undefined;
  suggestions: Rewrite[];
}

/** ESLint can edit only the file that it is on. */
const usable = (proposals: readonly Proposal[]): Rewrite[] =>
  proposals.filter(isRewrite).filter(({ companion }) => !companion);

/** An order that can vary is never a promise, and nor is one that only the assertion itself asks for. */
const needsNoJudgement = ({ module }: FileAnalysis, { call }: Assertion, order: Order): boolean =>
  (order.module === module && contains(call, order.node)) || isUnspecified(order);

/** What an editor can offer for a finding. With `fixesAll`, every repair of a test is automatic. */
export function offersFor(file: FileAnalysis, rule: Rule, reliance: Reliance, fixesAll = false): Offers {
  const { module } = file;
  const assertion = isTestCode(module, reliance.node) ? file.assertions.get(reliance.node) : undefined;
  const forTest = usable(
    assertion ? [proposeForTest(file, assertion), proposeForTest(file, assertion, { style: 'sort' })] : [],
  );
  const repair = forTest.length > 0 ? undefined : rule.repair?.(file, reliance, true);
  const forProduct = repair?.module === module ? [repair] : [];
  const suggestions = [...forTest, ...usable(forProduct), markOrdered(module, reliance.node, 'say why')];
  const isPlain = (given: Assertion): boolean =>
    [reliance, ...comparedOrders(file.frame, given)].every(({ order }) => needsNoJudgement(file, given, order));
  return {
    automatic: rule.fixesTests && assertion && forTest[0] && (fixesAll || isPlain(assertion)) ? forTest[0] : undefined,
    suggestions: [...new Map(suggestions.map((rewrite) => [rewrite.title, rewrite])).values()],
  };
}
