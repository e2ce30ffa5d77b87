import type { Frame } from '../analysis/flow/frame.js';
import { keyName, type Node } from '../syntax/ast.js';
import { canonicalStringify } from '../hash/canonical-stringify.js';
import type { Shape } from '../runtime/protocol.js';
import type { Target } from '../rewrites/target.js';
import { asCompared, literalOf, propertiesOf, unorderedText } from './shapes.js';

function canonicalJson(shape: Shape): string | undefined {
  try {
    return typeof shape === 'string' && /^"[[{]/.test(shape)
      ? canonicalStringify(JSON.parse(shape.slice(1)))
      : undefined;
  } catch {
    return undefined;
  }
}

function elementOf(list: readonly Shape[]): Target['element'] {
  if (list.every((item) => typeof item === 'string' && item.startsWith('"'))) return 'text';
  return list.every((item) => typeof item === 'string' && item.startsWith('number ')) ? 'number' : undefined;
}

/** What an assertion saw in another order under a shuffle. None if more than an order changed. */
export function reorderedParts(
  frame: Frame,
  plainShape: Shape,
  shuffledShape: Shape,
  whole: Node | undefined,
): Target[] | undefined {
  const [plain, shuffled] = [plainShape, shuffledShape].map((shape) => asCompared(frame, shape, whole)) as [
    Shape,
    Shape,
  ];
  if (plain !== shuffled && canonicalJson(plain) && canonicalJson(plain) === canonicalJson(shuffled))
    return [{ kind: 'json', path: [], expected: whole }];
  if (unorderedText(plain) !== unorderedText(shuffled)) return undefined;

  const visit = (before: Shape, after: Shape, written: Node | undefined, path: Target['path']): Target[] => {
    if (typeof before === 'string' || typeof after === 'string') return [];
    const literal = written && literalOf(frame, written);
    if (!Array.isArray(before) && !Array.isArray(after)) {
      const partOf = (key: string): Node | undefined =>
        literal?.type === 'ObjectExpression'
          ? propertiesOf(literal).find((property) => keyName(property) === key)?.value
          : undefined;
      return before.fields.flatMap(([key, part], index) =>
        visit(part, after.fields[index]![1], partOf(key), [...path, key]),
      );
    }
    const [first, second] = [before as Shape[], after as Shape[]];
    // An earlier fix may have put a matcher here already, which tells nothing of positions.
    if (literal?.type === 'CallExpression' && /bag\b/i.test(frame.module.textOf(literal.callee))) return [];
    const unpaired = second.map(unorderedText);
    const partners = first.map((item, index) => {
      const text = unorderedText(item);
      const partner = unpaired[index] === text ? index : unpaired.indexOf(text);
      unpaired[partner] = '';
      return partner;
    });
    const own: Target[] = partners.some((partner, index) => partner !== index)
      ? [{ kind: 'list', path, expected: written, element: elementOf(first) }]
      : [];
    const isSpelledOut = literal?.type === 'ArrayExpression' && literal.elements.length === first.length;
    return [
      ...own,
      ...first.flatMap((item, index) =>
        visit(item, second[partners[index]!]!, isSpelledOut ? (literal.elements[index] ?? undefined) : undefined, [
          ...path,
          index,
        ]),
      ),
    ];
  };
  return visit(plain, shuffled, whole, []);
}
