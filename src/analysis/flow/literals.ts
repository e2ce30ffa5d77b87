import { isFunction, keyName, type TSESTree } from '../../syntax/ast.js';
import { iterate } from './enumeration.js';
import type { Frame } from './frame.js';
import { invoke } from './invoke.js';
import { memberOf } from './members.js';
import { anyOf, detached, itemOf, partlyChosen, sequenceOf, tuple, UNKNOWN, worstOf, type Value } from './value.js';

export function arrayLiteral(frame: Frame, node: TSESTree.ArrayExpression): Value {
  const { elements } = node;
  const spreads = elements.flatMap((element) =>
    element?.type === 'SpreadElement' ? iterate(frame, element.argument) : [],
  );
  if (spreads.length === 0) return { ...tuple(elements.map((element) => frame.later(element))), identity: node };
  if (elements.length === 1) return { ...spreads[0]!, identity: node };
  const plain = elements.filter((element) => element?.type !== 'SpreadElement');
  const firstSpread = elements.findIndex((element) => element?.type === 'SpreadElement');
  return {
    kind: 'list',
    order: partlyChosen(detached(worstOf(spreads.map(sequenceOf)))),
    items: elements.slice(0, firstSpread).map((element) => frame.later(element)),
    item: anyOf([...spreads.map((list) => () => itemOf(list)), ...plain.map((element) => frame.later(element))]),
    identity: node,
  };
}

export function objectLiteral(frame: Frame, node: TSESTree.ObjectExpression): Value {
  const { properties } = node;
  const [first] = properties;
  if (properties.length === 1 && first?.type === 'SpreadElement') {
    const original = frame.valueOf(first.argument);
    if (original.kind === 'object') return { ...original, ambient: undefined, identity: node };
  }
  const named = properties.filter((property) => property.type === 'Property');
  const self: Value = {
    kind: 'object',
    identity: node,
    literal:
      named.every((property) => keyName(property) !== undefined) && named.length === properties.length
        ? node
        : undefined,
    single: properties.length === 1 && named.length === 1,
    names: named.flatMap((property) => keyName(property) ?? []),
    item: anyOf(named.map((property) => frame.later(property.value))),
    member(name) {
      for (const property of properties.toReversed()) {
        if (property.type === 'SpreadElement') {
          const inherited = memberOf(frame.valueOf(property.argument), name);
          if (inherited.kind !== 'unknown') return inherited;
        } else if (keyName(property) === name && property.kind !== 'set') {
          const value = frame.valueOf(property.value);
          const isMethod = isFunction(property.value) && value.closure;
          const bound = isMethod ? { ...value, closure: { ...value.closure!, self } } : value;
          return property.kind === 'get' ? invoke(frame, bound, []) : bound;
        }
      }
      return UNKNOWN;
    },
  };
  return self;
}
