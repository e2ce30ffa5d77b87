import { callsBackAfterIo } from '../../libraries/listings.js';
import { COMPLETION } from '../../libraries/sources.js';
import { isMarkedOrdered } from '../fixed/ordered-comments.js';
import {
  asMethodCall,
  calleeName,
  callTaking,
  consumerOf,
  contains,
  enclosingFunction,
  isFunction,
  isLoop,
  memberOn,
  numberOf,
  outermost,
  type FunctionNode,
  type Node,
} from '../../syntax/ast.js';
import { qualifiedName } from '../../syntax/qualified-name.js';
import type { SourceModule } from '../../syntax/source-module.js';
import { referencesTo } from './call-sites.js';
import { originOfRace } from './concurrency.js';
import type { Frame } from './frame.js';
import { asLoop, itemCallOf, visitedBy } from './loops.js';
import { narrowingOf } from './predicates.js';
import { isUnspecified, partlyChosen, sequenceOf, worstOf, type Order, type Value } from './value.js';

/** In what order a piece of code runs, when it runs several times. */
export interface Repetition {
  order: Order | undefined;
  /** A loop over something sorted drives it. */
  chosen: boolean;
  /** It runs only after its function has waited for something. */
  deferred: boolean;
}

const MAX_HELPER_HOPS = 3;
const CONCURRENT_METHODS = new Set(['map', 'flatMap', 'forEach']);

/**
 * Looks at the loops between `start` and `home`, which is the scope of what the code writes to. When the code is
 * in a helper, the loops around the helper's calls count too.
 */
export function repetitionOf(frame: Frame, start: Node, home: Node, deferredBefore = false, hops = 0): Repetition {
  const { module } = frame;
  const result: Repetition = { order: undefined, chosen: false, deferred: false };
  const conditions: Node[] = [];
  // Code that is followed by `break` runs once.
  let leaves = false;
  // Work that was started and not waited for overlaps with the next round of a loop.
  let overlaps = deferredBefore && !isAwaited(start);
  let deferred = deferredBefore || followsAwait(frame, start);

  const visit = (list: Value, item: Node | undefined): void => {
    if (conditions.some((test) => narrowingOf(module, test, item) === 'itself')) return;
    result.order = worstOf([result.order, sequenceOf(list)]);
    result.chosen ||= list.chosen === true;
  };
  const race = (node: Node): void => {
    if (!isMarkedOrdered(module, node) && !isUnspecified(result.order))
      result.order = { source: COMPLETION, module, node: originOfRace(module, node) };
  };

  for (let node = start; node.parent && node !== home; node = node.parent) {
    const { parent } = node;
    if (contains(parent, home)) break;
    if (parent.type === 'IfStatement' && node === parent.consequent) conditions.push(parent.test);
    const loop = asLoop(frame, parent);
    if (loop?.body === node && !leaves) visit(visitedBy(frame, loop), loop.item);
    if (parent.type === 'BlockStatement' && parent.body.at(-1)?.type === 'BreakStatement') leaves = true;
    else if (isLoop(parent) || parent.type === 'SwitchStatement' || isFunction(parent)) leaves = false;
    if (overlaps && (isLoop(parent) || startsTogether(parent))) race(isLoop(parent) ? parent : consumerOf(parent));
    if (!isFunction(parent)) continue;

    if (loop) {
      if (deferred && CONCURRENT_METHODS.has(loop.method ?? '') && !isLimited(frame, parent)) race(loop.node);
      overlaps = deferred = false;
    } else if (continuesPromise(parent)) {
      deferred = true;
      overlaps = !isAwaited(consumerOf(parent));
    } else if (isCalledAfterIo(module, parent)) {
      deferred = overlaps = true;
    } else if (isInvokedInPlace(parent) || runsInPool(module, parent)) {
      overlaps = deferred && !isAwaited(consumerOf(parent));
    } else {
      if (hops < MAX_HELPER_HOPS) visitCallers(parent);
      return result;
    }
    deferred ||= followsAwait(frame, parent);
  }
  return { ...result, deferred };

  function visitCallers(helper: FunctionNode): void {
    const references = referencesTo(module, helper);
    const own = result.order;
    for (const reference of references) {
      const method = itemCallOf(reference);
      const call = consumerOf(reference);
      if (contains(helper, reference)) continue;
      if (method) {
        visit(visitedBy(frame, { node: method.call, over: method.receiver }), undefined);
        if (deferred && CONCURRENT_METHODS.has(method.name)) race(method.call);
      } else if (call.type === 'CallExpression' && call.callee === outermost(reference)) {
        const outer = repetitionOf(frame, call, home, deferred, hops + 1);
        result.order = worstOf([result.order, outer.order]);
        result.chosen ||= outer.chosen;
      }
    }
    // A helper that calls itself puts a node before or after its neighbours, whichever its callers start from.
    result.order = partlyChosen(result.order, !own && references.some((reference) => contains(helper, reference)));
  }
}

function followsAwait(frame: Frame, node: Node): boolean {
  const fn = enclosingFunction(node);
  if (!fn?.async) return false;
  return frame.module.index
    .within(fn, 'AwaitExpression')
    .some((wait) => wait.range[1] <= node.range[1] && enclosingFunction(wait) === fn);
}

function isAwaited(call: Node): boolean {
  const member = memberOn(call);
  if (member) return isAwaited(consumerOf(member));
  const parent = consumerOf(call);
  // A promise kept in a variable may be awaited on the next line, or chained to the one before.
  return ['AwaitExpression', 'VariableDeclarator', 'AssignmentExpression'].includes(parent.type);
}

const continuesPromise = (fn: Node): boolean =>
  /^(?:then|finally)$/.test(asMethodCall(callTaking(fn)?.call)?.name ?? '');

function isCalledAfterIo(module: SourceModule, fn: Node): boolean {
  const callee = callTaking(fn)?.call.callee;
  return callee !== undefined && callsBackAfterIo(qualifiedName(module, callee) ?? '');
}

function isInvokedInPlace(fn: Node): boolean {
  const call = consumerOf(fn);
  return call.type === 'CallExpression' && call.callee === outermost(fn);
}

/** `limit(async () => …)`, where p-limit lets several run at once. */
function runsInPool(module: SourceModule, fn: Node): boolean {
  const callee = callTaking(fn)?.call.callee;
  const pool = callee && module.bindings.constantValue(callee);
  return (
    pool?.type === 'CallExpression' &&
    qualifiedName(module, pool.callee) === 'p-limit:' &&
    numberOf(pool.arguments[0]) !== 1
  );
}

function startsTogether(node: Node): boolean {
  const call = node.type === 'ArrayExpression' && node.elements.length > 1 ? callTaking(node)?.call : undefined;
  return call !== undefined && /^all(?:Settled)?$/.test(calleeName(call) ?? '');
}

/** Branches that wait for a timer or a lock finish in an order that the code sets. */
function isLimited(frame: Frame, fn: Node): boolean {
  return frame.module.index
    .within(fn, 'CallExpression')
    .some((call) => /^(?:setTimeout|sleep|delay|wait|acquire|lock)$/.test(calleeName(call) ?? ''));
}
