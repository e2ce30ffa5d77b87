import { anyItemWillDo } from '../fixed/any-item.js';
import { exits, isGuardedToOne } from '../fixed/at-most-one.js';
import { evictsOldest } from '../fixed/eviction.js';
import { isCheckedAlike, marksRound, takesBatches } from '../fixed/whole-list.js';
import { itemsOf, iterate } from '../flow/enumeration.js';
import type { Frame } from '../flow/frame.js';
import { isWholeSlice } from '../flow/list-methods.js';
import { visitedBy } from '../flow/loops.js';
import { sequenceOf, type Order, type Value } from '../flow/value.js';
import { receivedBy, takesEntry } from '../flow/variables.js';
import { picksByPosition } from '../../libraries/sources.js';
import {
  asMethodCall,
  calleeName,
  callTaking,
  consumerOf,
  contains,
  enclosingFunction,
  findAncestor,
  isFunction,
  isLoop,
  keyName,
  memberName,
  memberOn,
  methodCalledOn,
  numberOf,
  outermost,
  unwrap,
  type Call,
  type Member,
  type Node,
  type TSESTree,
} from '../../syntax/ast.js';
import { assignmentTo } from '../../syntax/bindings.js';
import { qualifiedName } from '../../syntax/qualified-name.js';

/** An expression that takes items out of an unchosen order by their position. */
export interface Pick {
  node: Node;
  /** The list, where the source has an expression for it. */
  list: Node | undefined;
  value: Value;
  order: Order;
  /** For a message: "This index", "This destructuring". */
  subject: string;
  /** The last position taken, if it is counted from the front. */
  reach: number | undefined;
}

interface Candidate {
  node: Node;
  list: Node | undefined;
  subject: string;
  /** The last position taken, if it is counted from the front. */
  reach: number | undefined;
  value?: Value;
}

const TAKING_FUNCTIONS = new Set('at indexOf shift pop next slice splice first head last nth take'.split(' '));
const POSITIONAL_BUILT_INS = /^(?:Date|Date\.UTC|path(?:\/\w+)?:(?:posix\.)?(?:join|resolve))$/;

export function findPicks(frame: Frame): Pick[] {
  const { module } = frame;
  const candidates: Candidate[] = [];
  const consider = <Found extends Node>(
    nodes: readonly Found[],
    recognise: (frame: Frame, node: Found) => Candidate | undefined,
  ): void => {
    for (const node of nodes) {
      const candidate = recognise(frame, node);
      if (candidate) candidates.push(candidate);
    }
  };
  consider(module.index.all('MemberExpression'), indexing);
  consider(module.callsNamed(TAKING_FUNCTIONS), takingCall);
  consider([...module.index.all('ForInStatement'), ...module.index.all('ForOfStatement')], firstRound);
  consider(module.index.all('ArrayPattern'), destructuring);
  consider(module.index.all('SpreadElement'), spreadIntoParameters);
  return candidates.flatMap((candidate) => {
    const { node, list, reach, subject } = candidate;
    const value = candidate.value ?? frame.valueOf(list);
    const order = sequenceOf(value);
    if (!order || (reach !== undefined && reach < (value.items?.length ?? 0))) return [];
    if (reach === 0 && value.narrowed && !mayMatchSeveral(order, value)) return [];
    if (takesWrittenEnd(node, list) || (list && takesWhatWasJustPushed(frame, node, list))) return [];
    if (list && (isGuardedToOne(module, list, node) || isUsedOnlyIfAlone(frame, list, node))) return [];
    if (
      list &&
      (takesBatches(module, list, node) || isCheckedAlike(module, list, node) || marksRound(frame, list, node))
    )
      return [];
    if (readsKeysAsIntegers(order)) return [];
    if (order.source.kind === 'collections' && evictsOldest(order.module, order.node)) return [];
    return anyItemWillDo(module, node) || isSortedWithOthers(node)
      ? []
      : [{ node, list, value, order, subject, reach }];
  });
}

/** `parseInt(Object.keys(bytes)[0])` shows that the keys are integers, which come in ascending order. */
function readsKeysAsIntegers({ source, module, node, subject }: Order): boolean {
  if (source.kind !== 'keys' || !subject) return false;
  const scope = enclosingFunction(node) ?? module.program;
  const keys = `Object.keys(${module.textOf(subject.node)})[`;
  return module
    .callsNamed(['parseInt'])
    .some((call) => contains(scope, call) && module.textOf(call.arguments[0] ?? call).startsWith(keys));
}

const UNIQUE_COLUMN = /\b(?:id|_id|pk|uuid|key|email|slug|token|secret|hash|name|username|code)\b/i;

/** A query whose condition names no column that is usually unique. */
function mayMatchSeveral({ source, module, node }: Order, { lookedUp }: Value): boolean {
  const [, condition] = source.kind === 'rows' && !lookedUp ? (/where([^]*)/i.exec(module.textOf(node)) ?? []) : [];
  return condition !== undefined && !UNIQUE_COLUMN.test(condition.replace(/[:,=]\s*\w+\.\w+/g, ''));
}

/** `[nodes[0].port, nodes[1].port].sort()` */
function isSortedWithOthers(pick: Node): boolean {
  const property = memberOn(pick);
  if (property) return isSortedWithOthers(property);
  const list = consumerOf(pick);
  return (
    list.type === 'ArrayExpression' &&
    list.elements.length > 1 &&
    /^(?:sort|toSorted)$/.test(methodCalledOn(list)?.name ?? '')
  );
}

/** `[...keys, 'z'].pop()` */
function takesWrittenEnd(pick: Node, list: Node | undefined): boolean {
  const method = asMethodCall(pick);
  const written = list && unwrap(list);
  const last = written?.type === 'ArrayExpression' ? written.elements.at(-1) : undefined;
  return (
    Boolean(last && last.type !== 'SpreadElement') &&
    (method?.name === 'pop' || numberOf(method?.call.arguments[0]) === -1)
  );
}

/** `list.push(item); use(list.at(-1))` */
function takesWhatWasJustPushed({ module }: Frame, pick: Node, list: Node): boolean {
  const statement = findAncestor(pick, ({ parent }) => parent?.type === 'BlockStatement' || parent?.type === 'Program');
  const block = statement?.parent as TSESTree.BlockStatement | undefined;
  const before = block?.body[(block.body as Node[]).indexOf(statement!) - 1];
  const push = before?.type === 'ExpressionStatement' ? asMethodCall(before.expression) : undefined;
  return (
    push?.name === 'push' &&
    push.call.arguments.at(-1)?.type !== 'SpreadElement' &&
    module.sameText(push.receiver, list) &&
    /(?:\.length\s*-\s*1\]|\.at\(-1\))$/.test(module.textOf(pick))
  );
}

/** `for (const key in o) return key` */
function firstRound(frame: Frame, node: TSESTree.ForInStatement | TSESTree.ForOfStatement): Candidate | undefined {
  const [only, another] = node.body.type === 'BlockStatement' ? node.body.body : [node.body];
  if (another || only?.type !== 'ReturnStatement' || !frame.module.bindings.isMentioned(node.left, only))
    return undefined;
  return {
    node: only,
    list: node.right,
    subject: 'This return',
    reach: 0,
    value: visitedBy(frame, { node, over: node.right }),
  };
}

function indexing(frame: Frame, node: Member): Candidate | undefined {
  if (!node.computed || assignmentTo(outermost(node))) return undefined;
  const reach = numberOf(node.property);
  const index = unwrap(node.property);
  const length =
    index.type === 'BinaryExpression' && index.operator === '-' && numberOf(index.right)
      ? unwrap(index.left)
      : undefined;
  const isFromEnd =
    length?.type === 'MemberExpression' &&
    memberName(length) === 'length' &&
    frame.module.sameText(length.object, node.object);
  return reach !== undefined || isFromEnd ? { node, list: node.object, subject: 'This index', reach } : undefined;
}

function takingCall(frame: Frame, call: Call): Candidate | undefined {
  const name = calleeName(call) ?? '';
  const [first] = call.arguments;
  const subject = `This ${name}()`;
  if (first && picksByPosition(qualifiedName(frame.module, call.callee) ?? '')) {
    return { node: call, list: first, subject, reach: undefined };
  }
  const list = asMethodCall(call)?.receiver;
  if (!list) return undefined;
  switch (name) {
    case 'at':
      return numberOf(first) === undefined
        ? undefined
        : { node: call, list, subject, reach: numberOf(first) === 0 ? 0 : undefined };
    case 'indexOf':
      return callTaking(call) && isComparedAsPosition(frame, call)
        ? { node: call, list, subject, reach: undefined }
        : undefined;
    case 'shift':
    case 'pop':
    case 'next':
      return isDrained(frame, call) || undoesPush(frame, call) ? undefined : { node: call, list, subject, reach: 0 };
    case 'slice':
    case 'splice':
      // A moving window visits every item in the end.
      return isWholeSlice(call) || numberOf(first) === undefined || (name === 'splice' && isDrained(frame, call))
        ? undefined
        : { node: call, list, subject, reach: undefined };
    default:
      return undefined;
  }
}

/** `expect(keys.indexOf('a')).toBe(0)`, but not a comparison that only tells found from not found. */
function isComparedAsPosition(frame: Frame, call: Call): boolean {
  const statement = findAncestor(call, (outer) => outer.type.endsWith('Statement') || isFunction(outer));
  const text = statement ? frame.module.textOf(statement) : '';
  return /\b(?:expect|assert)\b/.test(text) && !/-1|OrEqual\(0|least\(0|LessThan\(0/.test(text);
}

/** Taking items one after another in a loop, or in a worker function, visits them all. */
function isDrained({ module }: Frame, call: Call): boolean {
  const list = asMethodCall(call)?.receiver;
  if (!list || unwrap(list).type === 'CallExpression' || unwrap(list).type === 'ArrayExpression') return false;
  if (findAncestor(call, isLoop)) return true;
  const declared = consumerOf(call);
  const block = findAncestor(call, isFunction);
  // A callback that takes the next step of an outer iterator is called again for the others.
  if (calleeName(call) === 'next' && block && !contains(block, module.bindings.constantValue(unwrap(list)) ?? block))
    return true;
  // An iterator that wraps another takes a step for each of its own.
  const owner = block?.parent;
  const isMethod = owner?.type === 'Property' || owner?.type === 'MethodDefinition';
  if (isMethod && keyName(owner) === 'next') return true;
  // `let step = iterator.next()` before the loop that goes on with it.
  return declared.type === 'VariableDeclarator' && declared.parent.kind !== 'const' && block !== undefined;
}

/** A `pop()` that drops what the push before it added last: the top of a recursion's stack, or a trailing separator. */
function undoesPush({ module }: Frame, call: Call): boolean {
  const { name, receiver } = asMethodCall(call)!;
  if (name !== 'pop' || consumerOf(call).type !== 'ExpressionStatement') return false;
  const push = module.callsNamed(['push']).findLast((other) => {
    const list = asMethodCall(other)?.receiver;
    return other.range[1] < call.range[0] && list && module.sameText(list, receiver);
  });
  if (!push) return false;
  const repeater = findAncestor(push, (outer) => isLoop(outer) || isFunction(outer));
  return !repeater || contains(repeater, call) || push.arguments.at(-1)?.type === 'Literal';
}

/** An item that is picked into a constant does no harm until that is used. */
function isUsedOnlyIfAlone({ module }: Frame, list: Node, pick: Node): boolean {
  const holder = findAncestor(pick, (outer) => outer.type === 'VariableDeclarator' || isFunction(outer));
  const uses = holder?.type === 'VariableDeclarator' ? module.bindings.usesOf(holder.id) : [];
  return uses.length > 0 && uses.every((use) => isGuardedToOne(module, list, use));
}

function destructuring(frame: Frame, node: TSESTree.ArrayPattern): Candidate | undefined {
  const write = assignmentTo(node);
  const reach = node.elements.findLastIndex((element) => element && element.type !== 'RestElement');
  if (reach < 0 || takesEntry(node)) return undefined;
  const rest = node.elements[1];
  const [restUse] = rest?.type === 'RestElement' ? frame.module.bindings.usesOf(rest) : [];
  if (restUse && isCheckedEmpty(restUse)) return undefined;
  const list = write?.type === 'VariableDeclarator' ? write.init : write?.right;
  const isWhole = node.parent === write && write.type !== 'ForOfStatement';
  return {
    node,
    list: isWhole ? (list ?? undefined) : undefined,
    subject: 'This destructuring',
    reach,
    value: itemsOf(frame, receivedBy(frame, node), node),
  };
}

/** `if (rest.length > 0) throw …` */
function isCheckedEmpty(rest: Node): boolean {
  const guard = findAncestor(rest, ({ type }) => type.endsWith('Statement'));
  const size = memberOn(rest);
  return (
    size !== undefined && memberName(size) === 'length' && guard?.type === 'IfStatement' && exits(guard.consequent)
  );
}

function spreadIntoParameters(frame: Frame, node: TSESTree.SpreadElement): Candidate | undefined {
  const call = node.parent;
  if ((call.type !== 'CallExpression' && call.type !== 'NewExpression') || calleeName(call) === 'push')
    return undefined;
  const value = iterate(frame, node.argument);
  if (!sequenceOf(value)) return undefined;
  const callee = frame.valueOf(call.callee);
  const parameters = (callee.closure?.node ?? callee.constructorNode)?.params ?? callee.parameters;
  const parameter = parameters?.[call.arguments.indexOf(node)];
  const isPositional = (parameter && parameter.type !== 'RestElement') || POSITIONAL_BUILT_INS.test(callee.name ?? '');
  return isPositional
    ? { node, list: node.argument, subject: 'This spread into parameters', reach: undefined, value }
    : undefined;
}
