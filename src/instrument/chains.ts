import { isOptional, memberName, unwrap, type Call, type Member, type MethodCall, type Node } from '../syntax/ast.js';
import type { Wrap } from './wrap.js';

/** Whether a call around the receiver would end an optional chain that goes on after it, as in `a?.b.keys()`. */
export function cutsChain({ call, receiver }: MethodCall): boolean {
  const member = unwrap(call.callee);
  return member.type === 'MemberExpression' && !member.optional && isOptional(receiver);
}

/** The member or call that has the last `?.` of a chain. */
function lastOptionalOf(chain: Node): Member | Call | undefined {
  if (chain.type === 'TSNonNullExpression') return lastOptionalOf(chain.expression);
  if (chain.type !== 'MemberExpression' && chain.type !== 'CallExpression') return undefined;
  return chain.optional ? chain : lastOptionalOf(chain.type === 'MemberExpression' ? chain.object : chain.callee);
}

/**
 * What must go inside a wrap that cuts a chain, so that the `?.` after it skips only what the chain would have skipped.
 * None where that cannot be told, as after `this.#f?.()`.
 */
export function chainGuards(receiver: Node, nextName: string): Wrap[] | undefined {
  const last = lastOptionalOf(receiver)!;
  const end: Wrap = { node: receiver, call: 'chainEnd', args: [nextName] };
  const link = last.type === 'MemberExpression' ? last.object : last.callee;
  const method = unwrap(link);
  if (last.type === 'MemberExpression' || method.type !== 'MemberExpression')
    return [end, { node: link, call: 'chainLink', args: [] }];
  const { object, property, optional } = method;
  if (object.type === 'Super' || property.type === 'PrivateIdentifier') return undefined;
  const continuesChain = !optional && isOptional(object);
  const name = memberName(method);
  const inner = continuesChain ? name !== undefined && chainGuards(object, name) : [];
  return inner ? [end, { node: object, call: 'chainOwner', args: [], continuesChain }, ...inner] : undefined;
}
