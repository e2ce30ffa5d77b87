import { enclosingFunction, isAbsent, type Call, type FunctionNode, type Node } from '../../syntax/ast.js';
import { annotated } from './annotations.js';
import { iterate } from './enumeration.js';
import type { Frame } from './frame.js';
import { repetitionOf } from './repetition.js';
import {
  anyOf,
  detached,
  itemOf,
  join,
  sequenceOf,
  stepsTaken,
  UNKNOWN,
  worstOf,
  type Lazy,
  type Value,
} from './value.js';
import { isNotTaken } from './branches.js';

const COSTLY_STEPS = 150;

/** What a function of the project returns for these arguments. */
export function invoke(caller: Frame, { closure }: Value, args: readonly Lazy[], call?: Call): Value {
  const { opaque } = caller.flow;
  if (!closure || opaque.has(closure.node)) return UNKNOWN;
  const fn = closure.node;
  let isAboutArguments = false;
  const watched = args.map((argument): Lazy => () => {
    const value = argument();
    isAboutArguments ||= value.order !== undefined || value.sortedFrom !== undefined;
    return value;
  });
  const frame = caller.enter(closure, watched, call);
  if (!frame) return UNKNOWN;
  const before = stepsTaken();
  const result = annotated(frame, fn.generator ? yielded(frame, fn) : returned(frame, fn), fn.returnType);
  // A function that was costly to follow and showed nothing would be so again at each of its calls.
  if (stepsTaken() - before > COSTLY_STEPS && !isAboutArguments && !result.order && !result.names?.length)
    opaque.add(fn);
  return result;
}

function returned(frame: Frame, fn: FunctionNode): Value {
  if (fn.body.type !== 'BlockStatement') return frame.valueOf(fn.body);
  const returns = frame.module.index.within(fn, 'ReturnStatement').filter((node) => enclosingFunction(node) === fn);
  const valuesOf = (statements: typeof returns): Value[] =>
    statements.flatMap(({ argument }) => (argument && !isEmpty(argument) ? frame.valueOf(argument) : []));
  const taken = returns.length > 1 ? returns.filter((node) => !isNotTaken(frame, node)) : returns;
  const results = valuesOf(taken);
  const result = join(results);
  // A function with many kinds of result picks one by its input, and which is more than the flow can tell.
  const isRare = results.filter(({ order }) => order).length * 2 < results.length;
  return results.length === 0 ? frame.valueOf(taken[0]?.argument) : isRare ? { ...result, order: undefined } : result;
}

const isEmpty = (node: Node): boolean =>
  node.type === 'Literal' || (node.type === 'ArrayExpression' && node.elements.length === 0) || isAbsent(node);

function yielded(frame: Frame, fn: FunctionNode): Value {
  const yields = frame.module.index.within(fn, 'YieldExpression').filter((node) => enclosingFunction(node) === fn);
  const delegates = yields.flatMap(({ delegate, argument }) => (delegate && argument ? iterate(frame, argument) : []));
  const orders = [...yields.map((node) => repetitionOf(frame, node, fn).order), ...delegates.map(sequenceOf)];
  return {
    kind: 'list',
    order: detached(worstOf(orders)),
    item: anyOf([
      ...yields.filter((node) => !node.delegate).map((node) => frame.later(node.argument)),
      ...delegates.map((list) => () => itemOf(list)),
    ]),
  };
}
