import { comparedOrders } from '../../analysis/assertions/compared-orders.js';
import type { FileAnalysis, Reliance } from '../../analysis/checks/check.js';
import { isInTestAboutOrder } from '../../analysis/fixed/test-titles.js';
import { resolvesOrderproof } from '../../analysis/project/manifest.js';
import { refuse, type Proposal } from './rewrite.js';
import { withBag } from './with-bag.js';
import { withSort } from './with-sort.js';

export type Style = 'bag' | 'sort';

export function proposeForTest(file: FileAnalysis, reliance: Reliance, style: Style | undefined): Proposal {
  const { module, frame } = file;
  const assertion = file.assertions.get(reliance.node);
  if (
    !assertion?.expected ||
    assertion.comparison !== 'equal' ||
    assertion.negated ||
    isInTestAboutOrder(module, assertion.call)
  )
    return refuse(reliance.advice);
  const compared = comparedOrders(frame, assertion);
  const lists = compared.flatMap(({ expected, value }) => (expected && value.kind === 'list' ? expected : []));
  const [first] = compared;
  if (!first || lists.length < compared.length) return refuse(reliance.advice);
  if (assertion.style === 'jest' && (style ?? (resolvesOrderproof(module.file) ? 'bag' : 'sort')) === 'bag')
    return withBag(module, assertion, lists);
  return compared.length === 1 && first.path.length === 0
    ? withSort(frame, assertion.actual, assertion.expected, first.value)
    : refuse(reliance.advice);
}
