import { contains, enclosingFunction, memberName, numberOf, unwrap, type Node } from '../../syntax/ast.js';
import type { SourceModule } from '../../syntax/source-module.js';

interface Check {
  call: Node;
  actual: Node;
  expected: Node | undefined;
  matcher: string;
  negated: boolean;
}

/** The size that one of these checks gives a list. */
function sizeGiven(module: SourceModule, list: Node, beside: readonly Check[]): number | undefined {
  const sized = beside.find(({ actual, expected, matcher, negated }) => {
    const subject = unwrap(actual);
    const isLength = subject.type === 'MemberExpression' && memberName(subject) === 'length';
    const saysSize = isLength ? /^(?:toBe|is|eql?)$|equals?$/i : /^(?:toHaveLength|length|lengthOf)$/;
    return (
      !negated &&
      numberOf(expected) !== undefined &&
      saysSize.test(matcher) &&
      !/than/i.test(matcher) &&
      module.sameText(isLength ? subject.object : subject, list)
    );
  });
  return numberOf(sized?.expected);
}

/** Whether the test asserts of each of the first positions what `own` does of `pick`. `count` says how many those are. */
function isAssertedOfFirst(
  module: SourceModule,
  pick: Node,
  own: Check,
  all: Iterable<Check>,
  count: (list: Node, size: number | undefined, test: Node) => number,
): boolean {
  if (pick.type !== 'MemberExpression' || numberOf(pick.property) === undefined) return false;
  const test = enclosingFunction(pick) ?? module.program;
  const beside = [...all].filter(({ call }) => contains(test, call));
  const length = count(pick.object, sizeGiven(module, pick.object, beside), test);
  if (length < 2 || length > beside.length) return false;
  const [before, after] = [
    module.text.slice(own.call.range[0], pick.property.range[0]),
    module.text.slice(pick.property.range[1], own.call.range[1]),
  ];
  const written = new Set(beside.map(({ call }) => module.textOf(call)));
  return Array.from({ length }, (_, index) => before + index + after).every((text) => written.has(text));
}

/** Whether a test gives a list's size, and asserts of each position what `own` does of `pick`. That holds in any order. */
export const isAssertedOfEveryItem = (module: SourceModule, pick: Node, own: Check, all: Iterable<Check>): boolean =>
  isAssertedOfFirst(module, pick, own, all, (_, size) => size ?? 0);

/** The same without a size, of every position that the test reads. Those are probably all there are. */
export const isAssertedOfEachRead = (module: SourceModule, pick: Node, own: Check, all: Iterable<Check>): boolean =>
  isAssertedOfFirst(module, pick, own, all, (list, size, test) => {
    const reads = module.index
      .within(test, 'MemberExpression')
      .filter(({ object, computed }) => computed && module.sameText(object, list));
    return size ?? 1 + Math.max(...reads.map(({ property }) => numberOf(property) ?? 0));
  });
