import { COMMAND_QUEUES } from '../../libraries/functions.js';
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
  outermost,
  rootOf,
  unwrap,
  type FunctionNode,
  type Node,
} from '../../syntax/ast.js';
import { qualifiedName } from '../../syntax/qualified-name.js';
import type { SourceModule } from '../../syntax/source-module.js';
import { referencesTo } from './call-sites.js';
import { joinsPromises, originOfRace, startedTogether } from './concurrency.js';
import type { Frame } from './frame.js';
import { asLoop, itemCallOf, loopsAround, visitedBy } from './loops.js';
import { mayRunSingly, pooledWorkOf } from './pools.js';
import { narrowingOf } from './predicates.js';
import { isUnspecified, ofGroups, partlyChosen, sequenceOf, worstOf, type Order, type Value } from './value.js';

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
  let isSearch = false;
  let isNested = false;
  // Work that was started and not waited for overlaps with the next round of a loop.
  let overlaps = deferredBefore && !isAwaited(start);
  let deferred = deferredBefore || followsAwait(frame, start);

  const visit = (list: Value, item: Node | undefined): void => {
    if (conditions.some((test) => narrowingOf(module, test, item) === 'itself')) return;
    // In a join the outer list sets the order, and to sort the one that is searched would not cure it.
    const order = ofGroups(sequenceOf(list), isNested);
    isNested = true;
    result.order = worstOf(isSearch ? [order, result.order] : [result.order, order]);
    isSearch = list.lookedUp === true || conditions.some((test) => narrowingOf(module, test, item) === 'field');
    result.chosen ||= list.chosen === true;
  };
  // The call that has handed the code to a pool.
  let submission: Node | undefined;
  const race = (node: Node): void => {
    if (isMarkedOrdered(module, node) || isUnspecified(result.order) || mayRunSingly(module, node)) return;
    const origin = originOfRace(module, node);
    const isOwn = submission && !(origin.type === 'CallExpression' && joinsPromises(module, origin));
    if (!submission || !isMarkedOrdered(module, submission))
      result.order = { source: COMPLETION, module, node: isOwn ? submission! : origin };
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

    const pooled = loop ? undefined : pooledWorkOf(module, parent);
    if (pooled) {
      if (!pooled.isWide || (deferred && isLimited(frame, parent))) return result;
      if (pooled.form !== 'task') {
        if (deferred && (pooled.form !== 'tasks' || hops > 0)) race(pooled.call);
        return result;
      }
      submission = pooled.call;
      overlaps = deferred && !isAwaited(pooled.call);
    } else if (loop) {
      if (deferred && CONCURRENT_METHODS.has(loop.method ?? '') && !isLimited(frame, parent)) race(loop.node);
      overlaps = deferred = false;
    } else if (isQueuedCommand(module, parent)) {
      overlaps = deferred = false;
    } else if (continuesPromise(parent)) {
      deferred ||= !continuesAtOnce(parent);
      overlaps = deferred && !isAwaited(consumerOf(parent));
    } else if (isCalledAfterIo(module, parent)) {
      deferred = overlaps = true;
    } else if (isInvokedInPlace(parent)) {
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
      if (contains(helper, reference)) {
        // A walk that descends into each entry of a listing does its work in the listing's order.
        const descents = loopsAround(frame, reference).map((loop) => sequenceOf(visitedBy(frame, loop)));
        result.order = worstOf([result.order, ...descents.filter((order) => order?.source.kind === 'files')]);
        continue;
      }
      if (method) {
        visit(visitedBy(frame, { node: method.call, over: method.receiver }), undefined);
        if (deferred && CONCURRENT_METHODS.has(method.name)) race(method.call);
      } else if (pooledWorkOf(module, reference)) {
        const { form, isWide } = pooledWorkOf(module, reference)!;
        if (deferred && isWide && /^(?:each|worker)$/.test(form) && !isLimited(frame, helper)) race(call);
      } else if (call.type === 'CallExpression' && call.callee === outermost(reference)) {
        const together = deferred && !isLimited(frame, helper) && startedWithTwin(module, call, references);
        if (together) race(together);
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

/** `Promise.resolve(item).then(…)` waits for no I/O. */
function continuesAtOnce(fn: Node): boolean {
  const start = asMethodCall(asMethodCall(callTaking(fn)?.call)?.receiver);
  return start?.name === 'resolve' && start.call.arguments.every(({ type }) => /^(?:Identifier|Literal)$/.test(type));
}

function isQueuedCommand(module: SourceModule, fn: Node): boolean {
  const call = callTaking(fn)?.call;
  return call !== undefined && COMMAND_QUEUES.includes(module.textOf(rootOf(call)));
}

function isCalledAfterIo(module: SourceModule, fn: Node): boolean {
  const callee = callTaking(fn)?.call.callee;
  return callee !== undefined && callsBackAfterIo(qualifiedName(module, callee) ?? '');
}

function isInvokedInPlace(fn: Node): boolean {
  const call = consumerOf(fn);
  return call.type === 'CallExpression' && call.callee === outermost(fn);
}

/** The origin of the race, if a helper is called again before this call of it is awaited. */
function startedWithTwin(module: SourceModule, call: Node, references: readonly Node[]): Node | undefined {
  const calls = references.map(consumerOf);
  const run = startedTogether(module).find(({ starts }) => starts.map(unwrap).includes(call));
  return run && run.starts.filter((start) => calls.includes(unwrap(start))).length > 1 ? run.origin : undefined;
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
