import type { Part } from '../../libraries/sources.js';
import { gradeOf, type Source } from '../../order.js';
import type { FunctionNode, Node } from '../../syntax/ast.js';
import type { SourceModule } from '../../syntax/source-module.js';
import type { Frame } from './frame.js';

/** An order that nobody chose, and where it arises. */
export interface Order {
  source: Source;
  module: SourceModule;
  node: Node;
  /** Which side of the collection the items are, as long as they stand for it one to one. */
  part?: Part;
  /** The collection that was enumerated. */
  subject?: { node: Node; value: Value };
  /** The code fixes some of the sequence, such as a header before the keys, so not every order of it can occur. */
  partlyChosen?: boolean | undefined;
}

export type Lazy = () => Value;

export type Kind = 'unknown' | 'list' | 'map' | 'set' | 'object' | 'text' | 'number' | 'function' | 'mock';

/** What the analysis knows of an expression. Promises are transparent, and iterators count as lists. */
export interface Value {
  kind: Kind;
  /** Of a list or text: the order of its pieces. Of an object, Map or Set: the order it was filled in. */
  order?: Order | undefined;
  /** Sorted, built from something sorted, or marked `@ordered`. */
  chosen?: boolean | undefined;
  /** The order that a sort replaced. */
  sortedFrom?: Order | undefined;
  /** Holds at most one item. */
  single?: boolean | undefined;
  /** Selected by a condition that often matches one item, so its first item is no arbitrary pick. */
  narrowed?: boolean | undefined;
  /** A Set that only drops the repeats of a list, and so has that list's order. */
  dedupes?: boolean | undefined;
  /** Enumerating it has this source rather than the usual one. */
  ambient?: Source | undefined;
  /** Any item of a list or Set, any value of an object or Map. */
  item?: Lazy | undefined;
  /** Any key of a Map. */
  key?: Lazy | undefined;
  /** The items of a tuple, by position. */
  items?: readonly Lazy[] | undefined;
  member?: ((name: string) => Value) | undefined;
  /** The property names that the source shows. */
  names?: readonly string[] | undefined;
  /** What a joined text has between its pieces. */
  separator?: string | undefined;
  /** The node that created or declared the value, which tells one collection from another. */
  identity?: Node | undefined;
  /** The qualified name of a global or of something from a package. */
  name?: string | undefined;
  /** A function of the project, with the frame it closes over. */
  closure?: { node: FunctionNode; frame: Frame; self?: Value | undefined } | undefined;
  constructorNode?: FunctionNode | undefined;
  construct?: ((args: readonly Lazy[], caller: Frame) => Value) | undefined;
}

export const UNKNOWN: Value = { kind: 'unknown' };
export const TEXT: Value = { kind: 'text' };
export const NUMBER: Value = { kind: 'number' };

const MAX_NESTING = 200;
const MAX_STEPS_PER_QUESTION = 1500;
let nesting = 0;
let steps = 0;

/** Runs one step of the analysis, unless the question that it serves has used up its depth or its steps. */
export function boundedOr<Result>(fallback: Result, step: () => Result): Result {
  if (nesting === 0) steps = 0;
  if (nesting >= MAX_NESTING || ++steps > MAX_STEPS_PER_QUESTION) return fallback;
  nesting++;
  try {
    return step();
  } finally {
    nesting--;
  }
}

export const stepsTaken = (): number => steps;
export const bounded = (step: Lazy): Value => boundedOr(UNKNOWN, step);

/** Computes on first use. A value that is defined in terms of itself is unknown meanwhile. */
export function lazy(compute: Lazy): Lazy {
  let value: Value | undefined;
  return () => {
    if (!value) {
      value = UNKNOWN;
      value = bounded(compute);
    }
    return value;
  };
}

export const itemOf = (value: Value): Value => (value.item ? bounded(value.item) : UNKNOWN);
export const itemAt = (value: Value, index: number): Value => value.items?.[index]?.() ?? itemOf(value);
export const tuple = (items: readonly Lazy[]): Value => ({ kind: 'list', items, item: anyOf(items) });

const MAX_ALTERNATIVES = 12;
export const anyOf = (values: readonly Lazy[]): Lazy =>
  lazy(() => join(values.slice(0, MAX_ALTERNATIVES).map((value) => value())));

export const isUnspecified = (order: Order | undefined): order is Order =>
  order !== undefined && gradeOf(order.source) === 'unspecified';

export const worstOf = (orders: readonly (Order | undefined)[]): Order | undefined =>
  orders.find(isUnspecified) ?? orders.find(Boolean);

/** The order in which a list yields its items, if it can hold several. */
export const sequenceOf = (value: Value): Order | undefined =>
  value.kind === 'list' && !value.single ? value.order : undefined;

/** The same order, for items that no longer stand one to one for a side of the collection. */
export const detached = (order: Order | undefined): Order | undefined =>
  order && { source: order.source, module: order.module, node: order.node, partlyChosen: order.partlyChosen };

export const partlyChosen = (order: Order | undefined, isSo = true): Order | undefined =>
  order && isSo ? { ...order, partlyChosen: true } : order;

/** A value that is one of several. An order on any path counts; a guarantee must hold on all. */
export function join(alternatives: readonly Value[]): Value {
  const known = alternatives.filter((value) => value !== UNKNOWN);
  const lead = known.find((value) => value.order) ?? known.find((value) => value.kind !== 'unknown') ?? known[0];
  if (!lead) return UNKNOWN;
  if (alternatives.length === 1) return lead;
  const alike = known.filter((value) => value.kind === lead.kind);
  const ordered = alike.filter((value) => value.order && !value.single);
  const members = alike.flatMap((value) => value.member ?? []).slice(0, MAX_ALTERNATIVES);
  return {
    ...lead,
    order: partlyChosen(
      worstOf(ordered.map((value) => value.order)),
      alike.some((value) => value.sortedFrom),
    ),
    chosen: alike.some((value) => value.chosen) && ordered.length === 0,
    single: alternatives.every((value) => value.single),
    narrowed: ordered.every((value) => value.narrowed),
    items: alike.length === 1 ? lead.items : undefined,
    item: anyOf(alike.flatMap((value) => value.item ?? [])),
    member: members.length > 0 ? (name) => join(members.map((member) => member(name))) : undefined,
    names: [...new Set(alike.flatMap((value) => value.names ?? []))],
    identity: undefined,
  };
}

export function sameCollection(a: Order, b: Order): boolean {
  if (!a.subject || !b.subject) return a.node === b.node;
  const [first, second] = [a.subject.value.identity, b.subject.value.identity];
  if (first && second) return first === second;
  return a.module === b.module && a.module.sameText(a.subject.node, b.subject.node);
}
