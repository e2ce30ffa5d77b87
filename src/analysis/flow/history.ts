import { consumerOf, contains, enclosingFunction, outermost, type Node } from '../../syntax/ast.js';
import { effectsOf, type Effect } from './effects.js';
import type { Frame } from './frame.js';
import { memberOf } from './members.js';
import { assignedValue } from './patterns.js';
import { areExclusive, eventsReaching, lastAssignment } from './reaching.js';
import { ANY_KEY, type Event, type Slot } from './slots.js';
import { sorted } from './sorting.js';
import {
  anyOf,
  bounded,
  detached,
  isUnspecified,
  itemOf,
  join,
  lazy,
  partlyChosen,
  UNKNOWN,
  worstOf,
  type Lazy,
  type Value,
} from './value.js';
import { isNotTaken } from './branches.js';

const FILLABLE = new Set(['list', 'map', 'set', 'object', 'text', 'mock']);
/** A variable that is assigned more often than this holds too many things to say anything of it. */
const MAX_ASSIGNMENTS = 60;
const MAX_FOLLOWED_CHANGES = 40;

/** The value of a variable or property at `read`, given what the code has assigned, added and sorted by then. */
export function readSlot(frame: Frame, slot: Slot, initial: Lazy, read?: Node): Value {
  return bounded(() => {
    if (slot.assignments.length > MAX_ASSIGNMENTS) return UNKNOWN;
    const reset = lastAssignment(slot, read);
    const reaching = (events: readonly Event[]): readonly Event[] =>
      eventsReaching(frame.module, slot, events, reset, read).filter(({ node }) => !isNotTaken(frame, node));
    const assigned = (event: Event): Value => assignedValue(frame, outermost(event.use));
    const alternatives = slot.assignments.length > 0 ? reaching(slot.assignments).map(assigned) : [];
    let value = reset ? assigned(reset) : initial();
    if (alternatives.length > 0) value = join([value, ...alternatives]);
    // `if (wanted) keys = keys.toSorted()`: whoever sorts on some path has thought about the order.
    if (alternatives.some(({ sortedFrom }) => sortedFrom)) value = sorted(value);
    if (FILLABLE.has(value.kind)) {
      // Objects are passed around too much, and too rarely filled that way, to follow them into every callee.
      const isFollowed =
        value.kind !== 'object' && value.kind !== 'text' && slot.changes.length <= MAX_FOLLOWED_CHANGES;
      const changes = isFollowed ? slot.changes : slot.changes.filter(({ type }) => type !== 'pass');
      value = changedBy(
        frame,
        slot,
        changes.length < slot.changes.length && mayBeFilledElsewhere(frame, slot, value)
          ? { ...value, single: false }
          : value,
        reaching(changes),
        read,
      );
    }
    return withChildren(frame, slot, value, read);
  });
}

/** An object is passed to be filled where the call's result is dropped, or where it is merged into. */
const mayBeFilledElsewhere = ({ module }: Frame, { changes }: Slot, { kind }: Value): boolean =>
  kind !== 'object' ||
  changes.some(
    (event) =>
      event.type === 'pass' &&
      (/Statement$|^Await/.test(consumerOf(event.call).type) ||
        /assign|merge|extend|defaults/i.test(module.textOf(event.call.callee))),
  );

function changedBy(frame: Frame, slot: Slot, start: Value, changes: readonly Event[], read: Node | undefined): Value {
  if (changes.length === 0) return start;
  const effects = changes.flatMap((event) => effectsOf(frame, event, start.kind, slot.home));
  const sort = effects.findLast((effect) => effect.type === 'sort');
  const fills = effects.filter((effect) => effect.type === 'fill');
  const unsorted = { ...start, order: start.order ?? fills[0]?.order };
  // A sort that is no effect leaves ties, and still orders the rest.
  const isRanked = !sort && changes.some(({ type }) => type === 'sort');
  const value = !sort
    ? { ...start, order: partlyChosen(start.order, isRanked) }
    : start.kind === 'list'
      ? sorted(unsorted)
      : { ...start, order: undefined, chosen: true };
  if (fills.length === 0)
    return changes.some((event) => event.type === 'pass') && start.kind !== 'list'
      ? { ...value, single: false }
      : value;

  // What is pushed and popped again is a stack or a queue, which the code orders itself.
  const isWorklist = slot.events.some((event) => event.type === 'take' && !(read && contains(event.node, read)));
  const counted = isWorklist ? [] : fills.filter((fill) => !sort || comesAfter(fill, sort));
  const added = detached(worstOf(counted.map((fill) => fill.order)));
  const isSequence = value.kind === 'list' || value.kind === 'text' || value.kind === 'mock';
  const order = worstOf([
    value.single ? undefined : value.order,
    isSequence || isUnspecified(added) ? added : undefined,
  ]);
  return {
    ...value,
    order: partlyChosen(
      order && hasUnseenHead(start) ? { ...order, afterHead: true } : order,
      isSequence && (isRanked || hasSections(value, counted)),
    ),
    chosen: value.chosen ? !(isSequence && added) : !added && fills.some((fill) => fill.chosen),
    single: false,
    literal: undefined,
    narrowed: false,
    dedupes: false,
    items: changes.some((event) => event.type === 'add') ? value.items : undefined,
    item: anyOf([() => itemOf(start), ...fills.map((fill) => fill.item)]),
  };
}

/** A list that a call has made in a fixed order, before the code adds to it. */
function hasUnseenHead({ kind, order, items, identity }: Value): boolean {
  const made = identity?.parent?.type === 'VariableDeclarator' ? identity.parent.init : undefined;
  return kind === 'list' && !order && !items && /^(?:Call|Await)Expression$/.test(made?.type ?? '');
}

/** Whether a sequence is more than one run of single items: it has a start, or several additions follow each other. */
function hasSections(start: Value, fills: readonly Effect[]): boolean {
  const additions = [...new Set(fills.map(({ event }) => event))].filter(({ type }) =>
    /^(?:add|call|pass)$/.test(type),
  );
  return (
    Boolean(start.order || start.chosen || start.items?.length) ||
    additions.some(
      (event, index) =>
        (event.type === 'add' && event.items.length > 1) ||
        (index > 0 && !areExclusive(additions[index - 1]!.node, event.node)),
    )
  );
}

/** Across functions the source does not show what runs first, so there a sort is taken to come last. */
function comesAfter({ event }: Effect, sort: Effect): boolean {
  const sorter = enclosingFunction(sort.event.node);
  return event.node.range[0] > sort.event.node.range[1] && enclosingFunction(event.node) === sorter;
}

function withChildren(frame: Frame, slot: Slot, value: Value, read: Node | undefined): Value {
  if (value.name !== undefined || value.kind === 'mock' || slot.children.size === 0) return value;
  const { assignedNames } = slot;
  const anyChild = slot.children.get(ANY_KEY);
  return {
    ...value,
    single: value.single && assignedNames.length === 0,
    literal: assignedNames.every((name) => value.names?.includes(name)) ? value.literal : undefined,
    names: assignedNames.length > 0 && value.names ? [...new Set([...value.names, ...assignedNames])] : value.names,
    item: anyChild ? lazy(() => readSlot(frame, anyChild, () => itemOf(value), read)) : value.item,
    member(name) {
      const child = slot.children.get(name);
      if (!child) return memberOf(value, name);
      // What the code puts on a package's object does not come out of that package.
      const initial = (): Value => {
        const member = memberOf(value, name);
        return member.from && child.assignments.length > 0 ? UNKNOWN : member;
      };
      return readSlot(frame, child, initial, read);
    },
  };
}
