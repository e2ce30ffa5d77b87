import type { Frame } from '../flow/frame.js';
import { isIncidental, type Order, type Value } from '../flow/value.js';
import {
  asMethodCall,
  calleeName,
  consumerOf,
  contains,
  outermost,
  rootOf,
  unwrap,
  type Node,
} from '../../syntax/ast.js';
import { importOf, qualifiedName } from '../../syntax/qualified-name.js';
import type { SourceModule } from '../../syntax/source-module.js';
import { recogniseAssertion, type Assertion } from './recognise.js';

const MAX_HOPS = 4;
const CARRIERS = /^(?:Property|ObjectExpression|ArrayExpression|SpreadElement|MemberExpression)$/;
const ONLY_LOOKS = /^(?:Object|Reflect|JSON|console)\./;

/** Whether this mention, alone or inside a literal, is an argument of code that may pass its order on. */
function isHandedOver(module: SourceModule, mention: Node): boolean {
  let carried: Node = mention;
  while (CARRIERS.test(consumerOf(carried).type)) carried = consumerOf(carried);
  const call = consumerOf(carried);
  if (call.type !== 'CallExpression' && call.type !== 'NewExpression') return false;
  if (call.callee === outermost(carried) || ONLY_LOOKS.test(qualifiedName(module, call.callee) ?? '')) return false;
  const isAssertion = call.type === 'CallExpression' && recogniseAssertion(module, call) !== undefined;
  return !isAssertion && module.textOf(call.callee) !== 'expect';
}

/** An expression, and the initialisers of the constants that it is read from. */
function definitionsOf(module: SourceModule, written: Node): Node[] {
  const found = [written];
  for (let hops = 0; hops < MAX_HOPS; hops++) {
    const last = unwrap(found.at(-1)!);
    const root = rootOf(last.type === 'AwaitExpression' ? last.argument : last);
    const declaration = root.type === 'Identifier' ? module.bindings.resolve(root)?.declaration : undefined;
    if (declaration?.type !== 'VariableDeclarator' || !declaration.init) break;
    found.push(declaration.init);
  }
  return found;
}

/**
 * Whether the other side of a comparison may be a second reading of the same collection, by code that the analysis
 * cannot follow, as a response's text is of the payload. Two such readings agree in any order.
 */
export function mayEcho({ module }: Frame, order: Order, written: Node, other: Value): boolean {
  const subject = order.subject && order.module === module ? rootOf(order.subject.node) : undefined;
  const binding = subject?.type === 'Identifier' ? module.bindings.resolve(subject) : undefined;
  if (!binding || !isIncidental(order) || other.order || other.chosen) return false;
  // What a test imports, the product may import too.
  if (order.source.kind === 'json' && importOf(binding)) return true;
  const handed = module.bindings.uses(binding).filter((mention) => isHandedOver(module, mention));
  const definitions = definitionsOf(module, written);
  if (handed.some((mention) => definitions.some((definition) => contains(definition, mention)))) return true;
  // What a test writes down and hands over is its input, and may come back by any way, such as a mock or a server.
  const isInput = unwrap(module.bindings.constantValue(binding.id) ?? binding.id).type === 'ObjectExpression';
  return isInput && handed.length > 0;
}

const stringified = (node: Node): Node | undefined =>
  node.type === 'CallExpression' && calleeName(node) === 'stringify' ? node.arguments[0] : undefined;

/** The class that a value is an instance of, or the object whose property or method hands it out. */
function makerOf(module: SourceModule, value: Node): Node | undefined {
  const made = unwrap(module.bindings.constantValue(value) ?? value);
  if (made.type === 'NewExpression') return made.callee;
  const owner = value.type === 'MemberExpression' ? value.object : asMethodCall(value)?.receiver;
  return owner?.type === 'Identifier' && module.bindings.resolve(owner) ? owner : undefined;
}

/** Whether both sides are the JSON of values from one maker, which then gives both their keys. */
export function comparesSiblings({ module }: Frame, { actual, expected }: Assertion): boolean {
  const [first, second] = [actual, expected].map((side) => {
    const subject = side && stringified(unwrap(side));
    return subject && makerOf(module, unwrap(subject));
  });
  return first !== undefined && second !== undefined && module.sameText(first, second);
}

/** Whether one side is the JSON of what the test wrote down and put in, so that the other side is that on its way back. */
export function comparesWithOwnInput({ module }: Frame, order: Order, { call, actual, expected }: Assertion): boolean {
  const { bindings } = module;
  const isPutIn = (use: Node): boolean => {
    const carrier = stringified(consumerOf(use)) ? consumerOf(use) : use;
    const isGiven = /^(?:AssignmentExpression|ReturnStatement|ArrowFunctionExpression)$/.test(consumerOf(carrier).type);
    return !contains(call, use) && (isGiven || isHandedOver(module, carrier));
  };
  const sides = expected ? [unwrap(actual), unwrap(expected)] : [];
  if (order.source.kind !== 'json' || !expected || sides.some(({ type }) => type === 'Literal')) return false;
  return [...sides, ...(order.module === module ? [order.node] : [])].some((side) => {
    const part = unwrap(stringified(side) ?? side);
    const input = part.type === 'MemberExpression' ? unwrap(part.object) : part;
    const made = unwrap(bindings.constantValue(input) ?? input);
    const isWritten = /^(?:Object|Array)Expression$/.test(unwrap(stringified(made) ?? made).type);
    return isWritten && bindings.usesOf(input).some(isPutIn);
  });
}

/** Whether the test enumerates only to make the list that it hands to the code under test. */
export function isOwnInput({ module }: Frame, order: Order, { actual }: Assertion): boolean {
  const holder = order.module === module && isIncidental(order) ? consumerOf(order.node) : undefined;
  if (holder?.type !== 'VariableDeclarator') return false;
  const definitions = definitionsOf(module, actual).slice(1);
  return module.bindings.usesOf(holder.id).some((use) => {
    const call = consumerOf(use);
    const isImported = call.type === 'CallExpression' && qualifiedName(module, call.callee)?.includes(':');
    return isImported && definitions.some((definition) => contains(definition, use));
  });
}
