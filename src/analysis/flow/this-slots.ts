import { findAncestor, isFunction, type ClassNode, type Node, type TSESTree } from '../../syntax/ast.js';
import { perPart } from '../../syntax/source-module.js';
import { Slot } from './slots.js';

export type ClassMember = TSESTree.MethodDefinition | TSESTree.PropertyDefinition;

export const isClassMember = (node: Node): node is ClassMember =>
  node.type === 'MethodDefinition' || node.type === 'PropertyDefinition';

/** The function or field that gives `this` its meaning. */
export const thisOwner = (node: Node): Node | undefined =>
  findAncestor(
    node,
    (owner) => owner.type === 'PropertyDefinition' || (isFunction(owner) && owner.type !== 'ArrowFunctionExpression'),
  );

export function classMemberOf(node: Node): ClassMember | undefined {
  const owner = thisOwner(node);
  const member = owner && isFunction(owner) ? owner.parent : owner;
  return member && isClassMember(member) ? member : undefined;
}

/** `this` in all the instance members of a class. */
export const instanceSlot = perPart((module, node: ClassNode): Slot => {
  const uses = module.index.within(node, 'ThisExpression').filter((use) => {
    const member = classMemberOf(use);
    return member?.parent === node.body && !member.static;
  });
  return new Slot(uses, node);
});
