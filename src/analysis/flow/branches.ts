// Which branches a call cannot take, going by the literals among its arguments.
import { isFunction, keyName, memberName, unwrap, type Identifier, type Node } from '../../syntax/ast.js';
import type { TSESTree } from '../../syntax/ast.js';
import { patternRoot } from '../../syntax/bindings.js';
import { qualifiedName } from '../../syntax/qualified-name.js';
import { exits } from '../fixed/at-most-one.js';
import type { Frame } from './frame.js';
import { slotOf } from './slots.js';

/** A primitive, or else an object, with its literal and the built-in class that it is of, if the source shows them. */
type Constant = { primitive: unknown } | { literal?: TSESTree.ObjectExpression; of?: string | undefined; frame: Frame };

const ABSENT: Constant = { primitive: undefined };
const MAX_HOPS = 12;
const BUILT_IN_CLASS = /^(?:Array|Map|Set|Date|RegExp|Function)$/;

const isTruthy = (constant: Constant): boolean => !('primitive' in constant) || Boolean(constant.primitive);
const isNullish = (constant: Constant): boolean =>
  'primitive' in constant && (constant.primitive === undefined || constant.primitive === null);

function propertyOf(owner: Constant | undefined, name: string | undefined, hops: number): Constant | undefined {
  if (!owner || name === undefined) return undefined;
  if ('primitive' in owner) return isNullish(owner) ? ABSENT : undefined;
  if (!owner.literal || name in Object.prototype) return undefined;
  for (const property of owner.literal.properties.toReversed()) {
    if (property.type !== 'Property' || keyName(property) === undefined) return undefined;
    if (keyName(property) === name)
      return property.kind === 'init' ? constantOf(owner.frame, property.value, hops) : undefined;
  }
  return ABSENT;
}

function inPattern(frame: Frame, target: Node, whole: Constant | undefined, hops: number): Constant | undefined {
  const { parent } = target;
  if (parent?.type === 'Property')
    return propertyOf(inPattern(frame, parent.parent, whole, hops), keyName(parent), hops);
  if (parent?.type !== 'AssignmentPattern') return target === patternRoot(target) ? whole : undefined;
  const given = inPattern(frame, parent, whole, hops);
  return given && 'primitive' in given && given.primitive === undefined ? constantOf(frame, parent.right, hops) : given;
}

function argumentAt(frame: Frame, parameter: Node, hops: number): Constant | undefined {
  const activation = frame.activationOf(parameter.parent!);
  if (!activation?.call) return undefined;
  const { fn, caller } = activation;
  const written = activation.call.arguments;
  const index = (fn.params as Node[])
    .filter((node) => node.type !== 'Identifier' || node.name !== 'this')
    .indexOf(parameter);
  if (written.slice(0, index + 1).some(({ type }) => type === 'SpreadElement')) return undefined;
  return written[index] ? constantOf(caller, written[index], hops) : ABSENT;
}

function ofVariable(frame: Frame, id: Identifier, hops: number): Constant | undefined {
  const { module } = frame;
  const binding = module.bindings.resolve(id);
  if (!binding) return id.name === 'undefined' ? ABSENT : undefined;
  if (module.bindings.isReassigned(binding)) return undefined;
  const { declaration, isParameter } = binding;
  const init = declaration.type === 'VariableDeclarator' ? declaration.init : undefined;
  const whole = isParameter ? argumentAt(frame, patternRoot(binding.id), hops) : init && constantOf(frame, init, hops);
  const constant = whole ? inPattern(frame, binding.id, whole, hops) : undefined;
  if (!constant || 'primitive' in constant) return constant;
  const { assignedNames, changes } = slotOf(module, binding);
  const mayChange =
    assignedNames.length > 0 ||
    changes.some(({ type, node }) => type === 'put' || node.parent?.type === 'ExpressionStatement');
  return mayChange ? { frame, of: constant.of } : constant;
}

function ofComparison(frame: Frame, node: TSESTree.BinaryExpression, hops: number): Constant | undefined {
  const left = /^[!=]==?$/.test(node.operator) ? constantOf(frame, node.left, hops) : undefined;
  const right = left && constantOf(frame, node.right, hops);
  if (!left || !right) return undefined;
  if (!('primitive' in left) || !('primitive' in right))
    return isNullish(left) || isNullish(right) ? { primitive: node.operator.startsWith('!') } : undefined;
  const isLoose = node.operator.length === 2;
  const areNullish = isLoose && isNullish(left) && isNullish(right);
  if (isLoose && !isNullish(left) && !isNullish(right) && typeof left.primitive !== typeof right.primitive)
    return undefined;
  return { primitive: (areNullish || left.primitive === right.primitive) === node.operator.startsWith('=') };
}

function builtInClass({ module }: Frame, callee: Node): string | undefined {
  const name = qualifiedName(module, callee);
  return BUILT_IN_CLASS.test(name ?? '') ? name : undefined;
}

function isOfClass(frame: Frame, node: Node | undefined, name: string | undefined, hops: number): Constant | undefined {
  const subject = node && name !== undefined ? constantOf(frame, node, hops) : undefined;
  if (!subject || 'primitive' in subject) return subject && { primitive: false };
  return subject.of === undefined ? undefined : { primitive: subject.of === name };
}

function typeOf(constant: Constant): Constant | undefined {
  if ('primitive' in constant) return { primitive: typeof constant.primitive };
  return constant.of === undefined ? undefined : { primitive: constant.of === 'Function' ? 'function' : 'object' };
}

function constantOf(frame: Frame, wrapped: Node, hopsBefore = 0): Constant | undefined {
  const node = unwrap(wrapped);
  const hops = hopsBefore + 1;
  if (hops > MAX_HOPS) return undefined;
  switch (node.type) {
    case 'Literal':
      return 'regex' in node && node.regex ? { frame, of: 'RegExp' } : { primitive: node.value };
    case 'ObjectExpression':
      return { literal: node, frame, of: 'Object' };
    case 'ArrayExpression':
      return { frame, of: 'Array' };
    case 'ArrowFunctionExpression':
    case 'FunctionExpression':
      return { frame, of: 'Function' };
    case 'NewExpression':
      return { frame, of: builtInClass(frame, node.callee) };
    case 'CallExpression':
      return qualifiedName(frame.module, node.callee) === 'Array.isArray'
        ? isOfClass(frame, node.arguments[0], 'Array', hops)
        : undefined;
    case 'Identifier':
      return ofVariable(frame, node, hops);
    case 'MemberExpression':
      return propertyOf(constantOf(frame, node.object, hops), memberName(node), hops);
    case 'UnaryExpression': {
      const operand = /^(?:!|typeof)$/.test(node.operator) ? constantOf(frame, node.argument, hops) : undefined;
      return operand && (node.operator === '!' ? { primitive: !isTruthy(operand) } : typeOf(operand));
    }
    case 'BinaryExpression':
      return node.operator === 'instanceof'
        ? isOfClass(frame, node.left, builtInClass(frame, node.right), hops)
        : ofComparison(frame, node, hops);
    case 'LogicalExpression': {
      const left = constantOf(frame, node.left, hops);
      if (!left) return undefined;
      const decides = node.operator === '??' ? !isNullish(left) : isTruthy(left) === (node.operator === '||');
      return decides ? left : constantOf(frame, node.right, hops);
    }
    default:
      return undefined;
  }
}

/** The outcome of a condition, if this call's arguments settle it. */
export function outcomeOf(frame: Frame, test: Node): boolean | undefined {
  const constant = frame.activation?.call && constantOf(frame, test);
  return constant && isTruthy(constant);
}

function isOtherCase(frame: Frame, { parent: { cases, discriminant }, test }: TSESTree.SwitchCase): boolean {
  const [wanted, ...labels] = [discriminant, ...cases.map((other) => other.test)].map((node) => {
    const constant = node && constantOf(frame, node);
    return constant && 'primitive' in constant ? constant : undefined;
  });
  if (!wanted || cases.some((other, index) => other.test && !labels[index])) return false;
  const match = labels.findIndex((label) => label && label.primitive === wanted.primitive);
  const entry = match < 0 ? cases.findIndex((other) => !other.test) : match;
  const own = cases.findIndex((other) => other.test === test);
  const ends = ({ consequent }: TSESTree.SwitchCase): boolean => consequent.some(exits);
  return entry < 0 || own < entry || cases.slice(entry, own).some(ends);
}

/** Whether the call that `frame` stands for never gets to `start`. */
export function isNotTaken(frame: Frame, start: Node): boolean {
  if (!frame.activation?.call) return false;
  for (let node = start; node.parent && node !== frame.activation.fn; node = node.parent) {
    const { parent } = node;
    if (parent.type === 'IfStatement' && node !== parent.test) {
      if (outcomeOf(frame, parent.test) === (node !== parent.consequent)) return true;
    } else if (parent.type === 'SwitchCase') {
      if (isOtherCase(frame, parent)) return true;
    } else if (parent.type === 'BlockStatement' && !isFunction(node)) {
      const leavesBefore = (guard: Node): boolean =>
        guard.type === 'IfStatement' &&
        guard.range[1] <= node.range[0] &&
        exits(guard.consequent) &&
        outcomeOf(frame, guard.test) === true;
      if (parent.body.some(leavesBefore)) return true;
    }
  }
  return false;
}
