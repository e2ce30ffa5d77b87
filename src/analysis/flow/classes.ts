import { isMarkedOrdered } from '../fixed/ordered-comments.js';
import { definesIterator } from '../fixed/own-iterator.js';
import {
  consumerOf,
  findAncestor,
  isFunction,
  keyName,
  type ClassNode,
  type Node,
  type TSESTree,
} from '../syntax/ast.js';
import { declaredNames } from '../syntax/bindings.js';
import { annotated } from './annotations.js';
import type { Frame } from './frame.js';
import { readSlot } from './history.js';
import { invoke } from './invoke.js';
import { memberOf } from './members.js';
import { Slot } from './slots.js';
import { lazy, UNKNOWN, type Lazy, type Value } from './value.js';

type ClassMember = TSESTree.MethodDefinition | TSESTree.PropertyDefinition;

const isClassMember = (node: Node): node is ClassMember =>
  node.type === 'MethodDefinition' || node.type === 'PropertyDefinition';

/** The function or field that gives `this` its meaning. */
const thisOwner = (node: Node): Node | undefined =>
  findAncestor(
    node,
    (owner) => owner.type === 'PropertyDefinition' || (isFunction(owner) && owner.type !== 'ArrowFunctionExpression'),
  );

function classMemberOf(node: Node): ClassMember | undefined {
  const owner = thisOwner(node);
  const member = owner && isFunction(owner) ? owner.parent : owner;
  return member && isClassMember(member) ? member : undefined;
}

const instanceSlots = new WeakMap<ClassNode, Slot>();

function instanceSlot(frame: Frame, node: ClassNode): Slot {
  let slot = instanceSlots.get(node);
  if (!slot) {
    const uses = frame.module.index.within(node, 'ThisExpression').filter((use) => {
      const member = classMemberOf(use);
      return member?.parent === node.body && !member.static;
    });
    instanceSlots.set(node, (slot = new Slot(uses, node)));
  }
  return slot;
}

export function classValue(frame: Frame, node: ClassNode): Value {
  const constructorNode = constructorOf(node);
  const self: Value = {
    kind: 'function',
    constructorNode,
    member: (name) => declaredMember(frame, node, name, true, () => self) ?? UNKNOWN,
    construct(args, caller) {
      const inner = constructorNode && caller.enter({ node: constructorNode, frame }, args);
      return instance(inner ?? frame, node, undefined, args);
    },
  };
  return self;
}

function constructorOf(node: ClassNode): TSESTree.FunctionExpression | undefined {
  for (const member of node.body.body) {
    if (member.type === 'MethodDefinition' && member.kind === 'constructor' && isFunction(member.value))
      return member.value;
  }
  return undefined;
}

function instance(frame: Frame, node: ClassNode, read: Node | undefined, args: readonly Lazy[] = []): Value {
  const inherited = frame.flow.bounded(() => {
    const parent = frame.valueOf(node.superClass);
    if (parent.name === 'Map' || parent.name === 'Set') return { kind: parent.name === 'Map' ? 'map' : 'set' };
    return parent.construct?.(constructorOf(node) ? [] : args, frame) ?? UNKNOWN;
  });
  const isCollection = inherited.kind === 'map' || inherited.kind === 'set';
  const ordersItself = node.body.body.some(
    (member) =>
      definesIterator(frame.module, member) ||
      (isClassMember(member) && /^(?:keys|values|entries|forEach)$/.test(keyName(member) ?? '')),
  );
  const declared: Value = {
    kind: isCollection && !ordersItself ? inherited.kind : 'object',
    member: (name) => declaredMember(frame, node, name, false, self) ?? memberOf(inherited, name),
  };
  const self = lazy(() => readSlot(frame, instanceSlot(frame, node), () => declared, read));
  return self();
}

function declaredMember(frame: Frame, node: ClassNode, name: string, isStatic: boolean, self: Lazy): Value | undefined {
  const member = node.body.body.find(
    (candidate): candidate is ClassMember =>
      isClassMember(candidate) &&
      candidate.static === isStatic &&
      keyName(candidate) === name &&
      (candidate.type === 'PropertyDefinition' || (candidate.kind !== 'set' && isFunction(candidate.value))),
  );
  if (!member) return isStatic ? undefined : parameterProperty(frame, node, name);
  if (member.type === 'PropertyDefinition') {
    const value = annotated(frame, frame.valueOf(member.value), member.typeAnnotation);
    return { ...value, identity: member, chosen: value.chosen || isMarkedOrdered(frame.module, member) };
  }
  if (!isFunction(member.value)) return undefined;
  const method: Value = { kind: 'function', closure: { node: member.value, frame, self: self() } };
  return member.kind === 'get' ? invoke(frame, method, []) : method;
}

function parameterProperty(frame: Frame, node: ClassNode, name: string): Value | undefined {
  for (const parameter of constructorOf(node)?.params ?? []) {
    const [id] = parameter.type === 'TSParameterProperty' ? declaredNames(parameter.parameter) : [];
    if (id?.name === name) return frame.valueOf(id);
  }
  return undefined;
}

export function valueOfThis(frame: Frame, node: Node): Value {
  const member = classMemberOf(node);
  if (member) {
    const owner = member.parent.parent;
    return member.static ? frame.valueOf(owner) : instance(frame, owner, node);
  }
  const fn = thisOwner(node);
  if (!fn) return UNKNOWN;
  const property = consumerOf(fn);
  return frame.activationOf(fn)?.self ?? (property.type === 'Property' ? frame.valueOf(property.parent) : UNKNOWN);
}
