import { isInOwnIterator } from '../fixed/own-iterator.js';
import { isMarkedOrdered } from '../fixed/ordered-comments.js';
import { MAP, SET, type Part } from '../../libraries/sources.js';
import type { Source } from '../../order.js';
import { isIntegerKey, unwrap, type Node } from '../../syntax/ast.js';
import type { Frame } from './frame.js';
import { isUnspecified, itemOf, NUMBER, TEXT, tuple, UNKNOWN, type Lazy, type Order, type Value } from './value.js';

interface Enumeration {
  source: Source;
  part: Part;
  /** The expression that enumerates. */
  node: Node;
  /** The collection. */
  subject: Node;
}

/** The order that enumerating a collection has, or none if that order is fixed. */
export function orderOfEnumeration(
  frame: Frame,
  value: Value,
  { source, part, node, subject }: Enumeration,
): Order | undefined {
  const { module } = frame;
  if (value.chosen || value.single || isMarkedOrdered(module, node) || isInOwnIterator(module, node)) return undefined;
  const about = { part, subject: { node: unwrap(subject), value } };
  if (value.dedupes || isUnspecified(value.order)) return value.order && { ...value.order, ...about };
  return { source: value.ambient ?? source, module, node, ...about };
}

function listing(frame: Frame, value: Value, enumeration: Enumeration, key: Lazy): Value {
  const item: Lazy = () => itemOf(value);
  const entry = tuple([key, item]);
  return {
    kind: 'list',
    order: orderOfEnumeration(frame, value, enumeration),
    chosen: value.chosen,
    single: value.single,
    narrowed: value.narrowed,
    item: { keys: key, values: item, entries: () => entry }[enumeration.part],
  };
}

/** Integer keys come back ascending however they were added, so nothing about their order is incidental. */
export function hasOnlyIntegerKeys({ kind, key, identity, names }: Value): boolean {
  if (kind === 'object' && key?.() === NUMBER) return true;
  if (identity?.type !== 'ObjectExpression' || !names?.length) return false;
  return identity.properties.length === names.length && names.every(isIntegerKey);
}

/** `Object.keys` and its family, and `for…in`. */
export function enumerateObject(frame: Frame, enumeration: Enumeration): Value {
  const value = frame.flow.typed(frame, enumeration.subject);
  const list = listing(frame, value, enumeration, () => TEXT);
  if (value.kind === 'list') return { ...list, order: enumeration.part === 'keys' ? undefined : value.order };
  return value.kind === 'text' || hasOnlyIntegerKeys(value) ? { ...list, order: undefined } : list;
}

/** `keys()`, `values()` and `entries()` of a Map or a Set. */
export function enumerateCollection(frame: Frame, value: Value, node: Node, part: Part): Value {
  const isMap = value.kind === 'map';
  const enumeration = { source: isMap ? MAP : SET, part, node: unwrap(node), subject: node };
  return listing(frame, value, enumeration, isMap ? (value.key ?? (() => UNKNOWN)) : () => itemOf(value));
}

/** A Map or a Set as the list that `node` gets by iterating it. Any other value stays as it is. */
export function itemsOf(frame: Frame, value: Value, node: Node): Value {
  if (value.kind === 'map') return enumerateCollection(frame, value, node, 'entries');
  return value.kind === 'set' ? enumerateCollection(frame, value, node, 'values') : value;
}

/** What a spread, `for…of` or `Array.from` gets from an expression. */
export function iterate(frame: Frame, node: Node): Value {
  const value = itemsOf(frame, frame.flow.typed(frame, node), node);
  return value.kind === 'list' ? value : { kind: 'list' };
}
