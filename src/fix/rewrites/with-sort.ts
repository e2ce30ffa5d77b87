import { spelledOut } from '../../analysis/assertions/compared-orders.js';
import type { Frame } from '../../analysis/flow/frame.js';
import { itemOf, type Value } from '../../analysis/flow/value.js';
import { enumeratorNamed } from '../../analysis/knowledge/sources.js';
import { numberOf, stringOf, type Node } from '../../analysis/syntax/ast.js';
import { qualifiedName } from '../../analysis/syntax/qualified-name.js';
import { refuse, surround, type Edit, type Proposal } from './rewrite.js';

/** Nobody else holds such an array, so sorting it in place changes nothing for anyone. */
const isFresh = (frame: Frame, node: Node): boolean =>
  node.type === 'ArrayExpression' ||
  (node.type === 'CallExpression' && enumeratorNamed(qualifiedName(frame.module, node.callee) ?? '') !== undefined);

const sortedCopy = (frame: Frame, node: Node, comparator: string): Edit[] =>
  isFresh(frame, node) ? surround(node, '', `.sort(${comparator})`) : surround(node, '[...', `].sort(${comparator})`);

/** Sorts a copy of both sides. */
export function withSort(frame: Frame, actual: Node, expected: Node, list: Value): Proposal {
  const literal = spelledOut(frame, expected);
  const items = literal.type === 'ArrayExpression' ? literal.elements : [];
  const allAre = (read: (node: Node | null) => unknown): boolean =>
    items.length > 0 && items.every((item) => read(item) !== undefined);
  const comparator =
    allAre(stringOf) || itemOf(list).kind === 'text' ? '' : allAre(numberOf) ? '(a, b) => a - b' : undefined;
  if (comparator === undefined)
    return refuse('the items have no plain order to sort by; install orderproof in this project and use bag()');
  return {
    title: 'Sort both sides',
    edits: [actual, expected].flatMap((side) => sortedCopy(frame, side, comparator)),
    needs: [],
  };
}
