import { enumeratorCalls } from '../analysis/flow/enumerator-calls.js';
import { asMethodCall, unwrap, type Node } from '../syntax/ast.js';
import type { SourceModule } from '../syntax/source-module.js';
import { surround, type Edit } from './rewrite.js';

const TAKES_A_DOT =
  /^(?:Identifier|ThisExpression|MemberExpression|CallExpression|ArrayExpression|Literal|TemplateLiteral|TSNonNullExpression)$/;

/** Appends `.method(…)` to an expression, in parentheses if it needs them. */
export const appendCall = (node: Node, call: string): Edit[] =>
  TAKES_A_DOT.test(node.type) ? surround(node, '', call) : surround(node, '(', `)${call}`);

export const receiverText = (module: SourceModule, node: Node): string =>
  TAKES_A_DOT.test(node.type) ? module.textOf(node) : `(${module.textOf(node)})`;

/** Whether an expression gives an array whatever the code under test does. */
export function isSurelyArray(module: SourceModule, wrapped: Node): boolean {
  const node = unwrap(module.bindings.constantValue(unwrap(wrapped)) ?? wrapped);
  if (node.type !== 'CallExpression') return node.type === 'ArrayExpression';
  return (
    enumeratorCalls(module).has(node) ||
    /^(?:map|flatMap|filter|split)$/.test(asMethodCall(node)?.name ?? '') ||
    module.textOf(node.callee) === 'Array.from'
  );
}

export const hasCommentIn = (module: SourceModule, start: number, end: number): boolean =>
  module.comments.some(({ range }) => range[0] >= start && range[1] <= end);

/** A comparator on a key that has `<`. `keyOf` writes the key of `a` or `b`. */
export function comparatorOn(keyOf: (name: string) => string, kind: 'text' | 'number', parameters = 'a, b'): string {
  const [a, b] = [keyOf('a'), keyOf('b')];
  return `(${parameters}) => ${kind === 'number' ? `${a} - ${b}` : `(${a} < ${b} ? -1 : ${a} > ${b} ? 1 : 0)`}`;
}

export const BY_ENTRY_KEY = comparatorOn((name) => name, 'text', '[a], [b]');
