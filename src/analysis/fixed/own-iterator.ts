import { findAncestor, type Node } from '../../syntax/ast.js';
import type { SourceModule } from '../../syntax/source-module.js';

export function definesIterator(module: SourceModule, member: Node): boolean {
  const isMember =
    member.type === 'MethodDefinition' || member.type === 'PropertyDefinition' || member.type === 'Property';
  return isMember && member.computed && /^Symbol\.(?:asyncI|i)terator$/.test(module.textOf(member.key));
}

/** Whoever writes an iterator for a class decides its order. */
export function isInOwnIterator(module: SourceModule, node: Node): boolean {
  if (module.index.named('Symbol').length === 0) return false;
  return findAncestor(node, (ancestor) => definesIterator(module, ancestor)) !== undefined;
}
