import {
  asMethodCall,
  isFunction,
  numberOf,
  soleResult,
  stringOf,
  unwrap,
  type Call,
  type MethodCall,
  type Node,
} from '../../syntax/ast.js';
import { iterate } from './enumeration.js';
import type { Frame } from './frame.js';
import { invoke } from './invoke.js';
import { narrowingOf } from './predicates.js';
import { sorted, tiesLeftBy } from './sorting.js';
import {
  anyOf,
  detached,
  isUnspecified,
  itemOf,
  lazy,
  NUMBER,
  ofGroups,
  partlyChosen,
  sequenceOf,
  TEXT,
  tuple,
  UNKNOWN,
  worstOf,
  type Value,
} from './value.js';

export function mapped(frame: Frame, list: Value, callback: Node | undefined): Value {
  const item = lazy(() => invoke(frame, frame.valueOf(callback), [() => itemOf(list), () => NUMBER]));
  const fn = callback && unwrap(callback);
  const ignoresItem =
    isFunction(fn) &&
    !frame.module.bindings.isMentioned(fn.params[0], fn.body) &&
    !(fn.params[1] && list.order?.source.label.startsWith('_.map'));
  const { chosen, sortedFrom, single, narrowed, lookedUp } = list;
  return {
    kind: 'list',
    order: ignoresItem ? undefined : list.order,
    item,
    chosen,
    sortedFrom,
    single,
    narrowed,
    lookedUp,
  };
}

export function filtered(frame: Frame, list: Value, callback: Node | undefined): Value {
  const fn = callback && unwrap(callback);
  const test = isFunction(fn) ? soleResult(fn) : undefined;
  const narrowing = isFunction(fn) && test ? narrowingOf(frame.module, test, fn.params[0]) : undefined;
  return {
    kind: 'list',
    order: detached(list.order),
    item: list.item,
    chosen: list.chosen,
    single: list.single || narrowing === 'itself',
    narrowed: list.narrowed || narrowing === 'field',
    lookedUp: list.lookedUp || narrowing === 'field',
  };
}

/** An object, Map or Set that is filled from a list. */
export function filledFrom(kind: 'object' | 'map' | 'set', list: Value, identity: Node): Value {
  const order = sequenceOf(list);
  return {
    kind,
    identity,
    order: isUnspecified(order) ? detached(order) : undefined,
    chosen: list.chosen,
    narrowed: list.narrowed,
    single:
      list.single ||
      (list.items?.length === 1 && list.identity?.type === 'ArrayExpression' && list.identity.elements.length === 1),
    key: lazy(() => itemOf(list).items?.[0]?.() ?? UNKNOWN),
    item: kind === 'set' ? list.item : lazy(() => itemOf(list).items?.[1]?.() ?? UNKNOWN),
  };
}

export function joined(list: Value, separator: string | undefined): Value {
  const item = itemOf(list);
  const own = sequenceOf(list);
  if (own) return { kind: 'text', order: own, separator };
  const inner = item.kind === 'text' ? item.order : sequenceOf(item);
  return inner ? { kind: 'text', order: inner, separator: item.separator ?? ',' } : TEXT;
}

function flattened(list: Value): Value {
  const inner = itemOf(list);
  if (inner.kind !== 'list') return { kind: 'list', order: ofGroups(detached(sequenceOf(list))), chosen: list.chosen };
  // In a join the outer list sets the order, and to sort the one that is searched would not cure it.
  const order = detached(
    worstOf([ofGroups(sequenceOf(list), !inner.items?.length), inner.lookedUp ? undefined : sequenceOf(inner)]),
  );
  return { kind: 'list', order: partlyChosen(order, (inner.items?.length ?? 0) > 1), item: inner.item };
}

function reduced(frame: Frame, list: Value, call: Call): Value {
  const [callback, initial] = call.arguments;
  const start = frame.valueOf(initial);
  if (start.kind === 'object' || start.kind === 'map' || start.kind === 'set') {
    return { ...filledFrom(start.kind, list, call), item: undefined, single: false };
  }
  if (start.kind !== 'list' && start.kind !== 'text') return start.kind === 'number' ? NUMBER : UNKNOWN;
  // Several accumulators in one tuple keep their places.
  const isTuple =
    isFunction(callback) &&
    callback.params[0]?.type === 'ArrayPattern' &&
    callback.params[0].elements.every((part) => part?.type !== 'RestElement');
  if (
    isTuple ||
    (start.items?.length && start.items.every((item) => item().kind !== 'text' && item().kind !== 'unknown'))
  )
    return { kind: 'list' };
  const step = invoke(frame, frame.valueOf(callback), [() => start, () => itemOf(list)]);
  // A reducer that returns one of its inputs (the longest, say) selects rather than accumulates.
  const fn = callback && unwrap(callback);
  const folded = isFunction(fn) ? soleResult(fn) : undefined;
  const selects =
    folded?.type === 'ConditionalExpression' &&
    (start.kind === 'text' || [folded.consequent, folded.alternate].every(({ type }) => type === 'Identifier'));
  if (step.sortedFrom || selects) return { kind: start.kind };
  const joinsLists =
    folded?.type === 'ArrayExpression'
      ? folded.elements.every((part) => part?.type === 'SpreadElement')
      : asMethodCall(folded)?.name === 'concat';
  return { kind: start.kind, order: ofGroups(detached(sequenceOf(list)), joinsLists), item: step.item };
}

/** What a method of an array or iterator returns. Taking items by position ends the flow: a check reports it there. */
export function valueOfListMethod(frame: Frame, list: Value, { call, name }: MethodCall): Value {
  const [first] = call.arguments;
  const reordered: Value = { ...list, items: undefined, identity: call };
  switch (name) {
    case 'sort':
    case 'toSorted': {
      const ties = tiesLeftBy(frame, call);
      if (!ties) return sorted(list);
      return { ...reordered, order: partlyChosen(detached(list.order), ties !== 'default-on-objects') };
    }
    case 'map':
      return mapped(frame, list, first);
    case 'flatMap':
      return flattened(mapped(frame, list, first));
    case 'flat':
      return flattened(list);
    case 'filter':
      return filtered(frame, list, first);
    case 'reverse':
    case 'toReversed':
    case 'values':
    case 'toArray':
      return reordered;
    case 'entries':
      return { ...reordered, item: () => tuple([() => NUMBER, () => itemOf(list)]) };
    case 'slice':
      return isWholeSlice(call) ? { ...list, identity: call } : { kind: 'list', item: list.item, chosen: list.chosen };
    case 'concat': {
      const parts = [
        list,
        ...call.arguments.map((part) =>
          part.type === 'SpreadElement' ? flattened(iterate(frame, part.argument)) : frame.valueOf(part),
        ),
      ];
      const item = anyOf(parts.map((part) => () => (part.kind === 'list' ? itemOf(part) : part)));
      const hasSections = parts.filter(({ items, order }) => order || items?.length !== 0).length > 1;
      const order = partlyChosen(detached(worstOf(parts.map(sequenceOf))), hasSections);
      return { kind: 'list', order, items: list.items, item };
    }
    case 'join':
    case 'toString':
      return joined(list, first ? stringOf(first) : ',');
    case 'reduce':
    case 'reduceRight':
      return reduced(frame, list, call);
    case 'at':
    case 'find':
    case 'findLast':
    case 'shift':
    case 'pop':
      return itemOf(list);
    default:
      return UNKNOWN;
  }
}

export const isWholeSlice = ({ arguments: bounds }: Call): boolean =>
  bounds.length === 0 || (bounds.length === 1 && numberOf(bounds[0]) === 0);
