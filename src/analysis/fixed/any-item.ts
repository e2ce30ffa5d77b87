import { enumeratorCalls } from '../flow/enumerator-calls.js';
import {
  asMethodCall,
  calleeName,
  callTaking,
  consumerOf,
  findAncestor,
  memberName,
  memberOn,
  numberOf,
  outermost,
  type Node,
} from '../../syntax/ast.js';
import type { SourceModule } from '../../syntax/source-module.js';

const MAX_HOPS = 3;

/** Whether a picked item is only looked at to see if there is one, or what shape the items have. */
export function anyItemWillDo(module: SourceModule, pick: Node, hops = 0): boolean {
  const step = memberOn(pick);
  if (step && asMethodCall(pick)?.name === 'next')
    return memberName(step) === 'done' || anyItemWillDo(module, step, hops);
  const parent = consumerOf(pick);
  const allUses = (pattern: Node): boolean => {
    const uses = module.bindings.usesOf(pattern);
    return hops < MAX_HOPS && uses.length > 0 && uses.every((use) => anyItemWillDo(module, use, hops + 1));
  };
  switch (parent.type) {
    case 'LogicalExpression':
      return (parent.operator === '&&' && parent.left === outermost(pick)) || anyItemWillDo(module, parent, hops);
    case 'UnaryExpression':
      return parent.operator === '!' || parent.operator === 'typeof';
    case 'IfStatement':
    case 'WhileStatement':
    case 'ConditionalExpression':
      return parent.test === outermost(pick);
    case 'BinaryExpression': {
      const other = parent.left === outermost(pick) ? parent.right : parent.left;
      const isIndex = /ndex/.test(asMethodCall(pick)?.name ?? '') || hops > 0;
      const isNotFound = numberOf(other) === -1 || (numberOf(other) === 0 && /^(?:<|>=)$/.test(parent.operator));
      return /^(?:undefined|null)$/.test(module.textOf(other)) || (isIndex && isNotFound);
    }
    case 'VariableDeclarator':
      return (
        findAncestor(parent, ({ type }) => type === 'ExportNamedDeclaration') !== parent.parent.parent &&
        allUses(parent.id)
      );
    default: {
      const taker = callTaking(pick)?.call;
      return (
        taker !== undefined && (calleeName(taker) === 'Boolean' || enumeratorCalls(module).get(taker)?.part === 'keys')
      );
    }
  }
}
