import {
  asMethodCall,
  callTaking,
  consumerOf,
  isFunction,
  memberOn,
  methodCalledOn,
  unwrap,
  type Node,
} from '../../syntax/ast.js';
import type { SourceModule } from '../../syntax/source-module.js';
import { declaresTest } from './test-titles.js';

function onlyRegisters(module: SourceModule, body: Node): boolean {
  const verdictOn = (node: Node): 'registers' | 'harmless' | 'other' => {
    const combined = (parts: readonly (Node | null)[]): ReturnType<typeof verdictOn> => {
      const verdicts = parts.flatMap((part) => (part ? verdictOn(part) : []));
      return verdicts.includes('other') ? 'other' : verdicts.includes('registers') ? 'registers' : 'harmless';
    };
    switch (node.type) {
      case 'BlockStatement':
        return combined(node.body);
      case 'IfStatement':
        return combined([node.consequent, node.alternate]);
      case 'ForOfStatement':
      case 'ForInStatement':
      case 'ForStatement':
        return verdictOn(node.body);
      case 'ExpressionStatement':
        return verdictOn(unwrap(node.expression));
      case 'AwaitExpression':
        return verdictOn(unwrap(node.argument));
      case 'CallExpression': {
        const [callback] = node.arguments;
        if (asMethodCall(node)?.name === 'forEach' && isFunction(callback)) return verdictOn(callback.body);
        return declaresTest(module, node) ? 'registers' : 'other';
      }
      case 'VariableDeclaration':
      case 'FunctionDeclaration':
      case 'ContinueStatement':
      case 'ReturnStatement':
        return 'harmless';
      default:
        return 'other';
    }
  };
  return verdictOn(body) === 'registers';
}

/** Whether an enumeration feeds a loop, or a `test.each`, that does nothing but declare tests. */
export function registersTests(module: SourceModule, enumeration: Node): boolean {
  let node = enumeration;
  for (;;) {
    const parent = consumerOf(node);
    if (parent.type === 'ForOfStatement' || parent.type === 'ForInStatement') return onlyRegisters(module, parent.body);
    const taker = asMethodCall(callTaking(node)?.call);
    if (taker && /^(?:each|for)$/.test(taker.name)) return true;
    const method = methodCalledOn(node);
    const [callback] = method?.call.arguments ?? [];
    if (method && /^(?:forEach|map)$/.test(method.name) && isFunction(callback) && onlyRegisters(module, callback.body))
      return true;
    if (method && memberOn(node) && /^(?:keys|values|entries|map|filter|flatMap)$/.test(method.name))
      node = method.call;
    else if (parent.type === 'SpreadElement' && parent.parent.type === 'ArrayExpression') node = parent.parent;
    else if (taker?.name === 'from') node = taker.call;
    else return false;
  }
}
