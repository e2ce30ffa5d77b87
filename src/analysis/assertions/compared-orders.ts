import { isAssembledText } from '../flow/assembled-text.js';
import type { Frame } from '../flow/frame.js';
import { memberOf } from '../flow/members.js';
import { partsOf } from '../flow/stringify.js';
import {
  boundedOr,
  itemAt,
  itemOf,
  sameCollection,
  sequenceOf,
  UNKNOWN,
  type Order,
  type Value,
} from '../flow/value.js';
import { UNORDERED_MATCHERS } from '../../libraries/assertion-styles.js';
import {
  calleeName,
  contains,
  findAncestor,
  isAbsent,
  isConstant,
  isFunction,
  isLoop,
  methodCalledOn,
  isIntegerKey,
  keyName,
  memberName,
  rootOf,
  stringOf,
  unwrap,
  type Node,
  type TSESTree,
} from '../../syntax/ast.js';
import { qualifiedName } from '../../syntax/qualified-name.js';
import { mayEcho } from './echoes.js';
import type { Assertion } from './recognise.js';
import { snapshotShowsOrder, textShowsOrder } from './visible-order.js';

/** A list or text whose order an assertion compares. */
export interface ComparedOrder {
  order: Order;
  value: Value;
  /** The part of the expected value that it is compared with, if the source spells it out. */
  expected?: Node | undefined;
  /** The properties and positions that lead to it from the whole compared value. */
  path: readonly (string | number)[];
}

const MAX_DEPTH = 6;
const MAX_BLIND_DEPTH = 3;

/** Every order that decides whether the assertion passes. */
export const comparedOrders = (frame: Frame, assertion: Assertion): ComparedOrder[] =>
  boundedOr([], () => ordersUnder(frame, assertion));

/** Joined text nearly always has a separator, and most expected strings are one word. */
const hasSeparator = (text: string | undefined): boolean => text !== undefined && /[^\w-]/.test(text);

/** `const expected = []; if (hasEmail) expected.push('email')` */
function getsOneItemAtMost({ module }: Frame, list: Node): boolean {
  const start = module.bindings.constantValue(list);
  if (start?.type !== 'ArrayExpression' || start.elements.length > 0) return false;
  const others = module.bindings.usesOf(list).filter((use) => use !== list);
  if (others.length === 0) return true;
  const push = others.length === 1 ? methodCalledOn(others[0]!) : undefined;
  if (push?.name !== 'push') return false;
  const repeater = findAncestor(push.call, (outer) => isLoop(outer) || isFunction(outer));
  return (
    (!repeater || contains(repeater, start)) &&
    push.call.arguments.length === 1 &&
    push.call.arguments[0]!.type === 'Literal'
  );
}

/** False for a literal that shows no order, which saves evaluating the other side. */
function canShowOrder(frame: Frame, written: Node | null | undefined, depth = 0): boolean {
  const node = written && spelledOut(frame, written);
  const inside = (part: Node | null): boolean => depth > MAX_DEPTH || canShowOrder(frame, part, depth + 1);
  if (node?.type === 'ConditionalExpression') return inside(node.consequent) || inside(node.alternate);
  if (node && getsOneItemAtMost(frame, node)) return false;
  if (node?.type === 'ArrayExpression') return node.elements.length > 1 || node.elements.some(inside);
  if (node?.type === 'ObjectExpression')
    return node.properties.some((property) => property.type !== 'Property' || inside(property.value));
  return node?.type === 'Literal' ? hasSeparator(stringOf(node)) : !isAbsent(node ?? undefined);
}

function ordersUnder(frame: Frame, assertion: Assertion): ComparedOrder[] {
  const { comparison, actual, expected, call } = assertion;
  switch (comparison) {
    case 'equal': {
      const against = (side: Node, other: Node): ComparedOrder[] =>
        canShowOrder(frame, other) || isAssembledText(frame, side)
          ? compare(frame, frame.valueOf(side), other, [])
          : [];
      if (!expected) return [];
      const found = against(actual, expected);
      // The other way round is for `deepEqual(expected, actual)`. A literal of constants has no order to find.
      return found.length > 0 || isConstant(expected) ? found : against(expected, actual);
    }
    case 'same':
      // Most of these compare one word, or two things of any kind, and evaluating them all would be slow.
      if (
        !expected ||
        ![actual, expected].some(
          (side) => hasSeparator(stringOf(spelledOut(frame, side))) || isAssembledText(frame, side),
        )
      )
        return [];
      return [
        ...compareText(frame, frame.valueOf(actual), expected, []),
        ...compareText(frame, frame.valueOf(expected), actual, []),
      ].slice(0, 1);
    case 'contains': {
      const pattern =
        expected?.type === 'Literal' && 'regex' in expected
          ? expected.regex.pattern.replace(/\\(\W)/g, '$1')
          : undefined;
      const text = pattern ?? stringOf(expected) ?? '';
      const value = hasSeparator(text) ? frame.valueOf(actual) : UNKNOWN;
      // A pattern with alternatives or wildcards may well allow any order.
      const isLiteral = pattern === undefined || !/[|*+?{[\\]/.test(pattern);
      const { order, separator } = value;
      const spansPieces =
        value.kind === 'text' && order?.source.kind !== 'json' && separator && isLiteral && textShowsOrder(text, value);
      return order && spansPieces ? [{ order, value, path: [] }] : [];
    }
    case 'item':
      return expected && canShowOrder(frame, expected)
        ? compare(frame, itemOf(frame.valueOf(actual)), expected, [0])
        : [];
    case 'property': {
      const [, wanted] = call.arguments;
      const path = stringOf(expected)?.match(/[^.[\]]+/g);
      if (!wanted || !path) return [];
      let value = frame.valueOf(actual);
      for (const step of path) {
        const order = isIntegerKey(step) && !value.items?.[Number(step)] ? sequenceOf(value) : undefined;
        if (order) return [{ order, value, path }];
        value = isIntegerKey(step) ? itemAt(value, Number(step)) : memberOf(value, step);
      }
      return compare(frame, value, wanted, path);
    }
    case 'snapshot': {
      const stored = assertion.matcher === 'toMatchInlineSnapshot' ? stringOf(call.arguments.at(-1)) : undefined;
      if (stored !== undefined && !/^\s*"|\[\n/.test(stored)) return [];
      return ordersIn(frame.valueOf(actual), []).filter(
        (found) => stored === undefined || snapshotShowsOrder(stored, found),
      );
    }
    case 'arguments': {
      const args = itemOf(frame.valueOf(actual));
      return call.arguments.flatMap((argument, index) =>
        args.items ? compare(frame, itemAt(args, index), argument, [index]) : [],
      );
    }
    case 'nth-call': {
      const mock = frame.valueOf(actual);
      return mock.kind === 'mock' && mock.order ? [{ order: mock.order, value: mock, path: [] }] : [];
    }
    default:
      return [];
  }
}

/** Walks the expected value as it is written, and looks at the matching part of the actual one. */
function compare(frame: Frame, value: Value, written: Node, path: ComparedOrder['path']): ComparedOrder[] {
  if (path.length > MAX_DEPTH || (value.kind === 'unknown' && !value.member)) return [];
  if (value.kind === 'text') return compareText(frame, value, written, path);
  const expected = spelledOut(frame, written);
  const inItems = (items: readonly (Node | null)[]): ComparedOrder[] =>
    items.flatMap((item, index) =>
      item && item.type !== 'SpreadElement' ? compare(frame, itemAt(value, index), item, [...path, index]) : [],
    );

  if (expected.type === 'ArrayExpression' && expected.elements.every((element) => element?.type !== 'SpreadElement')) {
    const order = sequenceOf(value);
    const own = order && canDifferInOrder(frame, expected, order) ? [{ order, value, expected: written, path }] : [];
    return value.kind === 'list' ? [...own, ...inItems(expected.elements)] : [];
  }
  if (expected.type === 'ObjectExpression') {
    return expected.properties.flatMap((property) => {
      const name = property.type === 'Property' ? keyName(property) : undefined;
      return name === undefined || !canShowOrder(frame, (property as TSESTree.Property).value)
        ? []
        : compare(frame, memberOf(value, name), (property as TSESTree.Property).value, [...path, name]);
    });
  }
  if (expected.type === 'CallExpression') {
    const [first] = expected.arguments;
    const name = calleeName(expected) ?? '';
    const root =
      qualifiedName(frame.module, rootOf(expected))
        ?.replace('orderproof/matchers:', '')
        .replace(/^.*:(?=expect$)/, '') ?? frame.module.textOf(rootOf(expected));
    if (name === 'fill') return [];
    if (name === 'objectContaining' && first) return compare(frame, value, first, path);
    if (UNORDERED_MATCHERS.has(root) && name !== 'from') return inItems(expected.arguments);
    if (UNORDERED_MATCHERS.has(name) || UNORDERED_MATCHERS.has(root) || /^(?:expect|jasmine|sinon)$/.test(root))
      return [];
  }
  if (expected.type === 'Literal' || expected.type === 'NewExpression') return [];
  return compareBlind(frame, value, written, path);
}

/** The expected value is computed, so any order in the actual value counts, unless both have the same one. */
function compareBlind(frame: Frame, value: Value, written: Node, path: ComparedOrder['path']): ComparedOrder[] {
  const other = frame.valueOf(written);
  if (other.single || other.name === 'undefined') return [];
  // `ipList: node.ipList` expects the very list that the result was made from.
  const read = unwrap(written);
  if (
    other.kind === 'unknown' &&
    read.type === 'MemberExpression' &&
    path.length > 0 &&
    memberName(read) === path.at(-1)
  )
    return [];
  const shared = ordersIn(other, path);
  return ordersIn(value, path)
    .filter(({ order }) => !shared.some((twin) => twin.order.node === order.node || sameCollection(twin.order, order)))
    .filter(({ order }) => !mayEcho(frame, order, written, other))
    .map((found) => (found.path.length === path.length ? { ...found, expected: written } : found));
}

function compareText(frame: Frame, value: Value, written: Node, path: ComparedOrder['path']): ComparedOrder[] {
  if (value.kind !== 'text' || !value.order) return [];
  const text = stringOf(spelledOut(frame, written));
  if (value.order.source.kind === 'json' && isJsonWithoutKeyOrder(frame, written)) return [];
  if (text === undefined)
    return /^(?:expect|jasmine)\./.test(frame.module.textOf(written)) ? [] : compareBlind(frame, value, written, path);
  return textShowsOrder(text, value) ? [{ order: value.order, value, expected: written, path }] : [];
}

/** `JSON.stringify({ id: 1 })`: whatever equals it has no two keys either. */
export function isJsonWithoutKeyOrder(frame: Frame, written: Node): boolean {
  const hasFewKeys = (part: Node | null | undefined, depth: number): boolean => {
    const node = part && depth <= MAX_DEPTH ? spelledOut(frame, part) : undefined;
    if (node?.type === 'ArrayExpression') return node.elements.every((item) => hasFewKeys(item, depth + 1));
    if (node?.type !== 'ObjectExpression') return node?.type === 'Literal' || node?.type === 'TemplateLiteral';
    const [only, another] = node.properties;
    return !another && (!only || (only.type === 'Property' && hasFewKeys(only.value, depth + 1)));
  };
  const call = spelledOut(frame, written);
  return call.type === 'CallExpression' && calleeName(call) === 'stringify' && hasFewKeys(call.arguments[0], 0);
}

function ordersIn(value: Value, path: ComparedOrder['path'], depth = 0): ComparedOrder[] {
  const order = value.kind === 'text' ? value.order : sequenceOf(value);
  const own = order ? [{ order, value, path }] : [];
  if (depth >= MAX_BLIND_DEPTH) return own;
  return [
    ...own,
    ...partsOf(value).flatMap((part, index) => ordersIn(part, [...path, value.names?.[index] ?? 0], depth + 1)),
  ];
}

/** The literal behind an expected value, also through a constant and `Object.freeze`. */
export function spelledOut(frame: Frame, written: Node, hops = 0): Node {
  const node = unwrap(written);
  const frozen = node.type === 'CallExpression' && calleeName(node) === 'freeze' ? node.arguments[0] : undefined;
  const inner = frozen ?? frame.module.bindings.constantValue(node);
  if (!inner || hops > 4) return node;
  const literal = spelledOut(frame, inner, hops + 1);
  // An empty array in a variable is there to be filled.
  return literal.type === 'ArrayExpression' && literal.elements.length === 0 ? node : literal;
}

function canDifferInOrder(frame: Frame, { elements }: TSESTree.ArrayExpression, order: Order): boolean {
  // Integer keys always come first, and symbols last.
  const hasFixedPlace = (key: Node | null): boolean =>
    key !== null &&
    (isIntegerKey(stringOf(key) ?? '') || /^Symbol[.(]/.test(frame.module.textOf(spelledOut(frame, key))));
  const [first, ...others] =
    order.source.kind === 'keys' && order.part === 'keys' ? elements.filter((key) => !hasFixedPlace(key)) : elements;
  return others.some((other) => !first || !other || !frame.module.sameText(first, other));
}

/** Which side is the value under test. Some write `deepEqual(expected, actual)`. */
export function observedSide({ actual, expected, comparison }: Assertion): {
  actual: Node;
  expected: Node | undefined;
} {
  const isSwapped =
    expected && (comparison === 'equal' || comparison === 'same') && isConstant(actual) && !isConstant(expected);
  return isSwapped ? { actual: expected, expected: actual } : { actual, expected };
}
