import { spelledOut } from '../analysis/assertions/compared-orders.js';
import type { Frame } from '../analysis/flow/frame.js';
import { calleeName, keyName, type Node, type TSESTree } from '../syntax/ast.js';
import type { Shape } from '../runtime/protocol.js';

/** Equal for two shapes that differ at most in the order of their lists. */
export function unorderedText(shape: Shape): string {
  if (typeof shape === 'string') return JSON.stringify(shape);
  return Array.isArray(shape)
    ? `[${shape.map(unorderedText).sort().join()}]`
    : `{${shape.fields.map(([key, part]) => JSON.stringify(key) + unorderedText(part)).join()}}`;
}

export const propertiesOf = (node: TSESTree.ObjectExpression): TSESTree.Property[] =>
  node.properties.filter((property) => property.type === 'Property');

/** The literal behind an expected value, also inside `expect.objectContaining`. */
export function literalOf(frame: Frame, written: Node): Node {
  const node = spelledOut(frame, written);
  const [inner] = node.type === 'CallExpression' && calleeName(node) === 'objectContaining' ? node.arguments : [];
  return inner ? spelledOut(frame, inner) : node;
}

/** Drops what the expected value leaves open, such as a timestamp under `expect.any`, which differs in any two runs. */
export function asCompared(frame: Frame, shape: Shape, written: Node | null | undefined): Shape {
  const expected = written && literalOf(frame, written);
  if (
    expected?.type === 'CallExpression' &&
    /^expect\.(?:any|anything|string\w+)\(/.test(frame.module.textOf(expected))
  )
    return 'any';
  if (Array.isArray(shape))
    return expected?.type === 'ArrayExpression'
      ? shape.map((item) => asCompared(frame, item, expected.elements[0]))
      : shape;
  if (
    typeof shape === 'string' ||
    expected?.type !== 'ObjectExpression' ||
    propertiesOf(expected).length < expected.properties.length
  )
    return shape;
  const parts = new Map(propertiesOf(expected).map((property) => [keyName(property), property.value]));
  return {
    fields: shape.fields
      .filter(([key]) => parts.has(key))
      .map(([key, part]) => [key, asCompared(frame, part, parts.get(key))]),
  };
}
