// The ways in which code gets at the one item of a collection, whose order then means nothing.
import type { Frame, Order } from '../flow/frame.js';
import { loopsAround } from '../flow/loops.js';
import {
  calleeName,
  consumerOf,
  contains,
  enclosingFunction,
  findAncestor,
  memberName,
  methodCalledOn,
  numberOf,
  outermost,
  unwrap,
  type Node,
} from '../../syntax/ast.js';
import type { SourceModule } from '../../syntax/source-module.js';
import type { Pick } from './picks.js';

const NAMED_AS_MANY = /(?<!\bre)s$|(?:map|config|registry|table)$|By[A-Z]/i;
const WRAPPER_NAME = /\b(?:pair|entry|value|result|response|body|filter|condition|operator|variant)$/;

/** Under `typeof option === 'object'` stands the long form of one value. */
function isScalarOrObject(module: SourceModule, subject: Node, pick: Node): boolean {
  const isGuarded = (branch: Node): boolean =>
    branch.parent?.type === 'IfStatement' &&
    branch.parent.consequent === branch &&
    module.textOf(branch.parent.test).replace(/["']/g, '') === `typeof ${module.textOf(subject)} === object`;
  return findAncestor(pick, isGuarded) !== undefined;
}

/** `const [key, value] = Object.entries(one)[0]`, or `const [[key, value]] = Object.entries(one)` */
function takesKeyAndValue(pick: Node): boolean {
  const holder = consumerOf(pick);
  const pair =
    pick.type === 'ArrayPattern' ? pick.elements[0] : holder.type === 'VariableDeclarator' ? holder.id : undefined;
  return pair?.type === 'ArrayPattern' && pair.elements.filter(Boolean).length === 2;
}

/** `{ [name]: value }`, as parsers and schemas make them: an item of a list, or one whose value is read by that key. */
function unwrapsOneKey(frame: Frame, { node, order }: Pick): boolean {
  const { module } = frame;
  const subject = order.source.kind === 'keys' ? order.subject?.node : undefined;
  if (!subject || order.module !== module || enclosingFunction(subject) !== enclosingFunction(node)) return false;
  if (subject.type === 'MemberExpression' && numberOf(subject.property) !== undefined) return true;
  const name = subject.type === 'MemberExpression' ? (memberName(subject) ?? '') : module.textOf(subject);
  if (WRAPPER_NAME.test(name.replace(/([a-z])([A-Z])/g, '$1 $2').toLowerCase())) return true;
  if (isScalarOrObject(module, subject, node)) return true;
  const isPlural = NAMED_AS_MANY.test(name);
  if (order.part === 'entries') return !isPlural && takesKeyAndValue(node);
  if (order.part !== 'keys') return false;
  if (loopsAround(frame, subject).some(({ item }) => module.bindings.isMentioned(item, subject))) return true;
  const isReadBack = module.index
    .within(enclosingFunction(node) ?? node, 'MemberExpression')
    .some(({ computed, object }) => computed && module.sameText(unwrap(object), subject));
  return isReadBack && !isPlural;
}

/** `toTokens(rows)[0]`: a general function groups what it is given, and this caller knows that it gave it one group. */
function takesSoleResult(module: SourceModule, { node, order }: Pick): boolean {
  const maker = enclosingFunction(order.node);
  if (!maker || !order.subject || maker.params.length === 0 || (order.module === module && contains(maker, node)))
    return false;
  const groups =
    order.subject.node.type === 'Identifier' ? order.module.bindings.resolve(order.subject.node) : undefined;
  return groups !== undefined && !groups.isParameter && contains(maker, groups.id);
}

/** A function makes a temporary directory to find the one file that some program puts there. */
export function listsOwnTemporary({ source, module, node }: Order): boolean {
  const [directory] = source.kind === 'files' && node.type === 'CallExpression' ? node.arguments : [];
  const made = directory && module.bindings.constantValue(directory);
  return Boolean(made && enclosingFunction(made) === enclosingFunction(node) && /\bmkdtemp/.test(module.textOf(made)));
}

/** `reply[Object.keys(reply)[0]]` gets at a value whose name the code cannot know. */
export function readsValueOfUnknownName({ module }: Frame, { node, order, reach }: Pick): boolean {
  const reader = consumerOf(node);
  const subject = order.module === module && reach === 0 ? order.subject : undefined;
  if (!subject || (subject.value.names?.length ?? 0) > 1 || reader.type !== 'MemberExpression') return false;
  if (NAMED_AS_MANY.test(module.textOf(subject.node))) return false;
  return reader.property === outermost(node) && module.sameText(unwrap(reader.object), subject.node);
}

/** Code that takes the first of what it has filtered has selected one item, or will take any that passes. */
function takesFromSelection(module: SourceModule, { list, order }: Pick): boolean {
  if (methodCalledOn(order.node)?.name === 'filter') return true;
  const made = list && unwrap(module.bindings.constantValue(unwrap(list)) ?? list);
  return made?.type === 'CallExpression' && /^(?:filter|difference|intersection|without)$/.test(calleeName(made) ?? '');
}

/** What a race gives, as in redux-saga, holds only its winner. */
function takesWinner(module: SourceModule, { order }: Pick): boolean {
  const subject = order.module === module ? order.subject?.node : undefined;
  const made = subject && unwrap(module.bindings.constantValue(subject) ?? subject);
  const call = made?.type === 'YieldExpression' ? made.argument : undefined;
  return call?.type === 'CallExpression' && calleeName(call) === 'race';
}

/** Whether a product's pick of the first item of an incidental order is, by the look of it, of the only one. */
export const takesSoleItem = (frame: Frame, pick: Pick): boolean =>
  takesWinner(frame.module, pick) ||
  takesFromSelection(frame.module, pick) ||
  unwrapsOneKey(frame, pick) ||
  takesSoleResult(frame.module, pick);
