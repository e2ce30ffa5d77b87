import {
  asMethodCall,
  calleeName,
  contains,
  memberName,
  numberOf,
  operandsOf,
  rootOf,
  unwrap,
  type Call,
  type Node,
} from '../../syntax/ast.js';
import type { SourceModule } from '../../syntax/source-module.js';

type IsSubject = (node: Node) => boolean;

const FLIPPED: Record<string, string> = { '<': '>', '>': '<', '<=': '>=', '>=': '<=' };
const NEGATED: Record<string, string> = { '==': '!=', '!=': '==', '<': '>=', '>=': '<', '>': '<=', '<=': '>' };

/** Finds the checks before a use that leave a collection with at most one item. */
class SizeGuards {
  constructor(
    private readonly module: SourceModule,
    private readonly isSubject: IsSubject,
  ) {}

  holdAt(use: Node): boolean {
    for (let node = use; node.parent; node = node.parent) if (this.holdInside(node.parent, node)) return true;
    return false;
  }

  private holdInside(parent: Node, child: Node): boolean {
    switch (parent.type) {
      case 'IfStatement':
      case 'ConditionalExpression':
        return child !== parent.test && this.follows(parent.test, child === parent.consequent);
      case 'LogicalExpression':
        return (
          child === parent.right && parent.operator !== '??' && this.follows(parent.left, parent.operator === '&&')
        );
      case 'SwitchCase':
        if (this.isSize(parent.parent.discriminant) && (numberOf(parent.test) ?? 2) <= 1) return true;
        return this.holdAmong(parent.consequent, child);
      case 'BlockStatement':
      case 'Program':
        return this.holdAmong(parent.body, child);
      default:
        return false;
    }
  }

  /** A check that throws or returns counts after the use too: the picked item then goes nowhere. */
  private holdAmong(statements: readonly Node[], child: Node): boolean {
    return statements.some((statement) => {
      if (statement.type === 'IfStatement') {
        const counts = statement.range[1] <= child.range[0] || child.type === 'VariableDeclaration';
        return counts && exits(statement.consequent) && this.follows(statement.test, false);
      }
      const call = statement.type === 'ExpressionStatement' ? unwrap(statement.expression) : undefined;
      return call?.type === 'CallExpression' && this.assertsOne(call);
    });
  }

  private assertsOne(call: Call): boolean {
    const [first, second] = call.arguments;
    const name = calleeName(call) ?? '';
    if (!first) return false;
    if (/^(?:assert|ok|invariant|true)$/.test(name)) return this.follows(first, true);
    const expectation = expectedSubject(call);
    const [subject, size] = expectation ? [expectation, first] : [first, second];
    const isOneItem =
      size?.type === 'ArrayExpression' && size.elements.length === 1 && size.elements[0]?.type !== 'SpreadElement';
    if (isOneItem && /^(?:to(?:Strict)?Equal|deep(?:Strict)?Equal|eql)$/.test(name))
      return !/\.not\b/.test(this.module.textOf(call.callee)) && this.isSubject(unwrap(subject));
    if ((numberOf(size) ?? 2) > 1 || /\.not\b|above|least|greater/i.test(this.module.textOf(call.callee))) return false;
    if (/^(?:toHaveLength|toHaveSize|lengthOf|length)$/.test(name)) return this.isSubject(unwrap(subject));
    return /^(?:toBe|is|same|eql?)$|equals?$/i.test(name) && !/^not/.test(name) && this.isSize(subject);
  }

  /** Whether "at most one" follows from `test` having the given outcome. */
  private follows(wrapped: Node, outcome: boolean): boolean {
    return operandsOf(wrapped, outcome ? '&&' : '||').some((test) => {
      if (test.type === 'UnaryExpression' && test.operator === '!') return this.follows(test.argument, !outcome);
      const named = this.module.bindings.constantValue(test);
      if (named && /^(?:Binary|Logical)Expression$/.test(unwrap(named).type) && !contains(named, test))
        return this.follows(named, outcome);
      if (test.type !== 'BinaryExpression') return false;
      const sizeFirst = this.isSize(test.left);
      const bound = numberOf(sizeFirst ? test.right : test.left);
      if (bound === undefined || !(sizeFirst || this.isSize(test.right))) return false;
      const written = test.operator.slice(0, 2);
      const forwards = sizeFirst ? written : (FLIPPED[written] ?? written);
      const operator = outcome ? forwards : NEGATED[forwards];
      return operator === '<' ? bound <= 2 : (operator === '==' || operator === '<=') && bound <= 1;
    });
  }

  private isSize(wrapped: Node): boolean {
    const written = unwrap(wrapped);
    const node = unwrap(this.module.bindings.constantValue(written) ?? written);
    if (node.type !== 'MemberExpression') return false;
    return /^(?:length|size)$/.test(memberName(node) ?? '') && this.isSubject(unwrap(node.object));
  }
}

export function exits(statement: Node): boolean {
  const last = statement.type === 'BlockStatement' ? statement.body.at(-1) : statement;
  if (last?.type === 'ExpressionStatement' && last.expression.type === 'CallExpression') {
    return /^(?:exit|fail|throw\w*)$/.test(calleeName(last.expression) ?? '');
  }
  return /^(?:Return|Throw|Continue|Break)Statement$/.test(last?.type ?? '');
}

function expectedSubject(call: Call): Node | undefined {
  for (let step = unwrap(call.callee); step.type === 'MemberExpression'; step = unwrap(step.object))
    if (memberName(step) === 'should') return step.object;
  const root = rootOf(call);
  const start = root.parent;
  return root.type === 'Identifier' && root.name === 'expect' && start?.type === 'CallExpression'
    ? start.arguments[0]
    : undefined;
}

/** The expressions whose size is that of `node`, or more: `keys`, `Object.keys(o)`, `map.keys()`, `map`. */
function sizeTwins(module: SourceModule, wrapped: Node, found: Node[] = []): Node[] {
  const node = unwrap(wrapped);
  if (found.includes(node)) return found;
  found.push(node);
  const sole = node.type === 'ArrayExpression' && node.elements.length === 1 ? node.elements[0] : undefined;
  const method = asMethodCall(node);
  const isStatic = method && /^(?:Object|Array|Reflect)$/.test(module.textOf(method.receiver));
  const inner =
    module.bindings.constantValue(node) ??
    (sole?.type === 'SpreadElement' ? sole.argument : undefined) ??
    (isStatic ? method.call.arguments[0] : undefined) ??
    (method && /^(?:keys|values|entries|map|filter|slice)$/.test(method.name) ? method.receiver : undefined);
  return inner ? sizeTwins(module, inner, found) : found;
}

/** Whether the code around `use` has established that `collection` holds at most one item. */
export function isGuardedToOne(module: SourceModule, collection: Node, use: Node): boolean {
  const twins = sizeTwins(module, collection);
  const isSubject: IsSubject = (node) =>
    sizeTwins(module, node).some((candidate, hops, chain) => {
      // A filtered copy may be shorter than what it was made from.
      const shrank = chain.slice(0, hops).some((step) => /^(?:filter|slice)$/.test(asMethodCall(step)?.name ?? ''));
      return !shrank && twins.some((twin) => module.sameText(twin, candidate));
    });
  return new SizeGuards(module, isSubject).holdAt(use);
}
