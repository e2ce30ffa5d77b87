// A text with no known separator does not show how many items it was made of, but the test's own input may.
import { calleeName, contains, enclosingFunction, keyName, numberOf, stringOf, type Node } from '../../syntax/ast.js';
import { append } from '../../multimap.js';
import type { TestFile } from '../meant/index.js';

/** The ways in which a member of a literal, or an argument, may turn up in a text. */
function spellingsOf(node: Node | null | undefined): (string | undefined)[] {
  if (node?.type === 'Property') return [keyName(node), ...spellingsOf(node.value)];
  if (node?.type === 'ArrayExpression') return node.elements.flatMap(spellingsOf);
  return [stringOf(node) ?? numberOf(node)?.toString()];
}

/** Whether `text` holds two members of one literal, or the arguments of two like calls, of the test around `expected`. */
export function holdsTwoInputs({ frame: { module }, assertions }: TestFile, expected: Node, text: string): boolean {
  const test = enclosingFunction(expected) ?? module.program;
  const isInReach = (node: Node): boolean =>
    !contains(node, expected) && (contains(test, node) || contains(enclosingFunction(node) ?? module.program, test));
  const given = new Map<string, Node[]>();
  // What other assertions expect is no input of this one.
  for (const call of module.index.within(test, 'CallExpression'))
    if (call.arguments[0] && !assertions.has(call)) append(given, calleeName(call) ?? '', call.arguments[0]);
  const groups: (readonly (Node | null)[])[] = [
    ...module.index.all('ObjectExpression').flatMap((node) => (isInReach(node) ? [node.properties] : [])),
    ...module.index.all('ArrayExpression').flatMap((node) => (isInReach(node) ? [node.elements] : [])),
    ...given.values(),
  ];
  const shown = (member: Node | null): string[] =>
    spellingsOf(member)
      .filter((piece): piece is string => Boolean(piece) && piece !== text && text.includes(piece!))
      .slice(0, 1);
  return groups.some((members) => new Set(members.flatMap(shown)).size > 1);
}
