import { isMarkedOrdered } from '../analysis/fixed/ordered-comments.js';
import { joinOf, joinsPromises, pushesInto } from '../analysis/flow/concurrency.js';
import { asMethodCall, calleeName, isFunction, isOptional, unwrap, type Node } from '../syntax/ast.js';
import type { SourceModule } from '../syntax/source-module.js';
import { cutsChain } from './chains.js';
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
  const callbacks = module.callsNamed(['map', 'flatMap', 'forEach']).flatMap((call): Wrap[] => {
    const [callback] = call.arguments;
    const method = asMethodCall(call);
    if (!callback || callback.type === 'SpreadElement' || !method) return [];
    const join = joinOf(module, call);
    const declared =
      callback.type === 'Identifier'
        ? (module.bindings.constantValue(callback) ?? module.bindings.resolve(callback)?.declaration)
        : callback;
    if (!join && !(isFunction(declared) && declared.async)) return [];
    const args = [idOf(join ?? call)];
    const branches: Wrap = { node: callback, call: 'branches', args };
    if (method.receiver.type === 'Super' || cutsChain(method)) return [branches];
    return [branches, { node: method.receiver, call: 'branchesOver', args, isInnermost: true }];
  });
  const written = module.callsNamed(['all', 'allSettled']).flatMap((join): Wrap[] => {
    const list = joinsPromises(module, join) && join.arguments[0] ? unwrap(join.arguments[0]) : undefined;
    if (!list || isMarkedOrdered(module, join)) return [];
    const branch = (node: Node, rawArgument: string): Wrap => ({
      node,
      call: 'branch',
      args: [idOf(join)],
      rawArgument,
      asThunk: true,
    });
    const literal = unwrap(module.bindings.constantValue(list) ?? list);
    const elements: readonly (Node | null)[] = literal.type === 'ArrayExpression' ? literal.elements : [];
    const pushed = pushesInto(module, join)
      .map(({ arguments: [job] }) => job!)
      .filter((job) => fitsInThunk(module, job));
    const listed = elements.length > 1 && elements.every((element) => fitsInThunk(module, element)) ? elements : [];
    return [
      ...listed.map((element, index) => branch(element, String(index))),
      ...pushed.map((job) => branch(job, module.textOf(list))),
    ];
  });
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
  return [...waits.map((node): Wrap => ({ node, call: 'wait', args: [] })), ...written, ...callbacks];
}

/** Vitest finds `await vi.hoisted(…)` by its form. */
const isHoisted = (node: Node): boolean => node.type === 'CallExpression' && calleeName(node) === 'hoisted';
