import { consumerOf, findAncestor, isClass, keyName, memberName, unwrap } from '../../syntax/ast.js';
import type { FunctionNode, Node } from '../../syntax/ast.js';
import type { SourceModule } from '../../syntax/source-module.js';

/** A collection as one file knows it. */
export interface Collection {
  module: SourceModule;
  name: string | undefined;
  /** Where it is declared, or else one of its mentions. */
  node: Node;
  mentions: readonly Node[];
}

function fieldNamed(module: SourceModule, node: Node, name: string | undefined): Collection {
  const owner = findAncestor(node, isClass) ?? module.program;
  const members = name === undefined ? [] : module.index.within(owner, 'MemberExpression');
  return { module, name, node, mentions: members.filter((member) => memberName(member) === name) };
}

/** The collection that a variable or a field holds. */
export function collectionIn(module: SourceModule, wrapped: Node): Collection {
  const node = unwrap(wrapped);
  if (node.type === 'MemberExpression') return fieldNamed(module, node, memberName(node));
  if (node.type !== 'Identifier') return { module, name: undefined, node, mentions: [node] };
  const binding = module.bindings.resolve(node);
  const mentions = binding ? module.bindings.uses(binding) : [node];
  return { module, name: node.name, node: binding?.id ?? node, mentions };
}

/** The collection that an expression such as `new Set()` makes, by the variable or field that receives it. */
export function collectionMadeBy(module: SourceModule, creation: Node): Collection {
  if (creation.type === 'PropertyDefinition') return fieldNamed(module, creation, keyName(creation));
  if (creation.type === 'Identifier') return collectionIn(module, creation);
  const holder = consumerOf(creation);
  if (holder.type === 'VariableDeclarator') return collectionIn(module, holder.id);
  if (holder.type === 'AssignmentExpression' || holder.type === 'AssignmentPattern')
    return collectionIn(module, holder.left);
  const isField = holder.type === 'PropertyDefinition' || holder.type === 'Property';
  return isField ? fieldNamed(module, holder, keyName(holder)) : collectionIn(module, creation);
}

/** The name that a function is declared with, or is stored under. */
export function nameOfFunction(fn: FunctionNode): string | undefined {
  const holder = consumerOf(fn);
  if (fn.id) return fn.id.name;
  if (holder.type === 'MethodDefinition' || holder.type === 'PropertyDefinition' || holder.type === 'Property')
    return keyName(holder);
  const target =
    holder.type === 'VariableDeclarator' ? holder.id : holder.type === 'AssignmentExpression' ? holder.left : undefined;
  if (target?.type === 'MemberExpression') return memberName(target);
  return target?.type === 'Identifier' ? target.name : undefined;
}
