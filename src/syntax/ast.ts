import type { TSESTree } from '@typescript-eslint/types';

export type Node = TSESTree.Node;
export type NodeOf<Type extends `${Node['type']}`> = Extract<Node, { type: Type }>;
export type Call = TSESTree.CallExpression;
export type Member = TSESTree.MemberExpression;
export type Identifier = TSESTree.Identifier;
export type FunctionNode =
  TSESTree.FunctionDeclaration | TSESTree.FunctionExpression | TSESTree.ArrowFunctionExpression;
export type ClassNode = TSESTree.ClassDeclaration | TSESTree.ClassExpression;
export type { TSESTree };

export const isFunction = (node: Node | null | undefined): node is FunctionNode =>
  node?.type === 'ArrowFunctionExpression' ||
  node?.type === 'FunctionExpression' ||
  node?.type === 'FunctionDeclaration';

export const isClass = (node: Node): node is ClassNode =>
  node.type === 'ClassDeclaration' || node.type === 'ClassExpression';

const LOOPS = new Set<string>([
  'ForStatement',
  'ForInStatement',
  'ForOfStatement',
  'WhileStatement',
  'DoWhileStatement',
]);
export const isLoop = (node: Node): boolean => LOOPS.has(node.type);

/** Asked of nearly every node, for which comparing is quicker than a Set. */
const isWrapper = ({ type }: Node): boolean =>
  type === 'TSAsExpression' ||
  type === 'TSSatisfiesExpression' ||
  type === 'TSNonNullExpression' ||
  type === 'TSTypeAssertion' ||
  type === 'TSInstantiationExpression' ||
  type === 'ChainExpression';

/** The expression inside type assertions and optional chains. */
export function unwrap(node: Node): Node {
  while (isWrapper(node)) node = (node as TSESTree.ChainExpression).expression;
  return node;
}

/** The reverse of `unwrap`: the node that the surrounding code sees. */
export function outermost(node: Node): Node {
  for (let { parent } = node; parent && isWrapper(parent); { parent } = parent) node = parent;
  return node;
}

/** What uses the value of an expression. */
export const consumerOf = (node: Node): Node => outermost(node).parent ?? node;

export const contains = (outer: Node, inner: Node): boolean =>
  outer.range[0] <= inner.range[0] && inner.range[1] <= outer.range[1];

export function findAncestor<Found extends Node>(node: Node, test: (node: Node) => node is Found): Found | undefined;
export function findAncestor(node: Node, test: (node: Node) => boolean): Node | undefined;
export function findAncestor(node: Node, test: (node: Node) => boolean): Node | undefined {
  for (let current = node.parent; current; current = current.parent) if (test(current)) return current;
  return undefined;
}

export const enclosingFunction = (node: Node): FunctionNode | undefined => findAncestor(node, isFunction);

export function stringOf(wrapped: Node | null | undefined): string | undefined {
  const node = wrapped && unwrap(wrapped);
  if (node?.type === 'Literal' && typeof node.value === 'string') return node.value;
  if (node?.type === 'TemplateLiteral' && node.expressions.length === 0)
    return node.quasis[0]?.value.cooked ?? undefined;
  return undefined;
}

export function numberOf(wrapped: Node | null | undefined): number | undefined {
  const node = wrapped && unwrap(wrapped);
  if (node?.type === 'Literal' && typeof node.value === 'number') return node.value;
  if (node?.type !== 'UnaryExpression' || node.operator !== '-') return undefined;
  const magnitude = numberOf(node.argument);
  return magnitude === undefined ? undefined : -magnitude;
}

function staticName(key: Node, computed: boolean): string | undefined {
  if (key.type === 'PrivateIdentifier') return `#${key.name}`;
  if (!computed && key.type === 'Identifier') return key.name;
  return stringOf(key) ?? numberOf(key)?.toString();
}

/** The name in `a.name` or `a['name']`, when the source fixes it. */
export const memberName = (member: Member): string | undefined => staticName(member.property, member.computed);

/** The name of a property or class member, when the source fixes it. */
export const keyName = (property: { key: Node; computed: boolean }): string | undefined =>
  staticName(property.key, property.computed);

export interface MethodCall {
  call: Call;
  receiver: Node;
  name: string;
}

export function asMethodCall(node: Node | null | undefined): MethodCall | undefined {
  if (node?.type !== 'CallExpression') return undefined;
  const callee = unwrap(node.callee);
  if (callee.type !== 'MemberExpression') return undefined;
  const name = memberName(callee);
  return name === undefined ? undefined : { call: node, receiver: callee.object, name };
}

/** The member expression that reads from `node`, as in `node.name`. */
export function memberOn(node: Node): Member | undefined {
  const seen = outermost(node);
  const { parent } = seen;
  return parent?.type === 'MemberExpression' && parent.object === seen ? parent : undefined;
}

/** The call that has `node` as its receiver, as in `node.name()`. */
export function methodCalledOn(node: Node): MethodCall | undefined {
  const member = memberOn(node);
  const method = member && asMethodCall(consumerOf(member));
  return method && method.receiver === member?.object ? method : undefined;
}

/** The call that has `node` as an argument. */
export function callTaking(node: Node): { call: Call; index: number } | undefined {
  const call = consumerOf(node);
  if (call.type !== 'CallExpression') return undefined;
  const index = (call.arguments as Node[]).indexOf(outermost(node));
  return index < 0 ? undefined : { call, index };
}

/** The last name in a callee: `b` in both `b()` and `a.b()`. */
export function calleeName(call: Call | TSESTree.NewExpression): string | undefined {
  const callee = unwrap(call.callee);
  if (callee.type === 'Identifier') return callee.name;
  return callee.type === 'MemberExpression' ? memberName(callee) : undefined;
}

/** What a function returns, if it consists of that one expression. */
export function soleResult(fn: FunctionNode): Node | undefined {
  if (fn.body.type !== 'BlockStatement') return unwrap(fn.body);
  const [statement, another] = fn.body.body;
  return !another && statement?.type === 'ReturnStatement' && statement.argument
    ? unwrap(statement.argument)
    : undefined;
}

export const isEquality = (node: Node): node is TSESTree.BinaryExpression =>
  node.type === 'BinaryExpression' && /^[!=]==?$/.test(node.operator);

/** The conditions joined by `&&` or `||`. */
export function operandsOf(wrapped: Node, operator: '&&' | '||'): Node[] {
  const node = unwrap(wrapped);
  return node.type === 'LogicalExpression' && node.operator === operator
    ? [...operandsOf(node.left, operator), ...operandsOf(node.right, operator)]
    : [node];
}

/** The variable that an expression such as `a.b[0].c()` starts from. */
export function rootOf(wrapped: Node): Node {
  let node = unwrap(wrapped);
  while (node.type === 'MemberExpression' || node.type === 'CallExpression') {
    node = unwrap(node.type === 'MemberExpression' ? node.object : node.callee);
  }
  return node;
}

/** Keys that JavaScript enumerates first and ascending, whenever they were added. */
export const isIntegerKey = (key: string): boolean => /^(?:0|[1-9]\d{0,9})$/.test(key) && Number(key) < 2 ** 32 - 1;

export const isAbsent = (node: Node | undefined): boolean =>
  !node ||
  (node.type === 'Literal' && node.value === null) ||
  (node.type === 'Identifier' && node.name === 'undefined');

/** Whether an expression has a `?.` that skips whatever follows the expression too. */
export function isOptional(start: Node): boolean {
  for (let node = start; ;) {
    if (node.type === 'TSNonNullExpression') node = node.expression;
    else if (node.type !== 'MemberExpression' && node.type !== 'CallExpression') return false;
    else if (node.optional) return true;
    else node = node.type === 'MemberExpression' ? node.object : node.callee;
  }
}

/** Whether a value is written out in full, with no variable in it. */
export function isConstant(wrapped: Node | null): boolean {
  const node = wrapped && unwrap(wrapped);
  if (node?.type === 'ObjectExpression')
    return node.properties.every((property) => property.type === 'Property' && isConstant(property.value));
  return node?.type === 'ArrayExpression' ? node.elements.every(isConstant) : !node || node.type === 'Literal';
}
