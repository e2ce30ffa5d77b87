import { matchesCallee } from '../../project/settings.js';
import { calleeName, isConstant, unwrap, type Node } from '../../syntax/ast.js';
import { iterate } from './enumeration.js';
import type { Frame } from './frame.js';
import { asLoop, itemCallOf, loopsAround } from './loops.js';
import { repetitionOf } from './repetition.js';
import { slotOf, type Event } from './slots.js';
import { tiesLeftBy } from './sorting.js';
import {
  anyOf,
  detached,
  itemOf,
  ofGroups,
  sequenceOf,
  tuple,
  worstOf,
  type Kind,
  type Lazy,
  type Order,
} from './value.js';

/** What an event does to the order of a collection. */
export type Effect =
  | { type: 'sort'; event: Event }
  | {
      type: 'fill';
      event: Event;
      order: Order | undefined;
      chosen: boolean;
      deferred: boolean;
      item: Lazy;
      /** The result depends on the order in which it runs, if it runs several times. */
      repeats: boolean;
    };

const MAX_HELPER_DEPTH = 3;

export function effectsOf(frame: Frame, event: Event, kind: Kind, home: Node, depth = 0): Effect[] {
  const fill = (item: Lazy, pieces: (Order | undefined)[] = [], repeats = true, addsGroup = false): Effect[] => {
    const { order, chosen, deferred } = repetitionOf(frame, event.node, home);
    return [
      {
        type: 'fill',
        event,
        order: worstOf([repeats ? ofGroups(order, addsGroup) : undefined, ...pieces]),
        chosen,
        deferred,
        item,
        repeats,
      },
    ];
  };
  switch (event.type) {
    case 'sort':
      return tiesLeftBy(frame, event.call) ? [] : [{ type: 'sort', event }];
    case 'add': {
      const spreads = event.items.flatMap((item) =>
        item.type === 'SpreadElement' ? iterate(frame, item.argument) : [],
      );
      const items = [...event.items.map((item) => frame.later(item)), ...spreads.map((list) => () => itemOf(list))];
      const pieces = spreads.map(sequenceOf).map(detached);
      const added = fill(anyOf(items), pieces, varies(frame, event.items), spreads.length > 0);
      return kind === 'set' && isCounter(frame, event.items[0])
        ? added.map((effect) => ({ ...effect, chosen: true }))
        : added;
    }
    case 'append': {
      const text = frame.valueOf(event.text);
      return kind === 'text'
        ? fill(() => text, [text.kind === 'text' ? text.order : undefined], varies(frame, [event.text]))
        : [];
    }
    case 'put':
      // An array filled by index has the order of the index, whenever each item arrives.
      return fill(frame.later(event.value), [], kind !== 'list' || isFilledInStep(frame, event));
    case 'call':
      return kind === 'mock'
        ? fill(() => tuple(frame.argumentsOf(event.call)), [], varies(frame, event.call.arguments))
        : [];
    case 'pass':
      return depth < MAX_HELPER_DEPTH ? effectsOfHelper(frame, event, kind, home, depth) : [];
    default:
      return [];
  }
}

/** The variable that a `for` loop counts with. */
function isCounter({ module }: Frame, node: Node | undefined): boolean {
  const declaration = node?.type === 'Identifier' ? module.bindings.resolve(node)?.declaration : undefined;
  return declaration?.parent?.parent?.type === 'ForStatement';
}

/** Adding the same thing in every round gives the same result in any order. */
function varies(frame: Frame, values: readonly Node[]): boolean {
  const counters = values[0] ? loopsAround(frame, values[0]).map((loop) => loop.counter) : [];
  return values.map(unwrap).some((value) => {
    const hasComputedKey = (): boolean => frame.module.index.within(value, 'Property').some(({ computed }) => computed);
    if (isConstant(value) && !hasComputedKey()) return false;
    return !counters.some((counter) => counter && frame.module.sameText(counter, value));
  });
}

function isFilledInStep(frame: Frame, { key, node }: Event & { type: 'put' }): boolean {
  if (key.type === 'UpdateExpression' || frame.module.textOf(key).endsWith('.length')) return true;
  const [loop] = loopsAround(frame, node);
  const counts = loop?.counter !== undefined && frame.module.sameText(loop.counter, key);
  return counts && asLoop(frame, loop.node) !== undefined;
}

function effectsOfHelper(
  frame: Frame,
  event: Event & { type: 'pass' },
  kind: Kind,
  home: Node,
  depth: number,
): Effect[] {
  const { call, index } = event;
  const method = kind === 'mock' ? itemCallOf(event.use) : undefined;
  if (method) {
    const list = iterate(frame, method.receiver);
    const item: Lazy = () => tuple([() => itemOf(list)]);
    return [{ type: 'fill', event, order: sequenceOf(list), chosen: false, deferred: false, item, repeats: true }];
  }
  if (matchesCallee(frame.flow.surroundings.settings?.orderingFunctions, () => frame.module.textOf(call.callee))) {
    return call.parent.type === 'ExpressionStatement' ? [{ type: 'sort', event }] : [];
  }
  const { closure } = frame.valueOf(call.callee);
  if (!closure) {
    const sortsInPlace = call.parent.type === 'ExpressionStatement' && /sort/i.test(calleeName(call) ?? '');
    return sortsInPlace ? [{ type: 'sort', event }] : [];
  }
  const declared = closure.node.params[index];
  const parameter = declared?.type === 'AssignmentPattern' ? declared.left : declared;
  const inner = frame.enter(closure, frame.argumentsOf(call), call);
  const binding = parameter?.type === 'Identifier' ? inner?.module.bindings.resolve(parameter) : undefined;
  if (!inner || !binding || inner.module.bindings.isReassigned(binding)) return [];
  return slotOf(inner.module, binding)
    .events.flatMap((inside) => effectsOf(inner, inside, kind, closure.node, depth + 1))
    .map((effect): Effect => {
      if (effect.type === 'sort') return { type: 'sort', event };
      const outer = repetitionOf(frame, call, home, effect.deferred);
      return {
        ...effect,
        event,
        order: worstOf([effect.order, effect.repeats ? outer.order : undefined]),
        deferred: outer.deferred,
      };
    });
}
