import { comparedOrders } from '../analysis/assertions/compared-orders.js';
import type { Assertion } from '../analysis/assertions/recognise.js';
import { isGuardedToOne } from '../analysis/fixed/at-most-one.js';
import { isInTestAboutOrder } from '../analysis/fixed/test-titles.js';
import { isUnspecified, type Order } from '../analysis/flow/value.js';
import { findAncestor, isEquality } from '../syntax/ast.js';
import type { FileAnalysis, Reliance } from '../analysis/reliance/file-analysis.js';
import { adviceForTest, cureAtSource, relianceOn } from '../analysis/reliance/wording.js';
import { sortUnlessMeant } from '../rewrites/sort-at-origin.js';
import type { Rule } from './rule.js';

function reliance(file: FileAnalysis, assertion: Assertion, order: Order, compares: 'list' | 'text'): Reliance {
  const { call, comparison } = assertion;
  const subject = comparison === 'snapshot' ? 'This snapshot relies on' : 'This assertion relies on';
  const advice = isInTestAboutOrder(file.module, call)
    ? `Order is this test's subject, so the fault is in the product: ${cureAtSource(order.source)}.`
    : adviceForTest(order.source, compares);
  return { node: call, order, problem: relianceOn(subject, file.frame, order), advice };
}

export const positionalAssertion: Rule<'no-positional-assertion'> = {
  name: 'no-positional-assertion',
  description: 'Disallow assertions that compare an order nobody chose',
  fixesTests: true,
  find(file) {
    const compared = [...file.assertions.values()].flatMap((assertion) => {
      const orders = comparedOrders(file.frame, assertion);
      const found = orders.find(({ order }) => isUnspecified(order)) ?? orders[0];
      if (!found || (found.path.length === 0 && isGuardedToOne(file.module, assertion.actual, assertion.call)))
        return [];
      return reliance(file, assertion, found.order, found.value.kind === 'text' ? 'text' : 'list');
    });
    const picked = file.picks.flatMap(({ node, order }) => {
      const assertion = file.assertionAround(node);
      const isCompared =
        findAncestor(node, (outer) => outer === assertion?.call || isEquality(outer)) !== assertion?.call;
      return assertion && (assertion.comparison !== 'presence' || isCompared)
        ? reliance(file, assertion, order, 'list')
        : [];
    });
    return [...compared, ...picked];
  },
  repair: sortUnlessMeant,
};
