import {
  asMethodCall,
  callTaking,
  consumerOf,
  contains,
  findAncestor,
  isLoop,
  methodCalledOn,
  type Call,
  type Node,
} from '../../syntax/ast.js';
import { qualifiedName } from '../../syntax/qualified-name.js';
import type { SourceModule } from '../../syntax/source-module.js';

export const joinsPromises = (module: SourceModule, call: Call): boolean =>
  /^Promise\.all(?:Settled)?$/.test(qualifiedName(module, call.callee) ?? '');

/** The `Promise.all` that takes a list, directly or through a variable. */
export function joinOf(module: SourceModule, list: Node): Call | undefined {
  const holder = consumerOf(list);
  const mentions = holder.type === 'VariableDeclarator' ? module.bindings.usesOf(holder.id) : [list];
  return mentions.map((mention) => callTaking(mention)?.call).find((call) => call && joinsPromises(module, call));
}

/** The `push` calls, inside loops, that fill the list which a `Promise.all` takes. */
export function pushesInto(module: SourceModule, join: Call): Call[] {
  const [list] = join.arguments;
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
