import { gradeOf } from '../../order.js';
import type { Lazy, Order, Value } from './frame.js';

export type { Kind, Lazy, Order, Value } from './frame.js';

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

export const isIncidental = ({ source }: Order): boolean => gradeOf(source) === 'incidental';

export const worstOf = (orders: readonly (Order | undefined)[]): Order | undefined =>
  orders.find(isUnspecified) ?? orders.find(Boolean);

/** The order in which a list yields its items, if it can hold several. */
export const sequenceOf = (value: Value): Order | undefined =>
  value.kind === 'list' && !value.single ? value.order : undefined;

/** The same order, for items that no longer stand one to one for a side of the collection. */
export const detached = (order: Order | undefined): Order | undefined =>
  order && {
    source: order.source,
    module: order.module,
    node: order.node,
    partlyChosen: order.partlyChosen,
    ofGroups: order.ofGroups,
    ofRelation: order.ofRelation,
    afterHead: order.afterHead,
  };

export const ofGroups = (order: Order | undefined, isSo = true): Order | undefined =>
  order && isSo ? { ...order, ofGroups: true } : order;

export const partlyChosen = (order: Order | undefined, isSo = true): Order | undefined =>
  order && isSo ? { ...order, partlyChosen: true } : order;

/** A value that is one of several. An order on any path counts; a guarantee must hold on all. */
export function join(alternatives: readonly Value[]): Value {
  if (alternatives.length <= 1) return alternatives[0] ?? UNKNOWN;
  const known = alternatives.filter((value) => value !== UNKNOWN);
  const lead =
    known.find((value) => value.order) ??
    known.find((value) => value.kind !== 'unknown') ??
    known.find((value) => !value.from) ??
    known[0];
  if (!lead) return UNKNOWN;
  const alike = known.filter((value) => value.kind === lead.kind);
  const ordered = alike.filter((value) => value.order && !value.single);
  const members = alike.flatMap((value) => value.member ?? []).slice(0, MAX_ALTERNATIVES);
  // A field that is declared without a value holds only what is assigned to it.
  const made = alternatives.filter(({ identity }) => identity?.type !== 'PropertyDefinition' || identity.value);
  return {
    ...lead,
    literal: made.every(({ literal }) => literal === made[0]!.literal) ? made[0]?.literal : undefined,
    order: partlyChosen(
      worstOf(ordered.map((value) => value.order)),
      alike.some((value) => value.sortedFrom),
    ),
    chosen: alike.some((value) => value.chosen) && ordered.length === 0,
    single: alternatives.every((value) => value.single),
    narrowed: ordered.length > 0 && ordered.every((value) => value.narrowed),
    items: alike.length === 1 ? lead.items : undefined,
    item: anyOf(alike.flatMap((value) => value.item ?? [])),
    // Joins of joins branch at every level, so each counts as a step.
    member: members.length > 0 ? (name) => bounded(() => join(members.map((member) => member(name)))) : undefined,
    names: [...new Set(alike.flatMap((value) => value.names ?? []))],
    identity: undefined,
    from: alike.find((value) => value.from)?.from,
  };
}

export function sameCollection(a: Order, b: Order): boolean {
  if (!a.subject || !b.subject) return a.node === b.node;
  const [first, second] = [a.subject.value.identity, b.subject.value.identity];
  if (first && second) return first === second;
  return a.module === b.module && a.module.sameText(a.subject.node, b.subject.node);
}
