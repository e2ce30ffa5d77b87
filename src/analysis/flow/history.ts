import { contains, enclosingFunction, outermost, type Node } from '../syntax/ast.js';
import { effectsOf, type Effect } from './effects.js';
import type { Frame } from './frame.js';
import { memberOf } from './members.js';
import { assignedValue } from './patterns.js';
import { eventsReaching } from './reaching.js';
import { ANY_KEY, type Event, type Slot } from './slots.js';
import { sorted } from './sorting.js';
import { anyOf, detached, isUnspecified, itemOf, join, lazy, worstOf, type Lazy, type Value } from './value.js';

const FILLABLE = new Set(['list', 'map', 'set', 'object', 'text', 'mock']);
/** A variable that is written more often than this holds too many things to say anything of it. */
const MAX_EVENTS = 200;

/** The value of a variable or property at `read`, given what the code has assigned, added and sorted by then. */
export function readSlot(frame: Frame, slot: Slot, initial: Lazy, read?: Node): Value {
  return frame.flow.bounded(() => {
    const { reset, since } = eventsReaching(frame.module, slot, read);
    const assigned = (event: Event): Value => assignedValue(frame, outermost(event.use));
    const assignments = since.filter((event) => event.type === 'assign');
    let value = join([reset ? assigned(reset) : initial(), ...assignments.slice(0, MAX_EVENTS).map(assigned)]);
    // `if (wanted) keys = keys.toSorted()`: whoever sorts on some path has thought about the order.
    if (assignments.some((event) => assigned(event).sortedFrom)) value = sorted(value);
    if (FILLABLE.has(value.kind)) value = changedBy(frame, slot, value, since, read);
    return withChildren(frame, slot, value, read);
  });
}

function changedBy(frame: Frame, slot: Slot, start: Value, events: readonly Event[], read: Node | undefined): Value {
  const changes = events.filter((event) => event.type !== 'assign').slice(-MAX_EVENTS);
  if (changes.length === 0) return start;
  const effects = changes.flatMap((event) => effectsOf(frame, event, start.kind, slot.home));
  const sort = effects.findLast((effect) => effect.type === 'sort');
  const fills = effects.filter((effect) => effect.type === 'fill');
  const value = sort && start.kind === 'list' ? sorted({ ...start, order: start.order ?? fills[0]?.order }) : start;
  if (fills.length === 0)
    return changes.some((event) => event.type === 'pass') && start.kind !== 'list'
      ? { ...value, single: false }
      : value;

  // What is pushed and popped again is a stack or a queue, which the code orders itself.
  const isWorklist = slot.events.some((event) => event.type === 'take' && !(read && contains(event.node, read)));
  const counted = isWorklist ? [] : fills.filter((fill) => !sort || comesAfter(fill, sort));
  const added = detached(worstOf(counted.map((fill) => fill.order)));
  const isSequence = value.kind === 'list' || value.kind === 'text' || value.kind === 'mock';
  return {
    ...value,
    order: worstOf([value.single ? undefined : value.order, isSequence || isUnspecified(added) ? added : undefined]),
    chosen: value.chosen ? !(isSequence && added) : !added && fills.some((fill) => fill.chosen),
    single: false,
    narrowed: false,
    dedupes: false,
    items: changes.some((event) => event.type === 'add') ? value.items : undefined,
    item: anyOf([() => itemOf(start), ...fills.map((fill) => fill.item)]),
  };
}

/** Across functions the source does not show what runs first, so there a sort is taken to come last. */
function comesAfter({ event }: Effect, sort: Effect): boolean {
  const sorter = enclosingFunction(sort.event.node);
  return event.node.range[0] > sort.event.node.range[1] && enclosingFunction(event.node) === sorter;
}

function withChildren(frame: Frame, slot: Slot, value: Value, read: Node | undefined): Value {
  if (value.name !== undefined || value.kind === 'mock' || slot.children.size === 0) return value;
  const assignedNames = [...slot.children]
    .filter(([name, child]) => name !== ANY_KEY && child.events.some((event) => event.type === 'assign'))
    .map(([name]) => name);
  const anyChild = slot.children.get(ANY_KEY);
  return {
    ...value,
    single: value.single && assignedNames.length === 0,
    names: assignedNames.length > 0 ? [...new Set([...(value.names ?? []), ...assignedNames])] : value.names,
    item: anyChild ? lazy(() => readSlot(frame, anyChild, () => itemOf(value), read)) : value.item,
    member(name) {
      const child = slot.children.get(name);
      return child ? readSlot(frame, child, () => memberOf(value, name), read) : memberOf(value, name);
    },
  };
}
