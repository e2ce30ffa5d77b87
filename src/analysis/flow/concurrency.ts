import { isJoin } from '../../libraries/concurrency/index.js';
import {
  asMethodCall,
  callTaking,
  consumerOf,
  contains,
  enclosingFunction,
  findAncestor,
  isLoop,
  methodCalledOn,
  unwrap,
  type Call,
  type Node,
} from '../../syntax/ast.js';
import { qualifiedName } from '../../syntax/qualified-name.js';
import { perModule, type SourceModule } from '../../syntax/source-module.js';

export const joinsPromises = (module: SourceModule, call: Call): boolean =>
  isJoin(qualifiedName(module, call.callee) ?? '');

/** The `Promise.all` that takes a list, directly or through a variable. */
export function joinOf(module: SourceModule, list: Node): Call | undefined {
  const holder = consumerOf(list);
  const mentions = holder.type === 'VariableDeclarator' ? module.bindings.usesOf(holder.id) : [list];
  return mentions.map((mention) => callTaking(mention)?.call).find((call) => call && joinsPromises(module, call));
}

/** The `push` calls, inside loops, that fill the list which a `Promise.all` takes. */
export const pushesInto = (module: SourceModule, join: Call): Call[] => pushesOnto(module, join.arguments[0]);

export function pushesOnto(module: SourceModule, list: Node | undefined): Call[] {
  const pushes = module.bindings.usesOf(list?.type === 'Identifier' ? list : undefined).map(methodCalledOn);
  return pushes.flatMap((method) => (method?.name === 'push' && method.call.arguments.length === 1 ? method.call : []));
}

/** Where a completion order is said to arise: at the `Promise.all` that joins the work, or else where it starts. */
export function originOfRace(module: SourceModule, start: Node): Node {
  if (!isLoop(start)) return (asMethodCall(start) && joinOf(module, start)) || start;
  const joins = module.callsNamed(['all', 'allSettled']).filter((call) => joinsPromises(module, call));
  return (
    joins.find((join) =>
      pushesInto(module, join).some((push) => contains(start, push) && findAncestor(push, isLoop)),
    ) ?? start
  );
}

/** The lists whose items a loop awaits one by one. */
export const listsAwaitedInTurn = (module: SourceModule): Node[] =>
  module.index
    .all('ForOfStatement')
    .filter(
      (loop) =>
        loop.await || module.bindings.usesOf(loop.left).some((use) => consumerOf(use).type === 'AwaitExpression'),
    )
    .map(({ right }) => unwrap(right));

/** Promises that are put in variables one after another, and only then awaited. */
export interface StartedTogether {
  starts: Node[];
  /** The `Promise.all` that joins them, or else the first. */
  origin: Node;
}

export const startedTogether = perModule((module): StartedTogether[] => {
  const joinTaking = (use: Node): Call | undefined =>
    consumerOf(use).type === 'ArrayExpression' ? joinOf(module, consumerOf(use)) : undefined;
  const runs: (StartedTogether & { block: Node })[] = [];
  if (module.index.all('AwaitExpression').length === 0 && !module.text.includes('.all')) return runs;
  for (const { id, init, parent } of module.index.all('VariableDeclarator')) {
    if (id.type !== 'Identifier' || !init || !/^(?:Call|New)Expression$/.test(unwrap(init).type)) continue;
    const uses = module.bindings.usesOf(id);
    const join = uses.map(joinTaking).find(Boolean);
    if (!join && !uses.some((use) => consumerOf(use).type === 'AwaitExpression')) continue;
    const run = runs.findLast(({ block }) => block === parent.parent);
    const isBetween = (wait: Node): boolean =>
      wait.range[0] >= run!.starts.at(-1)!.range[1] &&
      wait.range[0] < init.range[1] &&
      enclosingFunction(wait) === enclosingFunction(init);
    if (run && !module.index.within(run.block, 'AwaitExpression').some(isBetween)) run.starts.push(init);
    else runs.push({ starts: [init], origin: join ?? init, block: parent.parent });
  }
  return runs.filter(({ starts }) => starts.length > 1);
});
