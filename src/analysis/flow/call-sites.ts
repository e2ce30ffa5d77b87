import { consumerOf, findAncestor, isClass, keyName, type FunctionNode, type Node } from '../../syntax/ast.js';
import type { SourceModule } from '../../syntax/source-module.js';
import { instanceSlot, isClassMember } from './this-slots.js';

/** A helper with more callers than this is a general one, and what one of them passes says little about it. */
const MAX_REFERENCES = 8;

/** Where a named function or a method is mentioned in its own file. */
export function referencesTo(module: SourceModule, fn: FunctionNode): readonly Node[] {
  const parent = consumerOf(fn);
  const owner = isClassMember(parent) ? findAncestor(parent, isClass) : undefined;
  const id = fn.type === 'FunctionDeclaration' ? fn.id : parent.type === 'VariableDeclarator' ? parent.id : undefined;
  const binding = id?.type === 'Identifier' ? module.bindings.resolve(id) : undefined;
  const references =
    owner && isClassMember(parent)
      ? instanceSlot(module, owner).children.get(keyName(parent) ?? '')?.uses
      : binding && module.bindings.uses(binding);
  return references && references.length <= MAX_REFERENCES ? references : [];
}
