import { isMarkedOrdered } from '../fixed/ordered-comments.js';
import { definesIterator } from '../fixed/own-iterator.js';
import { consumerOf, isFunction, keyName, type ClassNode, type Node, type TSESTree } from '../../syntax/ast.js';
import { declaredNames } from '../../syntax/bindings.js';
import { perPart } from '../../syntax/source-module.js';
import { annotated } from './annotations.js';
import type { Frame } from './frame.js';
import { readSlot } from './history.js';
import { invoke } from './invoke.js';
import { memberOf, outOf } from './members.js';
import { classMemberOf, instanceSlot, isClassMember, thisOwner, type ClassMember } from './this-slots.js';
import { bounded, lazy, UNKNOWN, type Lazy, type Value } from './value.js';

export function classValue(frame: Frame, node: ClassNode): Value {
  const constructorNode = constructorOf(node);
  const self: Value = {
    kind: 'function',
    constructorNode,
    member: (name) => declaredMember(frame, node, name, true, () => self) ?? outOf(frame.valueOf(node.superClass)),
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
  const inherited = bounded(() => {
    const parent = frame.valueOf(node.superClass);
    if (parent.name === 'Map' || parent.name === 'Set') return { kind: parent.name === 'Map' ? 'map' : 'set' };
    return parent.construct?.(constructorOf(node) ? [] : args, frame) ?? outOf(parent);
  });
  const isCollection = inherited.kind === 'map' || inherited.kind === 'set';
  const ordersItself =
    isCollection &&
    node.body.body.some(
      (member) =>
        definesIterator(frame.module, member) ||
        (isClassMember(member) && /^(?:keys|values|entries|forEach)$/.test(keyName(member) ?? '')),
    );
  const declared: Value = {
    kind: isCollection && !ordersItself ? inherited.kind : 'object',
    member: (name) => declaredMember(frame, node, name, false, self) ?? memberOf(inherited, name),
  };
  const self = lazy(() => readSlot(frame, instanceSlot(frame.module, node), () => declared, read));
  return self();
}

const membersOf = perPart((_, node: ClassNode): Map<string, ClassMember> => {
  const readable = node.body.body
    .filter(isClassMember)
    .filter((member) => member.type === 'PropertyDefinition' || (member.kind !== 'set' && isFunction(member.value)));
  return new Map(readable.map((member) => [`${member.static} ${keyName(member)}`, member]));
});

function declaredMember(frame: Frame, node: ClassNode, name: string, isStatic: boolean, self: Lazy): Value | undefined {
  const member = membersOf(frame.module, node).get(`${isStatic} ${name}`);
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
