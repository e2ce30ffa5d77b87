import { ITEM_CALLBACKS } from '../../libraries/functions.js';
import { FOR_IN, utilityCalled, visitorNamed } from '../../libraries/sources.js';
import type { Source } from '../../order.js';
import {
  asMethodCall,
  callTaking,
  isFunction,
  memberName,
  unwrap,
  type Call,
  type MethodCall,
  type Node,
  type TSESTree,
} from '../../syntax/ast.js';
import { enumerateObject, iterate } from './enumeration.js';
import type { Frame } from './frame.js';
import type { Value } from './value.js';

/** Code that runs once for each item of something: a loop statement, or the callback of `map` and its family. */
export interface Loop {
  /** The statement, or the call that takes the callback. */
  node: Node;
  body: Node;
  /** What is looped over. */
  over: Node;
  /** The pattern that receives each item. */
  item: Node | undefined;
  /** The variable that counts the rounds. */
  counter: Node | undefined;
  /** For a callback: the method's name. */
  method?: string;
}

function utilityLoopOf(method: MethodCall | undefined): Source | undefined {
  const library = method?.receiver.type === 'Identifier' ? utilityCalled(method.receiver.name) : undefined;
  return library && visitorNamed(`${library.global}.${method!.name}`);
}

/** The call, if `callback` is the function that an array method runs for each item. */
export function itemCallOf(callback: Node): { call: Call; receiver: Node; name: string } | undefined {
  const taker = callTaking(callback);
  const method = asMethodCall(taker?.call);
  if (!taker || !method) return undefined;
  const [list] = method.call.arguments;
  if (taker.index === 1 && list && utilityLoopOf(method))
    return { ...method, receiver: list, name: ITEM_CALLBACKS.has(method.name) ? method.name : 'forEach' };
  if (taker.index === 0 && ITEM_CALLBACKS.has(method.name)) return method;
  return taker.index === 1 && method.name === 'from' && list ? { ...method, receiver: list, name: 'map' } : undefined;
}

/** `while ((entry = dir.readSync()) !== null)`, over what `opendir` gave. */
function readingLoop({ module }: Frame, node: TSESTree.WhileStatement): Loop | undefined {
  const [step] = module.index.within(node.test, 'AssignmentExpression');
  const read = asMethodCall(step?.right.type === 'AwaitExpression' ? step.right.argument : step?.right);
  return step && read && /^read(?:Sync)?$/.test(read.name) && read.call.arguments.length === 0
    ? { node, body: node.body, over: read.receiver, item: step.left, counter: undefined }
    : undefined;
}

export function asLoop(frame: Frame, node: Node): Loop | undefined {
  if (node.type === 'ForOfStatement' || node.type === 'ForInStatement') {
    return { node, body: node.body, over: node.right, item: node.left, counter: undefined };
  }
  if (node.type === 'ForStatement') {
    const test = node.test && unwrap(node.test);
    if (test?.type !== 'BinaryExpression' || test.operator !== '<') return undefined;
    const bound = unwrap(frame.module.bindings.constantValue(test.right) ?? test.right);
    if (bound.type !== 'MemberExpression' || memberName(bound) !== 'length') return undefined;
    return { node, body: node.body, over: bound.object, item: undefined, counter: test.left };
  }
  if (node.type === 'WhileStatement') return readingLoop(frame, node);
  const method = isFunction(node) ? itemCallOf(node) : undefined;
  if (!method || !isFunction(node)) return undefined;
  const [item, second] = node.params.slice(ITEM_CALLBACKS.get(method.name));
  // Over a Map or an object, the second parameter is the key.
  const isKey =
    second &&
    (utilityLoopOf(asMethodCall(method.call))
      ? frame.valueOf(method.receiver).kind !== 'list'
      : method.name === 'forEach' && /^(?:map|set)$/.test(frame.valueOf(method.receiver).kind));
  const counter = isKey ? undefined : second;
  return { node: method.call, body: node.body, over: method.receiver, item, counter, method: method.name };
}

/** Older code writes `for (var i in list)`, and the name is all that tells it from a loop over an object. */
const countsThroughList = (frame: Frame, { left, right }: TSESTree.ForInStatement): boolean =>
  /^(?:\w+ )?(?:i|j|idx|index)$/.test(frame.module.textOf(left)) && frame.valueOf(right).kind === 'unknown';

/** The list of items that a loop visits. */
export function visitedBy(frame: Frame, { node, over }: Pick<Loop, 'node' | 'over'>): Value {
  const method = asMethodCall(node);
  const source = utilityLoopOf(method);
  if (source && (/^(?:forOwn|forIn|findKey)$/.test(method!.name) || frame.valueOf(over).kind === 'object'))
    return enumerateObject(frame, { source, part: 'values', node, subject: over });
  if (node.type === 'ForInStatement' && countsThroughList(frame, node)) return { kind: 'list' };
  return node.type === 'ForInStatement'
    ? enumerateObject(frame, { source: FOR_IN, part: 'keys', node: unwrap(over), subject: over })
    : iterate(frame, over);
}

/** The loops around a node, innermost first, up to the nearest function that is no callback of one. */
export function loopsAround(frame: Frame, start: Node): Loop[] {
  const loops: Loop[] = [];
  for (let node = start; node.parent; node = node.parent) {
    const loop = asLoop(frame, node.parent);
    if (loop?.body === node) loops.push(loop);
    else if (!loop && isFunction(node.parent)) break;
  }
  return loops;
}
