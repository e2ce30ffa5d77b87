import { contains, enclosingFunction, memberName, numberOf, unwrap, type Node } from '../../syntax/ast.js';
import type { SourceModule } from '../../syntax/source-module.js';

interface Check {
  call: Node;
  actual: Node;
  expected: Node | undefined;
  matcher: string;
  negated: boolean;
}

/** Whether a test gives a list's size, and asserts of each position what `own` does of `pick`. That holds in any order. */
export function isAssertedOfEveryItem(module: SourceModule, pick: Node, own: Check, all: Iterable<Check>): boolean {
  if (pick.type !== 'MemberExpression' || numberOf(pick.property) === undefined) return false;
  const test = enclosingFunction(pick) ?? module.program;
  const beside = [...all].filter(({ call }) => contains(test, call));
  const sized = beside.find(({ actual, expected, matcher, negated }) => {
    const subject = unwrap(actual);
    const isLength = subject.type === 'MemberExpression' && memberName(subject) === 'length';
    const saysSize = isLength ? /^(?:toBe|is|eql?)$|equals?$/i : /^(?:toHaveLength|length|lengthOf)$/;
    return (
      !negated &&
      numberOf(expected) !== undefined &&
      saysSize.test(matcher) &&
      !/than/i.test(matcher) &&
      module.sameText(isLength ? subject.object : subject, pick.object)
    );
  });
  const size = numberOf(sized?.expected) ?? 0;
  if (size < 2 || size > beside.length) return false;
  const [before, after] = [
    module.text.slice(own.call.range[0], pick.property.range[0]),
    module.text.slice(pick.property.range[1], own.call.range[1]),
  ];
  const written = new Set(beside.map(({ call }) => module.textOf(call)));
  return Array.from({ length: size }, (_, index) => before + index + after).every((text) => written.has(text));
}
