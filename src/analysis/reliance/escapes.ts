// Where an order passes out of the analysis's sight. What relies on it there, no check can see.
import { isTestCode } from '../fixed/test-code.js';
import { isAssembledText } from '../flow/assembled-text.js';
import { referencesTo } from '../flow/call-sites.js';
import type { Frame, Order, Value } from '../flow/frame.js';
import { itemCallOf, loopsAround, visitedBy } from '../flow/loops.js';
import { repetitionOf } from '../flow/repetition.js';
import { functionsIn, resultsOf } from '../flow/sorting.js';
import { partsOf } from '../flow/stringify.js';
import { boundedOr, isUnspecified } from '../flow/value.js';
import { COLLECTING_METHOD, COMPLAINS, IGNORES_ORDER, WRITING_METHOD } from '../../libraries/sinks.js';
import {
  asMethodCall,
  calleeName,
  callTaking,
  consumerOf,
  contains,
  isFunction,
  rootOf,
  type Call,
  type FunctionNode,
  type Node,
  type TSESTree,
} from '../../syntax/ast.js';
import type { SourceModule } from '../../syntax/source-module.js';
import { isExported, orderOfText, type Output } from './outputs.js';

const MAY_LIST_RACE_OR_JOIN =
  /dir|glob|walk|klaw|Promise\.all|\.then\(|\(async\b|\.join\(|stringify\(|\+= ?['"`]|ListFormat|write|line\(/i;
const MAX_DEPTH = 2;

/** Most queries return rows in no order, and that is a fault only where something relies on it. */
const isOwn = ({ module }: Frame, order: Order | undefined): order is Order =>
  isUnspecified(order) && order.module === module && order.source.kind !== 'rows';

/** The order of a list or a text, or that in which an object, a Map or a Set was filled, at the top or a little below. */
function orderCarried(frame: Frame, value: Value, depth = 0): Order | undefined {
  if (!value.single && !value.narrowed && isOwn(frame, value.order)) return value.order;
  // Whoever gets an incidental order as a list can still sort it. In a text it is set for good.
  if (orderOfText(value)?.module === frame.module && value.order?.source.kind !== 'rows') return value.order;
  const parts = depth < MAX_DEPTH ? boundedOr([], () => partsOf(value)) : [];
  return parts.map((part) => orderCarried(frame, part, depth + 1)).find(Boolean);
}

function leaving(frame: Frame, node: Node, subject: string): Output[] {
  const order = isFunction(node) ? undefined : orderCarried(frame, frame.valueOf(node));
  return order ? [{ node, order, subject }] : [];
}

/** A function of this file is checked with what its callers pass, and a result that keeps the order is followed further. */
function passedTo(frame: Frame, call: Call | TSESTree.NewExpression): Output[] {
  if (IGNORES_ORDER.test(calleeName(call) ?? '')) return [];
  return call.arguments
    .flatMap((given) => leaving(frame, given.type === 'SpreadElement' ? given.argument : given, 'This argument has'))
    .filter(({ order }) => {
      if (order.source.kind === 'json' && COMPLAINS.test(calleeName(call) ?? '')) return false;
      const result = frame.valueOf(call);
      const receiver = frame.valueOf(asMethodCall(call)?.receiver);
      const isFollowed =
        frame.valueOf(call.callee).closure?.frame.module === frame.module ||
        (/^(?:list|map|set)$/.test(receiver.kind) && isLocal(frame, asMethodCall(call)!.receiver)) ||
        (result.order ?? result.sortedFrom)?.node === order.node;
      return !isFollowed;
    });
}

/** Whether something is held by a variable that this file declares and gives a known value. */
function isLocal(frame: Frame, node: Node): boolean {
  const root = rootOf(node);
  if (root.type !== 'Identifier') return root.type !== 'ThisExpression';
  const isDeclared = frame.module.bindings.resolve(root)?.declaration.type === 'VariableDeclarator';
  return isDeclared && /^(?:list|map|set)$/.test(frame.valueOf(node).kind) && frame.valueOf(root).kind !== 'unknown';
}

/** The scope that something lives in. For a parameter of a helper with one caller, that of the caller's argument. */
function homeOf(module: SourceModule, held: Node, hops = 0): Node {
  const root = rootOf(held);
  const binding = root.type === 'Identifier' ? module.bindings.resolve(root) : undefined;
  if (!binding) return module.program;
  const { scope } = binding;
  if (!isFunction(scope) || hops >= MAX_DEPTH) return scope;
  const [call, another] = referencesTo(module, scope).map(consumerOf);
  const given =
    call?.type === 'CallExpression' ? call.arguments[(scope.params as Node[]).indexOf(binding.id)] : undefined;
  return given?.type === 'Identifier' && !another ? homeOf(module, given, hops + 1) : scope;
}

/** `archive.append(file)`, `addFile(archive, file)` or `this.items.push(file)`, once for each item. */
function collectedBy(frame: Frame, call: Call): Output[] {
  const { module } = frame;
  const [first, second] = call.arguments;
  const takesTarget =
    second && first?.type === 'Identifier' && frame.valueOf(call.callee).closure?.frame.module !== module;
  const receiver = asMethodCall(call)?.receiver ?? (takesTarget ? first : undefined);
  if (!receiver || !first || isLocal(frame, receiver)) return [];
  const { order } = repetitionOf(frame, call, homeOf(module, receiver));
  const isText =
    order?.module === module && order.source.kind !== 'rows' && WRITING_METHOD.test(calleeName(call) ?? '');
  const isSorted = module
    .callsNamed(['sort'])
    .some((sort) => module.sameText(asMethodCall(sort)?.receiver ?? sort, receiver));
  return order && (isText || isOwn(frame, order)) && !isSorted
    ? [{ node: call, order, subject: 'What is added here follows' }]
    : [];
}

/** `setItems((items) => [...items, item])`, each time that some work finishes. */
function appendedToState(frame: Frame, call: Call): Output[] {
  const [update] = call.arguments;
  const appends =
    isFunction(update) &&
    resultsOf(frame.module, update).some(
      (result) => result.type === 'ArrayExpression' && frame.module.bindings.isMentioned(update.params[0], result),
    );
  const order = appends ? repetitionOf(frame, call, frame.module.program).order : undefined;
  return isOwn(frame, order) ? [{ node: call, order, subject: 'What is added here follows' }] : [];
}

/** Modules that are loaded only for what they do. */
function loadedInTurn(frame: Frame, load: Node): Output[] {
  const holder = consumerOf(load);
  const isForEffect = (holder.type === 'AwaitExpression' ? consumerOf(holder) : holder).type !== 'VariableDeclarator';
  const [loop] = isForEffect ? loopsAround(frame, load) : [];
  const order = loop && loop.method !== 'map' && contains(loop.body, load) ? visitedBy(frame, loop).order : undefined;
  return isOwn(frame, order) ? [{ node: load, order, subject: 'These modules load in' }] : [];
}

/** A callback that other code keeps or calls. It often returns a list only so that its promises are waited for. */
function textsReturnedBy(frame: Frame, fn: FunctionNode): Node[] {
  const taker = callTaking(fn)?.call;
  const isHandedOver = taker && !itemCallOf(fn) && !/^(?:then|catch|finally)$/.test(calleeName(taker) ?? '');
  return isHandedOver ? resultsOf(frame.module, fn).filter((result) => isAssembledText(frame, result)) : [];
}

/** For each listing, race or joined text of a product's file, the first place where its order is handed to other code. */
export function escapesIn(frame: Frame): Output[] {
  const { module } = frame;
  const { index } = module;
  if (isTestCode(module, module.program) || !MAY_LIST_RACE_OR_JOIN.test(module.text)) return [];
  const results = functionsIn(module).flatMap((fn) =>
    isExported(module, fn) || consumerOf(fn).type === 'Property' ? resultsOf(module, fn) : textsReturnedBy(frame, fn),
  );
  const stored = [
    ...index
      .all('AssignmentExpression')
      .flatMap(({ left, right }) =>
        left.type === 'MemberExpression' && !isLocal(frame, left.object) && !isOwnObject(frame, left) ? right : [],
      ),
    ...index.all('VariableDeclarator').flatMap(({ init }) => (init && isExported(module, init) ? init : [])),
    ...index.all('ExportDefaultDeclaration').map(({ declaration }) => declaration),
  ];
  const found = [
    ...results.flatMap((result) => leaving(frame, result, 'What this function returns follows')),
    ...stored.flatMap((value) => leaving(frame, value, 'What is stored here follows')),
    ...[...index.all('CallExpression'), ...index.all('NewExpression')].flatMap((call) => passedTo(frame, call)),
    ...[...module.callsNamed(COLLECTING_METHOD), ...module.callsNamed(WRITING_METHOD)].flatMap((call) =>
      collectedBy(frame, call),
    ),
    ...module.callsNamed(/^set[A-Z]/).flatMap((call) => appendedToState(frame, call)),
    ...[...module.callsNamed(['require']), ...index.all('ImportExpression')].flatMap((load) =>
      loadedInTurn(frame, load),
    ),
  ];
  return found.filter(
    ({ order }, position) => found.findIndex((other) => other.order.node === order.node) === position,
  );
}

/** A property of an object literal in a variable stays in sight. */
function isOwnObject(frame: Frame, target: Node): boolean {
  const root = rootOf(target);
  return root.type === 'Identifier' && frame.module.bindings.constantValue(root)?.type === 'ObjectExpression';
}
