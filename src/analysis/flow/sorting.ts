import {
  asMethodCall,
  calleeName,
  enclosingFunction,
  memberName,
  numberOf,
  soleResult,
  unwrap,
  type Call,
  type FunctionNode,
  type Node,
} from '../../syntax/ast.js';
import type { SourceModule } from '../../syntax/source-module.js';
import type { Frame } from './frame.js';
import { itemOf, type Value } from './value.js';

/** Why a sort plainly leaves items in the order they came in. */
export type Ties = 'boolean-comparator' | 'default-on-objects' | 'by-size';

export const sorted = (list: Value): Value => ({
  kind: 'list',
  item: list.item,
  chosen: true,
  sortedFrom: list.order ?? list.sortedFrom,
});

export function tiesLeftBy(frame: Frame, call: Call): Ties | undefined {
  const [comparator] = call.arguments;
  if (!comparator) {
    const item = itemOf(frame.valueOf(asMethodCall(call)?.receiver));
    return isPlainObject(item) ? 'default-on-objects' : undefined;
  }
  const closure = frame.valueOf(comparator).closure;
  if (!closure) return undefined;
  const results = resultsOf(closure.frame.module, closure.node);
  if (results.length > 0 && results.every(isBoolean)) return 'boolean-comparator';
  const result = soleResult(closure.node);
  const isDifference = result?.type === 'BinaryExpression' && result.operator === '-';
  return isDifference && isSize(result.left) && isSize(result.right) ? 'by-size' : undefined;
}

/** Such an object sorts as "[object Object]". An instance of a class may have a `toString` of its own. */
const isPlainObject = (value: Value): boolean =>
  value.kind === 'object' && value.names !== undefined && value.names.length > 0 && !value.names.includes('toString');

export const functionsIn = ({ index }: SourceModule): FunctionNode[] => [
  ...index.all('FunctionDeclaration'),
  ...index.all('FunctionExpression'),
  ...index.all('ArrowFunctionExpression'),
];

export function resultsOf(module: SourceModule, fn: FunctionNode): Node[] {
  if (fn.body.type !== 'BlockStatement') return [unwrap(fn.body)];
  const returns = module.index.within(fn, 'ReturnStatement').filter((node) => enclosingFunction(node) === fn);
  return returns.flatMap(({ argument }) => (argument ? unwrap(argument) : []));
}

function isBoolean(wrapped: Node): boolean {
  const node = unwrap(wrapped);
  switch (node.type) {
    case 'BinaryExpression':
      return /^(?:[<>]=?|[!=]==?)$/.test(node.operator);
    case 'UnaryExpression':
      return node.operator === '!';
    case 'Literal':
      return typeof node.value === 'boolean';
    case 'LogicalExpression':
      return isBoolean(node.left) && isBoolean(node.right);
    case 'CallExpression':
      return /^(?:includes|startsWith|endsWith|test|has|is[A-Z]\w*)$/.test(calleeName(node) ?? '');
    case 'ConditionalExpression': {
      // `a > b ? 1 : 0` is a boolean in disguise: it is never negative.
      const outcomes = [numberOf(node.consequent), numberOf(node.alternate)];
      return outcomes.includes(0) && outcomes.includes(1);
    }
    default:
      return false;
  }
}

function isSize(wrapped: Node): boolean {
  const node = unwrap(wrapped);
  return node.type === 'MemberExpression' && memberName(node) === 'length';
}
