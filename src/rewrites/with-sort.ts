import { spelledOut } from '../analysis/assertions/compared-orders.js';
import { enumeratorCalls } from '../analysis/flow/enumerator-calls.js';
import type { Frame } from '../analysis/flow/frame.js';
import { resolvesOrderproof } from '../project/packages.js';
import { hasToSorted } from '../project/target.js';
import { asMethodCall, keyName, numberOf, stringOf, type Node } from '../syntax/ast.js';
import { HASH, localName } from './imports.js';
import { refuse, type Edit, type Need, type Proposal } from './rewrite.js';
import { appendCall, BY_ENTRY_KEY, comparatorOn } from './syntax.js';
import type { Target } from './target.js';

export interface Comparator {
  text: string;
  needs: Need[];
}

function kindOf(items: readonly (Node | null | undefined)[]): Target['element'] {
  if (items.length === 0) return undefined;
  return items.every((item) => stringOf(item) !== undefined)
    ? 'text'
    : items.every((item) => numberOf(item) !== undefined)
      ? 'number'
      : undefined;
}

/** A comparator that leaves no ties between different items. None if there is none to be had. */
export function comparatorFor(
  frame: Frame,
  items: readonly (Node | null)[],
  known: Target['element'],
): Comparator | undefined {
  const { module } = frame;
  const plain = (text: string): Comparator => ({ text, needs: [] });
  const element = kindOf(items) ?? known;
  if (element) return plain(element === 'text' ? '' : comparatorOn((name) => name, 'number'));
  const literals = items.map((item) => item && spelledOut(frame, item));
  const distinctKind = (keys: readonly (Node | null | undefined)[]): Target['element'] =>
    new Set(keys.map((key) => stringOf(key) ?? numberOf(key))).size === keys.length ? kindOf(keys) : undefined;
  if (distinctKind(literals.map((item) => (item?.type === 'ArrayExpression' ? item.elements[0] : undefined))))
    return plain(BY_ENTRY_KEY);
  const fields = literals.map((item) =>
    item?.type === 'ObjectExpression' ? item.properties.filter((property) => property.type === 'Property') : [],
  );
  for (const name of fields[0]?.map(keyName) ?? []) {
    const kind = distinctKind(
      fields.map((properties) => properties.find((property) => keyName(property) === name)?.value),
    );
    if (kind && /^[A-Za-z_$][\w$]*$/.test(name ?? '')) return plain(comparatorOn((item) => `${item}.${name}`, kind));
  }
  return resolvesOrderproof(module.file)
    ? { text: localName(module, HASH, 'compareValues'), needs: [{ from: HASH, name: 'compareValues' }] }
    : undefined;
}

/** `slice` rather than a spread, which would let a Set or a string pass for the array. */
export function sortCall(frame: Frame, node: Node, comparator: string): string {
  // Nobody else holds such an array, so sorting it in place changes nothing for anyone.
  const isFresh =
    node.type === 'ArrayExpression' ||
    (node.type === 'CallExpression' &&
      (enumeratorCalls(frame.module).has(node) || /^(?:map|filter)$/.test(asMethodCall(node)?.name ?? '')));
  return isFresh
    ? `.sort(${comparator})`
    : hasToSorted(frame.module.file)
      ? `.toSorted(${comparator})`
      : `.slice().sort(${comparator})`;
}

export const sortedCopy = (frame: Frame, node: Node, comparator: string): Edit[] =>
  appendCall(node, sortCall(frame, node, comparator));

export const NO_COMPARATOR =
  'The items have nothing plain to sort by. Install orderproof in this project, and compare with bag().';

/** Sorts a copy of both sides. */
export function withSort(frame: Frame, actual: Node, expected: Node, element: Target['element']): Proposal {
  const literal = spelledOut(frame, expected);
  const items = literal.type === 'ArrayExpression' ? literal.elements : [];
  const comparator = /\b(?:expect|jasmine)\./.test(frame.module.textOf(literal))
    ? undefined
    : comparatorFor(frame, items, element);
  if (!comparator) return refuse(NO_COMPARATOR);
  return {
    title: 'Sort both sides',
    edits: [actual, expected].flatMap((side) => sortedCopy(frame, side, comparator.text)),
    needs: comparator.needs,
  };
}
