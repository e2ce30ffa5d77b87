import {
  consumerOf,
  findAncestor,
  isClass,
  keyName,
  memberName,
  memberOn,
  type FunctionNode,
  type Node,
} from '../syntax/ast.js';
import type { SourceModule } from '../syntax/source-module.js';

const MAX_REFERENCES = 12;

/** Where a named function or a method is mentioned in its own file. */
export function referencesTo(module: SourceModule, fn: FunctionNode): readonly Node[] {
  const parent = consumerOf(fn);
  if (parent.type === 'MethodDefinition' || parent.type === 'PropertyDefinition') {
    const name = keyName(parent);
    const members = module.index.within(findAncestor(parent, isClass) ?? parent, 'ThisExpression').map(memberOn);
    return members
      .flatMap((member) => (member && name && memberName(member) === name ? member : []))
      .slice(0, MAX_REFERENCES);
  }
  const id = fn.type === 'FunctionDeclaration' ? fn.id : parent.type === 'VariableDeclarator' ? parent.id : undefined;
  return module.bindings.usesOf(id).slice(0, MAX_REFERENCES);
}
