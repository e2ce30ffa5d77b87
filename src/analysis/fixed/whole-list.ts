// A position that the code reads only on its way through the whole list.
import {
  asMethodCall,
  consumerOf,
  contains,
  enclosingFunction,
  findAncestor,
  isEquality,
  isFunction,
  numberOf,
  soleResult,
  type Node,
} from '../../syntax/ast.js';
import type { Frame } from '../flow/frame.js';
import { loopsAround } from '../flow/loops.js';
import type { SourceModule } from '../../syntax/source-module.js';

function callsOn(module: SourceModule, list: Node, pick: Node, name: string): Node[] {
  let scope: Node = enclosingFunction(pick) ?? module.program;
  // The pick may stand in the callback of the very call.
  if (asMethodCall(consumerOf(scope))?.name === name) scope = enclosingFunction(scope) ?? module.program;
  return module
    .callsNamed([name])
    .filter((call) => contains(scope, call) && module.sameText(asMethodCall(call)?.receiver ?? call, list));
}

/** `send(keys.slice(0, 100)); keys = keys.slice(100)` */
export function takesBatches(module: SourceModule, list: Node, pick: Node): boolean {
  const [start, end] = asMethodCall(pick)?.name === 'slice' ? asMethodCall(pick)!.call.arguments : [];
  const size = end ?? start;
  if (!size || numberOf(size) === 1) return false;
  const slices = callsOn(module, list, pick, 'slice').map((call) => ({
    call,
    bounds: asMethodCall(call)!.call.arguments,
  }));
  const hasSize = (bound: Node | undefined): boolean => bound !== undefined && module.sameText(bound, size);
  return (
    slices.some(({ bounds }) => hasSize(bounds[1])) &&
    slices.some(({ call, bounds }) => {
      const write = consumerOf(call);
      return hasSize(bounds[0]) && write.type === 'AssignmentExpression' && module.sameText(write.left, list);
    })
  );
}

/** `values.every((value) => value === values[0])`, and what that guards. */
export function isCheckedAlike(module: SourceModule, list: Node, pick: Node): boolean {
  return callsOn(module, list, pick, 'every').some((call) => {
    const [callback] = asMethodCall(call)!.call.arguments;
    const test = isFunction(callback) ? soleResult(callback) : undefined;
    if (!test || !isEquality(test) || test.operator.startsWith('!')) return false;
    let guard = consumerOf(call);
    while (guard.type === 'LogicalExpression' && guard.operator === '&&') guard = consumerOf(guard);
    const isGuarded =
      (guard.type === 'IfStatement' || guard.type === 'ConditionalExpression') && contains(guard.consequent, pick);
    return [test.left, test.right].some((side) => module.sameText(side, pick)) && (isGuarded || contains(call, pick));
  });
}

/** `item === list.at(-1)`, in a loop over that list, asks for the round and not for a certain item. */
export function marksRound(frame: Frame, list: Node, pick: Node): boolean {
  const { module } = frame;
  const comparison = findAncestor(
    pick,
    (outer) => outer.type !== 'MemberExpression' && outer.type !== 'ChainExpression',
  );
  if (!comparison || !isEquality(comparison)) return false;
  const other = contains(comparison.left, pick) ? comparison.right : comparison.left;
  const enumerated = list.type === 'CallExpression' ? list.arguments[0] : undefined;
  return loopsAround(frame, comparison).some(
    ({ over, item }) =>
      [list, enumerated].some((node) => node && module.sameText(node, over)) &&
      module.bindings.isMentioned(item, other),
  );
}

/** `let best = list[0]` or `const [first, ...rest] = list`, ahead of a loop or a `reduce` over the others. */
export function seedsLoop(module: SourceModule, list: Node, pick: Node): boolean {
  const scope = enclosingFunction(pick) ?? module.program;
  const rest = pick.type === 'ArrayPattern' && pick.elements[1]?.type === 'RestElement' ? pick.elements[1] : undefined;
  if (rest) return module.bindings.usesOf(rest).some((use) => consumerOf(use).type === 'ForOfStatement');
  const visitsAll =
    callsOn(module, list, pick, 'reduce').some((call) =>
      contains(asMethodCall(call)!.call.arguments[1] ?? list, pick),
    ) ||
    [...module.index.within(scope, 'ForOfStatement'), ...module.index.within(scope, 'ForInStatement')].some(
      ({ type, right, range }) =>
        range[0] > pick.range[1] &&
        module.sameText(right, (type === 'ForInStatement' && asMethodCall(list)?.call.arguments[0]) || list),
    );
  return (
    visitsAll ||
    module.index
      .within(scope, 'ForStatement')
      .some(
        ({ init, test, range }) =>
          range[0] > pick.range[1] &&
          init?.type === 'VariableDeclaration' &&
          numberOf(init.declarations[0]?.init) === 1 &&
          test !== null &&
          module.textOf(test).endsWith(`${module.textOf(list)}.length`),
      )
  );
}
