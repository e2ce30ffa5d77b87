import {
  comparedOrders,
  observedSide,
  spelledOut,
  type ComparedOrder,
} from '../analysis/assertions/compared-orders.js';
import { comparesSiblings, comparesWithOwnInput, isOwnInput } from '../analysis/assertions/echoes.js';
import type { Assertion } from '../analysis/assertions/recognise.js';
import { isGuardedToOne } from '../analysis/fixed/at-most-one.js';
import { isInTestAboutOrder } from '../analysis/fixed/test-titles.js';
import { isIncidental, isUnspecified, type Order } from '../analysis/flow/value.js';
import { contains, findAncestor, isEquality, stringOf, type Node } from '../syntax/ast.js';
import type { FileAnalysis, Reliance } from '../analysis/reliance/file-analysis.js';
import { adviceForTest, cureAtSource, relianceOn } from '../analysis/reliance/wording.js';
import { sortUnlessMeant } from '../rewrites/sort-at-origin.js';
import type { Rule } from './rule.js';
import { isMockedListing, mayTakeOnlyItem, seemsMeant } from '../analysis/reliance/doubts.js';
import { isInSetUp } from '../analysis/reliance/several-items.js';
import { holdsTwoInputs } from '../analysis/reliance/text-pieces.js';
import { isRaceUnstarted } from '../analysis/reliance/unstarted-race.js';
import { readsItsOneRow } from '../analysis/reliance/one-row.js';
import { isAssertedOfEachRead, isAssertedOfEveryItem } from '../analysis/fixed/alike-items.js';

function reliance(file: FileAnalysis, assertion: Assertion, order: Order, compares: 'list' | 'text'): Reliance {
  const { call, comparison } = assertion;
  const subject = comparison === 'snapshot' ? 'This snapshot relies on' : 'This assertion relies on';
  const advice = isInTestAboutOrder(file.module, call)
    ? `Order is this test's subject, so the fault is in the product: ${cureAtSource(order.source)}.`
    : adviceForTest(order.source, compares);
  return {
    node: call,
    order,
    problem: relianceOn(subject, file.frame, order),
    advice,
    isDoubtful:
      (assertion.negated && order.source.kind === 'json') ||
      mayBeOfOneItem(file, order) ||
      isOwnInput(file.frame, order, assertion) ||
      comparesWithOwnInput(file.frame, order, assertion) ||
      comparesSiblings(file.frame, assertion) ||
      isMockedListing(file.module, order) ||
      isRaceUnstarted(file.module, call, order) ||
      seemsMeant(file, call, order),
  };
}

/** A longer text is a format that its test pins, in which the order is one more thing that must not change unnoticed. */
const MAX_PLAIN_LIST_LENGTH = 30;

/** The product's text, unless the test spells it out as a short list and shows two of its pieces. */
function pinsFormat(file: FileAnalysis, assertion: Assertion, { order, value, expected }: ComparedOrder): boolean {
  if (value.kind !== 'text' || !isIncidental(order)) return false;
  const observed = observedSide(assertion);
  const isJoinedInSetUp = order.source.kind !== 'json' && isInSetUp(order.node);
  if (order.module === file.module && !isJoinedInSetUp) return expected === observed.actual;
  const written = expected ?? observed.expected;
  const text = written && stringOf(spelledOut(file.frame, written));
  if (!written || text === undefined || text.length > MAX_PLAIN_LIST_LENGTH) return true;
  // A space stands in most texts, and so shows no second piece.
  return (!value.separator || value.separator === ' ') && !holdsTwoInputs(file, written, text);
}

/** The test's several items need not come from several items of the product's collection. */
const mayBeOfOneItem = ({ module }: FileAnalysis, order: Order): boolean =>
  isIncidental(order) && order.module !== module && Boolean(order.ofGroups || order.partlyChosen);

/** A list somewhere inside the product's result, where the source does not show how many items are expected. */
const isDeepInFixture = ({ module }: FileAnalysis, { comparison }: Assertion, found: ComparedOrder): boolean =>
  comparison === 'equal' && !found.expected && isIncidental(found.order) && found.order.module !== module;

/** What `assert.equal(actual, expected, message)` says when it fails decides nothing. */
const isInMessage = ({ style, comparison, call }: Assertion, node: Node): boolean =>
  style === 'assert' &&
  (comparison === 'equal' || comparison === 'same') &&
  call.arguments.slice(2).some((message) => contains(message, node));

const doubted = (found: Reliance, isSo: boolean): Reliance => (isSo ? { ...found, isDoubtful: true } : found);

export const positionalAssertion: Rule<'no-positional-assertion'> = {
  name: 'no-positional-assertion',
  description: 'Disallow assertions that compare an order nobody chose',
  strictAdds: 'orders that seem meant, and picks that may take the only item',
  fixesTests: true,
  find(file) {
    const compared = [...file.assertions.values()].flatMap((assertion) => {
      const orders = comparedOrders(file.frame, assertion);
      const found = orders.find(({ order }) => isUnspecified(order)) ?? orders[0];
      if (!found || (found.path.length === 0 && isGuardedToOne(file.module, assertion.actual, assertion.call)))
        return [];
      const isListed = spelledOut(file.frame, found.expected ?? assertion.call).type === 'ArrayExpression';
      const compares = found.value.kind === 'text' ? 'text' : 'list';
      return doubted(
        reliance(file, assertion, found.order, compares),
        pinsFormat(file, assertion, found) ||
          isDeepInFixture(file, assertion, found) ||
          (!isListed && readsItsOneRow(file.module, found.order)),
      );
    });
    const picked = file.picks.flatMap((pick) => {
      const { node, order } = pick;
      const assertion = file.assertionAround(node);
      if (assertion && isAssertedOfEveryItem(file.module, node, assertion, file.assertions.values())) return [];
      if (assertion && isInMessage(assertion, node)) return [];
      const isCompared =
        findAncestor(node, (outer) => outer === assertion?.call || isEquality(outer)) !== assertion?.call;
      return assertion && (assertion.comparison !== 'presence' || isCompared)
        ? doubted(
            reliance(file, assertion, order, 'list'),
            mayTakeOnlyItem(file, pick, assertion) ||
              isAssertedOfEachRead(file.module, node, assertion, file.assertions.values()),
          )
        : [];
    });
    return [...compared, ...picked];
  },
  repair: sortUnlessMeant,
};
