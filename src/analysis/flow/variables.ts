import { isMarkedOrdered } from '../fixed/ordered-comments.js';
import { ITEM_CALLBACKS } from '../../libraries/functions.js';
import {
  asMethodCall,
  callTaking,
  consumerOf,
  contains,
  isFunction,
  outermost,
  type FunctionNode,
  type Identifier,
  type Node,
  type TSESTree,
} from '../../syntax/ast.js';
import { patternRoot, type Binding } from '../../syntax/bindings.js';
import { importOf } from '../../syntax/qualified-name.js';
import { annotated } from './annotations.js';
import { referencesTo } from './call-sites.js';
import { documentedValue } from './doc-types.js';
import { iterate } from './enumeration.js';
import type { Frame } from './frame.js';
import { readSlot } from './history.js';
import { importedValue } from './imports.js';
import { itemCallOf } from './loops.js';
import { external } from './members.js';
import { assignedValue, valueInPattern } from './patterns.js';
import { slotOf } from './slots.js';
import { itemOf, join, UNKNOWN, type Value } from './value.js';

export function valueOfVariable(frame: Frame, id: Identifier): Value {
  const binding = frame.module.bindings.resolve(id);
  if (!binding) return id.name === 'undefined' ? UNKNOWN : external(id.name);
  return valueOfBinding(frame, binding, id);
}

/** Without a `read`, the value once the whole module has run. */
export function valueOfBinding(frame: Frame, binding: Binding, read?: Node): Value {
  const imported = importOf(binding);
  if (imported) return importedValue(frame, imported.specifier, imported.name);
  const declared = (): Value => {
    const home = frame.around(binding.id);
    let value = home.known.get(binding.id);
    if (!value) {
      home.known.set(binding.id, UNKNOWN);
      value = declaredValue(home, binding);
      home.known.set(binding.id, value);
    }
    return value;
  };
  const value = readSlot(frame, slotOf(frame.module, binding), declared, read);
  return isMarkedOrdered(frame.module, binding.id) ? { ...value, order: undefined, chosen: true } : value;
}

function declaredValue(frame: Frame, { id, declaration, isParameter }: Binding): Value {
  if (!isParameter && declaration.type !== 'VariableDeclarator') return frame.valueOf(declaration);
  const value = isParameter ? receivedBy(frame, id) : annotated(frame, assignedValue(frame, id), id.typeAnnotation);
  const documented =
    value.kind === 'unknown' && !value.name ? documentedValue(frame.module, id, declaration, isParameter) : UNKNOWN;
  return { ...(documented === UNKNOWN ? value : documented), identity: value.identity ?? id };
}

/** What a name or a pattern gets, in a parameter list or wherever else it stands. */
export function receivedBy(frame: Frame, target: Node): Value {
  const root = patternRoot(target);
  const fn = root.parent;
  if (!isFunction(fn)) return assignedValue(frame, target);
  return valueInPattern(frame, target, () => annotated(frame, argumentFor(frame, fn, root), annotationOf(root)));
}

/** `([key, value]) =>` is everywhere and nearly always gets a pair, so it is not worth following. */
export function takesEntry(pattern: TSESTree.ArrayPattern): boolean {
  const isPair = pattern.elements.length === 2 && pattern.elements[1]?.type !== 'RestElement';
  return isPair && isFunction(pattern.parent) && !pattern.typeAnnotation;
}

export function annotationOf(parameter: Node): Node | undefined {
  if (parameter.type === 'TSParameterProperty') return annotationOf(parameter.parameter);
  if (parameter.type === 'AssignmentPattern') return annotationOf(parameter.left);
  return (parameter as Identifier).typeAnnotation ?? undefined;
}

function argumentFor(frame: Frame, fn: FunctionNode, parameter: Node): Value {
  const isThis = (node: Node): boolean => node.type === 'Identifier' && node.name === 'this';
  const index = (fn.params as Node[]).filter((node) => !isThis(node)).indexOf(parameter);
  const activation = frame.activationOf(fn);
  if (activation) return activation.args[index]?.() ?? UNKNOWN;
  return callbackArgument(frame, fn, index) ?? argumentsInFile(frame, fn, index);
}

function callbackArgument(frame: Frame, callback: Node, index: number): Value | undefined {
  const method = itemCallOf(callback);
  if (method) {
    const position = ITEM_CALLBACKS.get(method.name);
    if (index === 0 && position === 1) return frame.valueOf(method.call.arguments[1]);
    if (index !== position) return UNKNOWN;
    const receiver = frame.valueOf(method.receiver);
    return itemOf(method.name === 'forEach' ? receiver : iterate(frame, method.receiver));
  }
  const taker = callTaking(callback);
  if (!taker) return undefined;
  const promise = asMethodCall(taker.call);
  if (promise?.name === 'then' && taker.index === 0) return index === 0 ? frame.valueOf(promise.receiver) : UNKNOWN;
  // `readdir(dir, (error, names) => …)` hands over what its promise form would return.
  const result = index === 1 && taker.index > 0 ? frame.valueOf(taker.call) : UNKNOWN;
  return result.order?.node === taker.call && result.order.source.kind !== 'keys' ? result : UNKNOWN;
}

/** A helper that is looked at on its own gets what its callers in the same file pass. */
function argumentsInFile(frame: Frame, fn: FunctionNode, index: number): Value {
  const passed = referencesTo(frame.module, fn)
    .filter((reference) => !contains(fn, reference))
    .map((reference) => {
      const call = consumerOf(reference);
      const isCalled = call.type === 'CallExpression' && call.callee === outermost(reference);
      return isCalled ? frame.argumentsOf(call)[index]?.() : callbackArgument(frame, reference, index);
    });
  // Other callers may pass anything, so only an order carries over, and no guarantee.
  return join([UNKNOWN, ...passed.map((value) => value ?? UNKNOWN)]);
}
