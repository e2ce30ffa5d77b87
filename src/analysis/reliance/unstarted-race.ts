import { titlesAround } from '../fixed/test-titles.js';
import type { Order } from '../flow/frame.js';
import { contains, enclosingFunction, findAncestor, keyName, type Node, type NodeOf } from '../../syntax/ast.js';
import type { SourceModule } from '../../syntax/source-module.js';

const isMethod = (node: Node): node is NodeOf<'MethodDefinition'> => node.type === 'MethodDefinition';

/** The methods that lead to `start`, or nothing if other code of its file leads there too. */
function methodsLeadingTo(module: SourceModule, start: Node): Set<string> | undefined {
  const names = new Set<string>();
  const places = [start];
  for (const place of places) {
    const method = findAncestor(place, isMethod);
    const name = method?.kind === 'method' ? keyName(method) : undefined;
    if (name === undefined) return undefined;
    if (!names.has(name)) places.push(...module.callsNamed([name]));
    names.add(name);
  }
  return names;
}

/** Whether the concurrent work that could mix a field up is in a method that neither this test nor its set-up calls. */
export function isRaceUnstarted(module: SourceModule, use: Node, order: Order): boolean {
  if (order.source.kind !== 'completion' || order.module === module) return false;
  const test = enclosingFunction(use);
  const depth = titlesAround(module, use).length;
  const methods = test && depth > 0 ? methodsLeadingTo(order.module, order.node) : undefined;
  return (
    methods !== undefined &&
    !module.callsNamed(methods).some((call) => contains(test!, call) || titlesAround(module, call).length < depth)
  );
}
