import { isOptional, unwrap, type MethodCall, type Node } from '../../analysis/syntax/ast.js';

/** Whether a call around the receiver would end an optional chain that goes on after it, as in `a?.b.keys()`. */
export function cutsChain({ call, receiver }: MethodCall): boolean {
  const member = unwrap(call.callee);
  return member.type === 'MemberExpression' && !member.optional && isOptional(receiver);
}

/** What stands before the last `?.` of a chain. None where that is a method, which a call around it would unbind. */
export function lastOptionalOf(chain: Node): Node | undefined {
  if (chain.type === 'TSNonNullExpression') return lastOptionalOf(chain.expression);
  if (chain.type === 'MemberExpression') return chain.optional ? chain.object : lastOptionalOf(chain.object);
  if (chain.type !== 'CallExpression') return undefined;
  if (!chain.optional) return lastOptionalOf(chain.callee);
  return unwrap(chain.callee).type === 'MemberExpression' ? undefined : chain.callee;
}
