// A query that is built in several statements, or begun in a helper, as the one chain of calls that it amounts to.
import { BUILDING_STEP, TABLE_FUNCTION } from '../../libraries/databases/select-chain.js';
import {
  asMethodCall,
  calleeName,
  consumerOf,
  enclosingFunction,
  isFunction,
  methodCalledOn,
  outermost,
  unwrap,
  type Call,
  type Node,
} from '../../syntax/ast.js';
import type { Binding } from '../../syntax/bindings.js';
import type { Frame } from './frame.js';
import { resultsOf } from './sorting.js';

export interface Link {
  frame: Frame;
  call: Call;
}

const MAX_HOPS = 3;

/** The calls of a chain as it is written, first to last. */
function callsOf(end: Node | null | undefined): Call[] {
  const node = end && unwrap(end);
  return node?.type === 'CallExpression' ? [...callsOf(asMethodCall(node)?.receiver), node] : [];
}

const builds = (calls: readonly Call[]): boolean =>
  calls.some((call) => BUILDING_STEP.test(calleeName(call) ?? '')) ||
  (calls.length === 1 &&
    TABLE_FUNCTION.test(calleeName(calls[0]!) ?? '') &&
    /^(?:Literal|MemberExpression)$/.test(calls[0]!.arguments[0]?.type ?? ''));

/** Whether a builder runs here. One that is stored or passed on may still get an ordering. */
export function isAwaited(frame: Frame, node: Node): boolean {
  const parent = consumerOf(node);
  // Under `co` and its like, a `yield` whose result is used is an `await`.
  const isYielded = parent.type === 'YieldExpression' && consumerOf(parent).type !== 'ExpressionStatement';
  if (parent.type === 'AwaitExpression' || isYielded || methodCalledOn(node)?.name === 'then') return true;
  const fn = parent.type === 'ReturnStatement' || isFunction(parent) ? enclosingFunction(node) : undefined;
  if (!fn) return false;
  const { call, caller } = frame.activationOf(fn) ?? {};
  return fn.async || (call !== undefined && isAwaited(caller!, call));
}

/** The local variable that holds a builder, and all the steps that are added to it. None if it is handed to other code. */
function heldBuilder(frame: Frame, binding: Binding | undefined): { init: Call; added: Call[] } | undefined {
  const init = binding?.declaration.type === 'VariableDeclarator' && binding.declaration.init;
  const calls = init && enclosingFunction(init) ? callsOf(init) : [];
  if (
    !binding ||
    !(builds(calls) || (calls.length === 1 && asMethodCall(calls[0])?.receiver.type === 'ThisExpression'))
  )
    return undefined;
  const added: Call[] = [];
  for (const use of frame.module.bindings.uses(binding)) {
    const parent = consumerOf(use);
    if (parent.type === 'AssignmentExpression' && parent.left === outermost(use)) {
      const start = asMethodCall(callsOf(parent.right)[0])?.receiver;
      if (!start || !frame.module.sameText(start, use)) return undefined;
    } else if (!methodCalledOn(use) && !isAwaited(frame, use) && parent.type !== 'ReturnStatement') return undefined;
    for (let step = methodCalledOn(use); step && step.name !== 'then'; step = methodCalledOn(step.call))
      added.push(step.call);
  }
  return { init: calls.at(-1)!, added };
}

const bindingOf = ({ module }: Frame, node: Node | undefined): Binding | undefined =>
  node?.type === 'Identifier' ? module.bindings.resolve(node) : undefined;

/** What the variable that is read at `use` began as, if it holds a builder. */
export function builderIn(frame: Frame, use: Node): Call | undefined {
  const init = heldBuilder(frame, bindingOf(frame, use))?.init;
  return init && linksOf(frame, use).length > 0 ? init : undefined;
}

/** All the calls that make up the query which ends in `end`. */
export function linksOf(frame: Frame, end: Node, hops = 0): Link[] {
  const calls = callsOf(end);
  const own = calls.map((call) => ({ frame, call }));
  if (hops > MAX_HOPS) return own;
  const receiver = calls[0] ? asMethodCall(calls[0])?.receiver : end;
  const held = heldBuilder(frame, bindingOf(frame, receiver && unwrap(receiver)));
  if (held) {
    const begun = linksOf(frame, held.init, hops + 1);
    const others = held.added.filter((call) => !calls.includes(call)).map((call) => ({ frame, call }));
    if (builds(begun.map(({ call }) => call))) return [...begun, ...others, ...own];
  }
  const mayGoOn = calls[0] && (hops > 0 || builds(calls.slice(1)));
  const closure = mayGoOn ? frame.valueOf(calls[0]!.callee).closure : undefined;
  const [result, another] = closure && !closure.node.async ? resultsOf(closure.frame.module, closure.node) : [];
  const begun = result && !another ? linksOf(closure!.frame, result, hops + 1) : [];
  return builds(begun.map(({ call }) => call)) ? [...begun, ...own.slice(1)] : own;
}
