import type { Assertion } from '../../analysis/assertions/recognise.js';
import { contains, type Node } from '../../analysis/syntax/ast.js';
import type { SourceModule } from '../../analysis/syntax/source-module.js';
import { localName, MATCHERS } from './imports.js';
import { refuse, surround, type Edit, type Proposal } from './rewrite.js';

/** Jest tells a matcher nothing of the assertion it is in, so the equality has to be spelled out. */
const MODES: Record<string, string> = { toStrictEqual: '.strict', toMatchObject: '.partial' };

/** Turns `[a, b]` into `bag(a, b)` by changing only the brackets, and any other list into `bag.from(list)`. */
export function bagAround(list: Node, bag: string): Edit[] {
  if (list.type !== 'ArrayExpression' || list.elements.includes(null)) return surround(list, `${bag}.from(`, ')');
  const [start, end] = list.range;
  return [
    { range: [start, start + 1], text: `${bag}(` },
    { range: [end - 1, end], text: ')' },
  ];
}

/** Relaxes the order of `lists`, which are parts of the assertion's expected value. */
export function withBag(module: SourceModule, assertion: Assertion, lists: readonly Node[]): Proposal {
  if (
    assertion.style !== 'jest' ||
    !lists.every((list) => assertion.call.arguments.some((argument) => contains(argument, list)))
  ) {
    return refuse('bag() does not fit this assertion; compare the items without their order by hand');
  }
  const bag = localName(module, MATCHERS, 'bag') + (MODES[assertion.matcher] ?? '');
  return {
    title: 'Compare with bag()',
    edits: lists.flatMap((list) => bagAround(list, bag)),
    needs: [{ from: MATCHERS, name: 'bag' }],
  };
}
