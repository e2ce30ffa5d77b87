import { isMarkedOrdered } from '../analysis/fixed/ordered-comments.js';
import {
  joinOf,
  joinsPromises,
  listsAwaitedInTurn,
  pushesOnto,
  startedTogether,
} from '../analysis/flow/concurrency.js';
import {
  asMethodCall,
  calleeName,
  findAncestor,
  isFunction,
  isLoop,
  isOptional,
  unwrap,
  type Node,
} from '../syntax/ast.js';
import type { SourceModule } from '../syntax/source-module.js';
import { cutsChain } from './chains.js';
import { findPoolSites } from './pool-sites.js';
import type { IdOf } from './site-ids.js';
import type { Wrap } from './wrap.js';

/** An arrow function can stand around any expression but one that suspends its own function. */
const fitsInThunk = ({ index }: SourceModule, node: Node | null): node is Node =>
  node !== null &&
  node.type !== 'SpreadElement' &&
  index.within(node, 'YieldExpression').length === 0 &&
  index
    .within(node, 'AwaitExpression')
    .every((wait) =>
      index
        .within(node, 'ArrowFunctionExpression')
        .some((fn) => fn.range[0] < wait.range[0] && wait.range[1] <= fn.range[1]),
    );

/** Code that resumes after an event must do so at once, or it misses the next one. */
const waitsForEvent = (module: SourceModule, awaited: Node): boolean =>
  /\b(?:once|on|addEventListener)\(/.test(module.textOf(awaited));

/** Where concurrent branches start, and every point at which one may wait. */
export function findConcurrencySites(module: SourceModule, idOf: IdOf): Wrap[] {
  const inTurn = listsAwaitedInTurn(module);
  const valueOf = (list: Node): Node => unwrap(module.bindings.constantValue(list) ?? list);
  const madeInTurn = new Set(inTurn.map(valueOf));
  const pools = findPoolSites(module, idOf);
  const callbacks = module.callsNamed(['map', 'flatMap', 'forEach']).flatMap((call): Wrap[] => {
    const [callback] = call.arguments;
    const method = asMethodCall(call);
    if (!callback || callback.type === 'SpreadElement' || !method) return [];
    if (pools.some(({ node }) => node.parent === call)) return [];
    const join = joinOf(module, call);
    const declared =
      callback.type === 'Identifier'
        ? (module.bindings.constantValue(callback) ?? module.bindings.resolve(callback)?.declaration)
        : callback;
    if (!join && !madeInTurn.has(call) && !(isFunction(declared) && declared.async)) return [];
    const args = [idOf(join ?? call)];
    const branches: Wrap = { node: callback, call: 'branches', args };
    if (method.receiver.type === 'Super' || cutsChain(method)) return [branches];
    return [branches, { node: method.receiver, call: 'branchesOver', args, isInnermost: true }];
  });
  const branch = (origin: Node, node: Node, rawArgument: string): Wrap => ({
    node,
    call: 'branch',
    args: [idOf(origin)],
    rawArgument,
    asThunk: true,
  });
  const inOrder = (origin: Node, starts: readonly (Node | null)[]): Wrap[] =>
    starts.length > 1 && starts.every((start) => fitsInThunk(module, start))
      ? starts.map((start, index) => branch(origin, start, String(index)))
      : [];
  const branchesIn = (list: Node, join?: Node): Wrap[] => {
    const literal = valueOf(list);
    const pushes = pushesOnto(module, list).filter(({ arguments: [job] }) => fitsInThunk(module, job!));
    return [
      ...(literal.type === 'ArrayExpression' ? inOrder(join ?? literal, literal.elements) : []),
      ...pushes.map((push) =>
        branch(join ?? findAncestor(push, isLoop) ?? pushes[0]!, push.arguments[0]!, module.textOf(list)),
      ),
    ];
  };
  const joined = module.callsNamed(['all', 'allSettled']).flatMap((join): Wrap[] => {
    const list = joinsPromises(module, join) && join.arguments[0] ? unwrap(join.arguments[0]) : undefined;
    return list && !isMarkedOrdered(module, join) ? branchesIn(list, join) : [];
  });
  const awaitedLater = [
    ...inTurn.flatMap((list) => (joinOf(module, valueOf(list)) ? [] : branchesIn(list))),
    ...startedTogether(module).flatMap(({ origin, starts }) => inOrder(origin, starts)),
  ];
  const written = [...joined, ...new Map(awaitedLater.map((wrap) => [wrap.node, wrap])).values()];
  const awaited = [
    ...module.index.all('AwaitExpression').map(({ argument }) => argument),
    ...module.callsNamed(['then']).flatMap((call) => (isOptional(call) ? [] : (asMethodCall(call)?.receiver ?? []))),
  ];
  const waits = awaited.filter(
    (node) =>
      node.type !== 'Super' &&
      unwrap(node).type !== 'ImportExpression' &&
      !isHoisted(node) &&
      !waitsForEvent(module, node),
  );
  return [...waits.map((node): Wrap => ({ node, call: 'wait', args: [] })), ...written, ...callbacks, ...pools];
}

/** Vitest finds `await vi.hoisted(…)` by its form. */
const isHoisted = (node: Node): boolean => node.type === 'CallExpression' && calleeName(node) === 'hoisted';
