import {
  asMethodCall,
  callTaking,
  consumerOf,
  enclosingFunction,
  memberOn,
  methodCalledOn,
  numberOf,
  unwrap,
  type Call,
  type Node,
} from '../../syntax/ast.js';
import type { SourceModule } from '../../syntax/source-module.js';

/** Climbs from an enumeration to the item taken off its front, as in `.next().value` or `[...x][0]`. */
function frontOf(enumeration: Node): { node: Node; picked: boolean } {
  let node = enumeration;
  let picked = false;
  for (;;) {
    const method = methodCalledOn(node);
    const member = memberOn(node);
    const parent = consumerOf(node);
    const taker = callTaking(node)?.call;
    if (method && /^(?:keys|values|entries|next|shift|at|slice)$/.test(method.name)) {
      picked ||= !/^(?:keys|values|entries)$/.test(method.name);
      node = method.call;
    } else if (member && !method) {
      picked ||= numberOf(member.property) === 0;
      node = member;
    } else if (parent.type === 'SpreadElement' && parent.parent.type === 'ArrayExpression') node = parent.parent;
    else if (taker && asMethodCall(taker)?.name === 'from') node = taker;
    else return { node, picked };
  }
}

/** Whether `collection` is enumerated here only to delete its oldest keys, which is what a Map's order is for. */
export function evictsOldest(module: SourceModule, collection: Node): boolean {
  const isDeleted = (key: Node): boolean => {
    const method = asMethodCall(callTaking(key)?.call);
    return method?.name === 'delete' && module.sameText(unwrap(method.receiver), unwrap(collection));
  };
  const evicts = (start: Node, alreadyPicked: boolean, hops: number): boolean => {
    const front = frontOf(start);
    const picked = alreadyPicked || front.picked;
    const parent = consumerOf(front.node);
    const anyUse = (pattern: Node, isPicked: boolean): boolean =>
      hops < 3 && module.bindings.usesOf(pattern).some((use) => evicts(use, isPicked, hops + 1));
    if (parent.type === 'VariableDeclarator') return anyUse(parent.id, picked || parent.id.type === 'ArrayPattern');
    if (parent.type === 'ForOfStatement') {
      return (picked || stopsEarly(module, parent.body, collection)) && anyUse(parent.left, true);
    }
    return picked && isDeleted(front.node);
  };
  return evicts(collection, false, 0);
}

/** A loop that deletes everything it is asked to does not care about order. One that stops at a size does. */
function stopsEarly(module: SourceModule, body: Node, collection: Node): boolean {
  if (module.textOf(body).includes(`${module.textOf(collection)}.size`)) return true;
  return module.index.within(body, 'BreakStatement').length > 0;
}

/** Whether the file moves a key of this Map or Set to its end, by deleting it and at once adding it again. */
export function tracksRecency(module: SourceModule, collection: Node): boolean {
  const callsOn = (names: string[]): Call[] =>
    module.callsNamed(names).filter((call) => {
      const receiver = asMethodCall(call)?.receiver;
      return call.arguments[0] && receiver && module.sameText(unwrap(receiver), unwrap(collection));
    });
  const additions = callsOn(['set', 'add']);
  return callsOn(['delete']).some((removal) => {
    const next = additions.find(({ range }) => range[0] > removal.range[1]);
    return (
      next !== undefined &&
      enclosingFunction(next) === enclosingFunction(removal) &&
      module.sameText(next.arguments[0]!, removal.arguments[0]!)
    );
  });
}
