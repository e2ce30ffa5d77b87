import MagicString from 'magic-string';
import {
  consumerOf,
  isFunction,
  memberName,
  outermost,
  soleResult,
  unwrap,
  type Call,
  type Node,
} from '../syntax/ast.js';
import { avoidSharedBuffer } from '../syntax/oxc.js';
import { parseModule } from '../syntax/parse.js';
import type { SourceModule } from '../syntax/source-module.js';
import { RUNTIME_GLOBAL } from '../hash/running-shuffle.js';

const BINDS_TIGHTLY = /^(?:Identifier|TemplateLiteral|(?:This|Member|Call|Array|TaggedTemplate)Expression)$/;
const TAKES_ANY_EXPRESSION =
  /^(?:ArrayExpression|SpreadElement|Property|VariableDeclarator|(?:Assignment|Yield)Expression|(?:ForIn|ForOf|Return)Statement)$/;

/** The name of the runtime's function, if the node is a call to one. */
function wrapName(node: Node): string | undefined {
  if (node.type !== 'CallExpression' || node.callee.type !== 'MemberExpression') return undefined;
  const { object } = node.callee;
  return object.type === 'Identifier' && object.name === RUNTIME_GLOBAL ? memberName(node.callee) : undefined;
}

function wrappedBy(call: Call): Node {
  const last = call.arguments.at(-1)!;
  if (wrapName(call) === 'branch' && isFunction(last)) return outermost(soleResult(last)!);
  return wrapName(last) ? wrappedBy(last as Call) : last;
}

/** A compiler drops the parentheses of `(a || b).keys()` once a call stands around the expression. */
function needsParentheses({ text }: SourceModule, call: Call, inner: Node, continuesChain: boolean): boolean {
  const user = consumerOf(call);
  if (inner.type === 'SequenceExpression') return true;
  if (BINDS_TIGHTLY.test(inner.type) || (inner.type === 'NewExpression' && text[inner.range[1] - 1] === ')'))
    return false;
  if (inner.type === 'ChainExpression' && (continuesChain || ('optional' in user && user.optional))) return false;
  const isArgument = 'arguments' in user && (user.arguments as Node[]).includes(call);
  const hasThem = text[call.range[0] - 1] === '(' && text[call.range[1]] === ')';
  return !isArgument && !hasThem && !TAKES_ANY_EXPRESSION.test(user.type);
}

function unwrapCall(module: SourceModule, code: MagicString, call: Call): void {
  const inner = wrappedBy(call);
  const [start, end] = call.range;
  const last = call.arguments.at(-1)!;
  const continuesChain = wrapName(last) === 'chainEnd';
  code.remove(start, inner.range[0]).remove(inner.range[1], end);
  if (needsParentheses(module, call, inner, continuesChain))
    code.prependRight(inner.range[0], '(').appendLeft(inner.range[1], ')');
  const member = consumerOf(call);
  if (!continuesChain || member.type !== 'MemberExpression' || !member.optional) return;
  const mark = module.text.lastIndexOf('?.', member.property.range[0]);
  code.remove(mark, mark + (member.computed ? 2 : 1));
}

/** `{ [key]: [first] }` becomes `[first]` again. */
function unwrapPattern(code: MagicString, { parent: property }: Call): void {
  if (property.type !== 'Property') throw new SyntaxError('a compiler has taken the pattern apart');
  const [start, end] = property.parent.range;
  code.remove(start, property.value.range[0]).remove(property.value.range[1], end);
}

function strip(before: string, text: string, after: string): string {
  const module = parseModule('function.js', before + text + after);
  const code = new MagicString(module.text);
  for (const call of module.index.all('CallExpression')) {
    const name = wrapName(call);
    if (name === undefined) continue;
    const user = consumerOf(call);
    if (name === 'pattern') unwrapPattern(code, call);
    // Wraps that stand directly inside one another go together.
    else if (!wrapName(user) || unwrap((user as Call).arguments.at(-1)!) !== call) unwrapCall(module, code, call);
  }
  return code.toString().slice(before.length, -after.length);
}

/**
 * The text of a function, a class or a method without the calls that `instrument` put in. A compiler may have
 * rewritten it since.
 * @throws if it does not parse, or cannot be restored.
 */
export function uninstrument(text: string): string {
  avoidSharedBuffer();
  try {
    return strip('(', text, '\n)');
  } catch {
    return strip('(class {', text, '\n})');
  }
}
