import { enclosingFunction, type FunctionNode } from '../syntax/ast.js';
import { annotated } from './annotations.js';
import { iterate } from './enumeration.js';
import type { Frame } from './frame.js';
import { repetitionOf } from './repetition.js';
import { anyOf, detached, itemOf, join, sequenceOf, UNKNOWN, worstOf, type Lazy, type Value } from './value.js';

/** What a function of the project returns for these arguments. */
export function invoke(caller: Frame, callee: Value, args: readonly Lazy[]): Value {
  const frame = callee.closure && caller.enter(callee.closure, args);
  if (!frame) return UNKNOWN;
  const fn = callee.closure!.node;
  return annotated(frame, fn.generator ? yielded(frame, fn) : returned(frame, fn), fn.returnType);
}

function returned(frame: Frame, fn: FunctionNode): Value {
  if (fn.body.type !== 'BlockStatement') return frame.valueOf(fn.body);
  const returns = frame.module.index.within(fn, 'ReturnStatement').filter((node) => enclosingFunction(node) === fn);
  return join(returns.flatMap(({ argument }) => (argument ? frame.valueOf(argument) : [])));
}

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
