import { declaresTest } from '../fixed/test-titles.js';
import {
  callTaking,
  contains,
  enclosingFunction,
  findAncestor,
  isFunction,
  isLoop,
  type Node,
} from '../../syntax/ast.js';
import type { SourceModule } from '../../syntax/source-module.js';
import type { Event, Slot } from './slots.js';

/** The assignment that certainly ran last before `read`, which makes all before it irrelevant. */
export const lastAssignment = (slot: Slot, read: Node | undefined): Event | undefined =>
  read &&
  slot.assignments.findLast((event) => event.type === 'assign' && event.always && alwaysPrecedes(event.node, read));

/** The events that can have taken effect between `reset` and `read`. Without a read: all of them. */
export function eventsReaching(
  module: SourceModule,
  slot: Slot,
  events: readonly Event[],
  reset: Event | undefined,
  read: Node | undefined,
): readonly Event[] {
  if (!read || events.length === 0) return events;
  const reader = enclosingFunction(read);
  return events.filter(({ node, type }) => {
    if (node === reset?.node) return false;
    const writer = enclosingFunction(node);
    if (writer !== reader && !(writer ? contains(writer, read) : false) && writer) {
      const overwritten = reset && type === 'assign' && enclosingFunction(reset.node) === reader;
      const isEarlierCallback = reset && callTaking(writer) && node.range[1] <= reset.node.range[0];
      const isLaterCallback =
        callTaking(writer) && enclosingFunction(writer) === reader && node.range[0] >= read.range[1];
      return !overwritten && !isEarlierCallback && !isLaterCallback && !isInAnotherTest(module, node, read);
    }
    if (reset && node.range[1] <= reset.node.range[1]) return false;
    if (node.range[1] <= read.range[0]) return !areExclusive(node, read);
    if (writer !== reader) return !contains(node, read);
    return sharesLoop(node, read, reset?.node ?? slot.home);
  });
}

function alwaysPrecedes(write: Node, read: Node): boolean {
  if (write.range[1] > read.range[0]) return false;
  const statement = write.parent;
  if (statement?.type === 'ForOfStatement' || statement?.type === 'ForInStatement')
    return contains(statement.body, read);
  if (statement?.type !== 'ExpressionStatement') return false;
  const block = statement.parent;
  return block.type !== 'IfStatement' && contains(block, read);
}

/** Whether two nodes lie in the two branches of one `if`, or the first in a block that ends by leaving. */
export function areExclusive(first: Node, second: Node): boolean {
  for (let node = first; node.parent && !contains(node, second); node = node.parent) {
    const { parent } = node;
    if (parent.type === 'IfStatement' && node === parent.consequent) {
      if (parent.alternate && contains(parent.alternate, second)) return true;
      const last = node.type === 'BlockStatement' ? node.body.at(-1) : node;
      if (last?.type === 'ReturnStatement' || last?.type === 'ThrowStatement') return true;
    }
  }
  return false;
}

function sharesLoop(write: Node, read: Node, start: Node): boolean {
  const loop = findAncestor(write, (node) => isLoop(node) && contains(node, read));
  return loop !== undefined && !contains(loop, start);
}

function isInAnotherTest(module: SourceModule, write: Node, read: Node): boolean {
  for (let node = write.parent; node && !contains(node, read); node = node.parent) {
    const call = isFunction(node) ? callTaking(node)?.call : undefined;
    if (call && declaresTest(module, call)) return true;
  }
  return false;
}
