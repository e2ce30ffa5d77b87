import { enumeratorCalls } from '../analysis/flow/enumerator-calls.js';
import type { Frame } from '../analysis/flow/frame.js';
import { loopsAround, visitedBy } from '../analysis/flow/loops.js';
import { sameCollection, sequenceOf, type Order, type Value } from '../analysis/flow/value.js';
import { PAIRED_NAMES, PAIRING_FUNCTION } from '../libraries/sinks.js';
import {
  asMethodCall,
  calleeName,
  callTaking,
  consumerOf,
  contains,
  enclosingFunction,
  isFunction,
  keyName,
  methodCalledOn,
  numberOf,
  outermost,
  unwrap,
  type Call,
  type Member,
  type Node,
} from '../syntax/ast.js';
import { assignmentTo } from '../syntax/bindings.js';
import { qualifiedName } from '../syntax/qualified-name.js';
import type { SourceModule } from '../syntax/source-module.js';
import type { Reliance } from '../analysis/reliance/file-analysis.js';
import { describeOrigin, IF_MEANT, relianceOn } from '../analysis/reliance/wording.js';
import { lookUpByKey, type LookUp } from '../rewrites/look-up-by-key.js';
import { refuse } from '../rewrites/rewrite.js';
import type { Rule } from './rule.js';

export interface Pairing extends Reliance {
  lookUp?: LookUp | undefined;
}

function pairing(frame: Frame, node: Node, order: Order, partner: string): Pairing {
  return {
    node,
    order,
    problem: relianceOn(`This pairs ${partner}, item by item, with`, frame, order),
    advice: `Look each value up by its key, or take both from one Object.entries(). ${IF_MEANT}`,
  };
}

/** Why two lists that are read side by side need not line up. None if they must. */
function mismatchOf(frame: Frame, a: Value, b: Value): { order: Order; partner: string } | undefined {
  const [first, second] = [sequenceOf(a), sequenceOf(b)];
  const order = second ?? first;
  const other = second ? a : b;
  if (!order) return undefined;
  if (first && second) {
    const isSame = first.node === second.node || sameCollection(first, second) || !first.subject || !second.subject;
    return isSame ? undefined : { order, partner: `another collection's order (${describeOrigin(frame, first)})` };
  }
  if (other.sortedFrom) return { order, partner: 'a sorted list' };
  const isWritten = other.identity?.type === 'ArrayExpression' && (other.items?.length ?? 0) > 1;
  return isWritten ? { order, partner: 'a written list' } : undefined;
}

/** The `o` of `Object.values(o)`, if it is a variable that can be read at `use` too. */
function ownerOfValues({ module }: Frame, order: Order | undefined, use: Node): Node | undefined {
  const owner =
    order?.part === 'values' && order.source.kind === 'keys' && order.module === module
      ? order.subject?.node
      : undefined;
  const scope = owner?.type === 'Identifier' ? (module.bindings.resolve(owner)?.scope ?? module.program) : undefined;
  return scope && contains(scope, use) ? owner : undefined;
}

/** The constant that holds an expression's value by the time of `use`, or else the expression. */
function namedOrItself(module: SourceModule, node: Node, use: Node): Node {
  const holder = consumerOf(node);
  const isReady =
    holder.type === 'VariableDeclarator' && holder.range[1] < use.range[0] && module.bindings.constantValue(holder.id);
  return isReady && contains(holder.parent.parent, use) ? holder.id : node;
}

/** `keys.map((key, i) => values[i])`, and `for` loops of the same kind. */
function byCounter(frame: Frame, member: Member): Pairing[] {
  const index = unwrap(member.property);
  if (index.type !== 'Identifier' || assignmentTo(outermost(member))) return [];
  const loop = loopsAround(frame, member).find(({ counter }) => counter && frame.module.sameText(counter, index));
  if (!loop || frame.module.sameText(loop.over, member.object)) return [];
  const mismatch = mismatchOf(frame, visitedBy(frame, loop), frame.valueOf(member.object));
  // A loop that only takes its length from a list pairs nothing with it.
  const readsItem = loop.item
    ? frame.module.bindings.isMentioned(loop.item, loop.body)
    : frame.module.index
        .within(loop.body, 'MemberExpression')
        .some((other) => other.computed && frame.module.sameText(other.object, loop.over));
  if (!mismatch || !readsItem) return [];
  const driver = visitedBy(frame, loop);
  const values = sequenceOf(frame.valueOf(member.object));
  const key = loop.item ? frame.module.textOf(loop.item) : `${frame.module.textOf(loop.over)}[${index.name}]`;
  const isByKey =
    (driver.order ?? driver.sortedFrom)?.part === 'keys' && (!loop.item || loop.item.type === 'Identifier');
  const owner = isByKey ? ownerOfValues(frame, values, member) : undefined;
  return [{ ...pairing(frame, member, mismatch.order, mismatch.partner), lookUp: owner && { owner, key } }];
}

const ORDER_KEEPING = /^(?:map|join|flatMap)$/;

/** Whether a list of values ends up as the cells of one row. */
function becomesRow(frame: Frame, values: Node, hops = 0): boolean {
  const method = methodCalledOn(values);
  if (method)
    return ORDER_KEEPING.test(method.name) && (method.name === 'join' || becomesRow(frame, method.call, hops));
  const parent = consumerOf(values);
  if (parent.type === 'VariableDeclarator')
    return hops < 2 && frame.module.bindings.usesOf(parent.id).some((use) => becomesRow(frame, use, hops + 1));
  const taker = parent.type === 'SpreadElement' ? parent.parent : callTaking(values)?.call;
  if (taker?.type === 'CallExpression')
    return /^(?:push|addRow|run|query|execute|write\w*)$/.test(calleeName(taker) ?? '');
  return (
    isFunction(parent) ||
    parent.type === 'ReturnStatement' ||
    taker?.type === 'ArrayExpression' ||
    parent.type === 'JSXExpressionContainer'
  );
}

/** The list, if `node` is one fixed item of it: `rows[0]`, `rows.at(0)`, or a variable that holds such an item. */
function sampledList(frame: Frame, wrapped: Node): Node | undefined {
  const written = unwrap(wrapped);
  const declaration = written.type === 'Identifier' ? frame.module.bindings.resolve(written)?.declaration : undefined;
  if (declaration?.type === 'VariableDeclarator' && declaration.init) {
    return declaration.id.type === 'ArrayPattern'
      ? declaration.init
      : declaration.id.type === 'Identifier' && !contains(declaration, written)
        ? sampledList(frame, declaration.init)
        : undefined;
  }
  if (written.type === 'LogicalExpression') return sampledList(frame, written.left);
  if (written.type === 'MemberExpression') return numberOf(written.property) === undefined ? undefined : written.object;
  return asMethodCall(written)?.name === 'at' ? asMethodCall(written)?.receiver : undefined;
}

/** A header from the keys of one row, and cells from each row's own values. */
function tables(frame: Frame, calls: readonly Call[]): Pairing[] {
  const { module } = frame;
  const partOf = (call: Call): string | undefined => enumeratorCalls(module).get(call)?.part;
  const headers = [...enumeratorCalls(module).keys()].flatMap((call) => {
    const list = partOf(call) === 'keys' && call.arguments[0] ? sampledList(frame, call.arguments[0]) : undefined;
    return list ? [{ call, list }] : [];
  });
  if (headers.length === 0) return [];
  return calls.flatMap((cells): Pairing[] => {
    const [argument] = cells.arguments;
    const isPointFree = argument && calleeName(cells) === 'map' && qualifiedName(module, argument) === 'Object.values';
    if (!argument || (!isPointFree && (partOf(cells) !== 'values' || !becomesRow(frame, cells)))) return [];
    const loop = isPointFree
      ? undefined
      : loopsAround(frame, cells).find(({ item }) => module.bindings.isMentioned(item, argument));
    const rows = isPointFree ? asMethodCall(cells)?.receiver : loop?.over;
    const header = headers.find(
      ({ call, list }) =>
        rows && module.sameText(list, rows) && contains(enclosingFunction(call) ?? module.program, cells),
    );
    const order = isPointFree
      ? { source: { kind: 'keys', label: 'Object.values()' } as const, module, node: argument }
      : sequenceOf(frame.valueOf(cells));
    if (!header || !order) return [];
    const partner = `the keys of one row (line ${module.placeOf(header.call).line})`;
    return [
      {
        ...pairing(frame, isPointFree ? argument : cells, order, partner),
        lookUp: { owner: isPointFree ? undefined : argument, keys: namedOrItself(module, header.call, cells) },
      },
    ];
  });
}

/** `{ columns: Object.keys(a), values: Object.values(b) }`, `zip(keys, values)`, or SQL text beside its parameters. */
function sideBySide(frame: Frame, names: Node, values: Node, isNamedPair: boolean): Pairing[] {
  const [a, b] = [frame.valueOf(names), frame.valueOf(values)];
  const [first, second] = [a.order ?? a.sortedFrom, b.order ?? b.sortedFrom];
  if (first?.part !== 'keys' || second?.part !== 'values') return [];
  if (!sameCollection(first, second) && !isNamedPair) return [];
  if (a.sortedFrom && b.sortedFrom) {
    const problem = `This pairs sorted keys with values that were sorted on their own, so they no longer belong together.`;
    return isNamedPair ? [{ ...pairing(frame, values, second, ''), problem }] : [];
  }
  const mismatch = mismatchOf(frame, { ...a, kind: 'list' }, { ...b, kind: 'list' });
  const owner = a.kind === 'list' && unwrap(values) === second.node ? ownerOfValues(frame, second, values) : undefined;
  return mismatch
    ? [{ ...pairing(frame, values, mismatch.order, mismatch.partner), lookUp: owner && { owner, keys: names } }]
    : [];
}

function neighbours(frame: Frame): Pairing[] {
  const { index } = frame.module;
  const inObjects = index.all('ObjectExpression').flatMap(({ properties }) => {
    const named = properties.filter((property) => property.type === 'Property');
    return PAIRED_NAMES.flatMap((patterns) => {
      const [names, values] = patterns.map((pattern) =>
        named.find((property) => pattern.test(keyName(property) ?? '')),
      );
      return names && values ? sideBySide(frame, names.value, values.value, true) : [];
    });
  });
  const inCalls = frame.module.callsNamed(PAIRING_FUNCTION).flatMap((call) => {
    const [names, values] = call.arguments;
    return names && values ? sideBySide(frame, names, values, true) : [];
  });
  const inLists = [
    ...index.all('ArrayExpression').map(({ elements }) => elements),
    ...index.all('TemplateLiteral').map(({ expressions }) => expressions),
  ].flatMap((parts) => {
    const [names, values] = parts.filter((part) => part?.type === 'CallExpression' || part?.type === 'Identifier');
    const mayEnumerate = names && values && /keys|values/i.test(frame.module.textOf(names.parent));
    return mayEnumerate ? sideBySide(frame, names, values, false) : [];
  });
  return [...inObjects, ...inCalls, ...inLists];
}

export const mismatchedPairing: Rule<'no-mismatched-pairing', Pairing> = {
  name: 'no-mismatched-pairing',
  description: 'Disallow pairing two lists by position when their orders need not agree',
  find(file) {
    const { frame, module } = file;
    return [
      ...tables(frame, module.index.all('CallExpression')),
      ...module.index
        .all('MemberExpression')
        .filter(({ computed }) => computed)
        .flatMap((member) => byCounter(frame, member)),
      ...(enumeratorCalls(module).size > 0 ? neighbours(frame) : []),
    ];
  },
  repair: ({ module }, { node, lookUp, advice }) => ({
    ...(lookUp ? lookUpByKey(module, node, lookUp) : refuse(advice)),
    module,
  }),
};
