import { calleeName, rootOf, unwrap, type Node } from '../syntax/ast.js';
import type { SourceModule } from '../syntax/source-module.js';
import type { Wrap } from './wrap.js';

/** Loaders and compilers find these calls, and a module's exports, by their form. */
const READ_BY_TOOLS = /^(?:require|mock|doMock|unmock|hoisted|glob|defineProperty|exports|module)$/;

/** Whether the value, or a part of it, may have a name under which other code reads it too. */
function mayBeShared(wrapped: Node | null): boolean {
  const node = wrapped && unwrap(wrapped);
  if (node?.type === 'ArrayExpression') return node.elements.some(mayBeShared);
  if (node?.type === 'ObjectExpression')
    return node.properties.some((property) => mayBeShared(property.type === 'Property' ? property.value : property));
  if (node?.type === 'ThisExpression') return true;
  if (node?.type === 'SpreadElement') return mayBeShared(node.argument);
  if (node?.type !== 'Identifier' && node?.type !== 'MemberExpression') return false;
  const root = rootOf(node);
  return root.type !== 'Identifier' || !READ_BY_TOOLS.test(root.name);
}

/** The arguments through which a collection may reach code that is not instrumented. */
export function findHandOvers({ index, file }: SourceModule): Wrap[] {
  return [...index.all('CallExpression'), ...index.all('NewExpression')]
    .filter((call) => !READ_BY_TOOLS.test(calleeName(call) ?? ''))
    .flatMap((call) => call.arguments.filter((node) => node.type !== 'SpreadElement' && mayBeShared(node)))
    .map((node) => ({ node, call: 'handOver', args: [`${file}:${node.range[0]}`] }));
}
