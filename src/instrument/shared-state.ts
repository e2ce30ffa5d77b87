import { declaresTest } from '../analysis/fixed/test-titles.js';
import {
  asMethodCall,
  callTaking,
  contains,
  findAncestor,
  isClass,
  isFunction,
  rootOf,
  unwrap,
  type Node,
} from '../syntax/ast.js';
import type { SourceModule } from '../syntax/source-module.js';
import type { Wrap } from './wrap.js';

const FILLS = ['push', 'unshift', 'add', 'set'];

/** The function of the test whose own code this is, as opposed to a hook's or a suite's. */
function testAround(module: SourceModule, node: Node): Node | undefined {
  const isHanded = (outer: Node): boolean => {
    const call = isFunction(outer) ? callTaking(outer)?.call : undefined;
    return call !== undefined && declaresTest(module, call);
  };
  const body = findAncestor(node, isHanded);
  const callee = body && rootOf(callTaking(body)!.call.callee);
  return callee?.type === 'Identifier' && /^[fx]?(?:it|test|specify)$/.test(callee.name) ? body : undefined;
}

/** The values that a test puts where a later test can read them. A repeat of it is then no use without those tests. */
export function findSharedState(module: SourceModule): Wrap[] {
  if (!/\b(?:it|test|specify)\b[.(]/.test(module.text)) return [];
  const stores = [
    ...module.index.all('AssignmentExpression').map(({ left, right }) => [left, right] as const),
    ...module.callsNamed(FILLS).map((call) => [asMethodCall(call)?.receiver, call.arguments.at(-1)] as const),
  ];
  return stores.flatMap(([target, value]) => {
    const stored = value && unwrap(value);
    // A function or a class would lose the name that it takes from its target.
    if (!target || !stored || isFunction(stored) || isClass(stored) || /^(?:Literal|SpreadElement)$/.test(stored.type))
      return [];
    const root = rootOf(target);
    const binding = root.type === 'Identifier' ? module.bindings.resolve(root) : undefined;
    const test = binding || root.type === 'ThisExpression' ? testAround(module, stored) : undefined;
    return test && !(binding && contains(test, binding.id)) ? { node: value, call: 'shared', args: [] } : [];
  });
}
