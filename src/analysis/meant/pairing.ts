import { enumeratorNamed, type Part } from '../../libraries/sources.js';
import { contains, isFunction, unwrap, type Node } from '../../syntax/ast.js';
import { qualifiedName } from '../../syntax/qualified-name.js';
import type { SourceModule } from '../../syntax/source-module.js';
import { observedSide, spelledOut } from '../assertions/compared-orders.js';
import type { Assertion } from '../assertions/recognise.js';
import type { Frame, Order } from '../flow/frame.js';
import { sameCollection } from '../flow/value.js';

/** A list whose order an assertion compares. The linter knows its `order`, and a test run does not. */
export interface ComparedList {
  assertion: Assertion;
  path: readonly (string | number)[];
  expected?: Node | undefined;
  order?: Order | undefined;
}

/** The source text of each expected item, if the list is spelled out. */
export function itemsOfList(frame: Frame, { expected }: Pick<ComparedList, 'expected'>): string[] | undefined {
  const literal = expected && spelledOut(frame, expected);
  if (literal?.type !== 'ArrayExpression') return undefined;
  return literal.elements.map((item) => (item ? frame.module.textOf(item).replace(/\s+/g, '') : ''));
}

function partOf({ part, module, node }: Order): Part | undefined {
  if (part) return part;
  if (node.type === 'CallExpression') return enumeratorNamed(qualifiedName(module, node.callee) ?? '')?.part;
  return undefined;
}

/** The declarations of the values that an expression is made from, through constants. */
function inputsOf(module: SourceModule, node: Node, hops = 0): Node[] {
  const names = new Set(module.textOf(node).match(/[A-Za-z_$][\w$]*/g));
  return [...names]
    .flatMap((name) => module.index.named(name).filter((id) => contains(node, id)))
    .flatMap((id) => {
      const declaration = module.bindings.resolve(id)?.declaration;
      if (declaration?.type !== 'VariableDeclarator' || contains(node, declaration)) return [];
      const { init } = declaration;
      if (init && (isFunction(unwrap(init)) || /^require\(/.test(module.textOf(init)))) return [];
      return [declaration, ...(init && hops < 2 ? inputsOf(module, init, hops + 1) : [])];
    });
}

/** Whether the n-th item of one list belongs with the n-th of the other, as a key does with its value. */
export function arePaired(frame: Frame, a: ComparedList, b: ComparedList): boolean {
  const { module } = frame;
  const [actualA, actualB] = [observedSide(a.assertion).actual, observedSide(b.assertion).actual];
  // The same list before and after a change.
  if (module.sameText(actualA, actualB) && a.path.join() === b.path.join()) return false;
  const isNested = (outer: ComparedList, inner: ComparedList): boolean =>
    outer.path.every((step, index) => step === inner.path[index]);
  if (a.assertion === b.assertion && (isNested(a, b) || isNested(b, a))) return false;
  const [itemsA, itemsB] = [itemsOfList(frame, a), itemsOfList(frame, b)];
  const parts = [a.order, b.order].map((order) => order && partOf(order));
  const isKeysAndValues = parts.includes('keys') && parts.includes('values');
  if (itemsA && itemsB) {
    // A list that repeats the other's items, or holds them as entries do, stands by itself.
    const holds = (outer: string[], inner: string[]): boolean =>
      inner.every(
        (item, index) => outer[index] === item || (/^[[{]/.test(outer[index]!) && outer[index]!.includes(item)),
      );
    if (itemsA.length !== itemsB.length || holds(itemsA, itemsB) || holds(itemsB, itemsA)) return false;
    if (!isKeysAndValues && itemsA.every((item) => itemsB.includes(item))) return false;
  } else if (!isKeysAndValues) return false;
  if (a.order && b.order) {
    const isOneCollection = sameCollection(a.order, b.order);
    if (isKeysAndValues && isOneCollection) return true;
    const areBothKeys = a.order.part === 'keys' && b.order.part === 'keys';
    if (areBothKeys || !(isKeysAndValues || isOneCollection || a.order.node === b.order.node)) return false;
  }
  const inputs = inputsOf(module, actualA);
  return a.assertion === b.assertion || inputsOf(module, actualB).some((input) => inputs.includes(input));
}
