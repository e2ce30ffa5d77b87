import type { Place } from '../../order.js';
import { enclosingFunction, findAncestor, isClass, keyName, type ClassNode, type Node } from '../../syntax/ast.js';
import type { SourceModule } from '../../syntax/source-module.js';
import { isMarkedOrdered } from '../fixed/ordered-comments.js';
import { definesIterator } from '../fixed/own-iterator.js';
import { enumeratorCalls } from '../flow/enumerator-calls.js';
import type { Frame, Order } from '../flow/frame.js';
import { arrangementOf, holdsSort } from './arrangement.js';
import { collectionIn, collectionMadeBy, nameOfFunction, type Collection } from './collections.js';
import { evidenceAt, weighed, type Evidence } from './evidence.js';
import { namesAnOrder, promisesSort } from './words.js';

/** Where an order arises. An `Order` of the linter is one. */
export type Origin = Pick<Order, 'module' | 'node' | 'subject'>;

/** The origin that a report places here. None if the file has no expression there. */
export function originAt(module: SourceModule, { line, column }: Omit<Place, 'file'>): Origin | undefined {
  if (line > module.lines.at(module.text.length).line) return undefined;
  const offset = module.lines.startOf(line) + column - 1;
  const startsHere = ({ range }: Node): boolean => range[0] === offset;
  const [word = ''] = /^[\w$]+/.exec(module.text.slice(offset, offset + 200)) ?? [];
  const types = ['CallExpression', 'MemberExpression', 'NewExpression', 'ThisExpression', 'AwaitExpression'] as const;
  const others = ['ObjectExpression', 'ArrayPattern'] as const;
  const innerFirst = [
    ...[...types, ...others].flatMap((type): readonly Node[] => module.index.all(type)),
    ...module.index.named(word),
  ]
    .filter(startsHere)
    .sort((a, b) => a.range[1] - b.range[1]);
  const isViewed = ({ parent }: Node): boolean =>
    parent?.type === 'MemberExpression' &&
    /^\??\.(?:keys|values|entries|forEach)$/.test(
      module.text.slice(parent.object.range[1], parent.range[1]).replace(/[\s!]/g, ''),
    );
  const node =
    innerFirst.find((inner) => inner.type === 'CallExpression' && enumeratorCalls(module).has(inner)) ??
    innerFirst.find(isViewed) ??
    innerFirst.find(({ parent }) => /^(?:For(?:In|Of)Statement|SpreadElement)$/.test(parent?.type ?? '')) ??
    innerFirst.find(({ type }) => type === 'CallExpression') ??
    innerFirst.at(-1);
  return node && { module, node };
}

const VIEWS = /^(?:keys|values|entries|forEach|toJSON|toArray)$/;

function standsInForCollection(module: SourceModule, owner: ClassNode): boolean {
  const supertypes = [owner.superClass, ...(owner.implements ?? []).map(({ expression }) => expression)];
  if (supertypes.some((type) => type && /^(?:Readonly)?(?:Map|Set)$/.test(module.textOf(type)))) return true;
  const members = new Set(owner.body.body.map((member) => ('key' in member ? keyName(member) : undefined)));
  const isIterable = owner.body.body.some((member) => definesIterator(module, member));
  const hasAll = (...names: string[]): boolean => names.every((name) => members.has(name));
  return (
    hasAll('has', 'delete') &&
    (hasAll('get', 'set') || hasAll('add')) &&
    (isIterable || /(?:Map|Set)$/.test(owner.id?.name ?? ''))
  );
}

function evidenceOfType(module: SourceModule, node: Node): Evidence[] {
  const member = findAncestor(node, ({ type }) => type === 'MethodDefinition' || type === 'PropertyDefinition');
  const owner = member && findAncestor(member, isClass);
  const isView =
    member &&
    'computed' in member &&
    'key' in member &&
    (VIEWS.test(keyName(member) ?? '') || definesIterator(module, member));
  if (!owner || !isView || !standsInForCollection(module, owner)) return [];
  const sentence = `${owner.id ? `\`${owner.id.name}\`` : 'This class'} stands in for a Map or a Set, and those keep the order of insertion.`;
  return [evidenceAt(module, owner, 'type', sentence, 'conclusive')];
}

export const named = (module: SourceModule, node: Node, name: string): Evidence =>
  evidenceAt(module, node, 'name', `The name \`${name}\` speaks of an order.`);

/** A function that is named for sorting its items says nothing of the keys in some JSON that it writes. */
const isBesideThePoint = (module: SourceModule, node: Node, name: string): boolean =>
  node.type === 'CallExpression' &&
  module.textOf(node.callee) === 'JSON.stringify' &&
  !/key|json|string|serial|canonic/i.test(name);

/** The names of the nearest named function around a node, and of its class. */
function evidenceOfNamesAround(module: SourceModule, node: Node): Evidence[] {
  let fn = enclosingFunction(node);
  while (fn && nameOfFunction(fn) === undefined) fn = enclosingFunction(fn);
  const name = fn && nameOfFunction(fn)!;
  const owner = findAncestor(node, isClass)?.id;
  const evidence =
    owner && (namesAnOrder(owner.name) || promisesSort(owner.name)) ? [named(module, owner, owner.name)] : [];
  if (!fn || !name || isBesideThePoint(module, node, name)) return evidence;
  // It may sort by hand, or leave that to a function that it calls.
  const maySort =
    holdsSort(module, fn.body) ||
    /[<>]=? |compar|\w*(?:sort|order)\w*\(/i.test(module.textOf(fn.body).replaceAll('=>', ''));
  if (promisesSort(name) && !maySort && !namesAnOrder(name))
    return [
      ...evidence,
      evidenceAt(module, fn, 'missing-sort', `The name \`${name}\` promises a sort, and the code has none.`),
    ];
  return promisesSort(name) || namesAnOrder(name) ? [...evidence, named(module, fn, name)] : evidence;
}

function evidenceOfCollection(collection: Collection): Evidence[] {
  const { module, node, name } = collection;
  const isTelling = name !== undefined && (namesAnOrder(name) || promisesSort(name));
  return [...arrangementOf(collection), ...(isTelling ? [named(module, node, name)] : [])];
}

/** What the code at an origin, and the code that fills its collection, says for the order being meant. `frame` is any. */
export function evidenceAtOrigin(frame: Frame, { module, node, subject }: Origin): Evidence[] {
  const isEnumerator = node.type === 'CallExpression' && enumeratorCalls(module).has(node);
  const enumerated = (isEnumerator ? node.arguments[0] : undefined) ?? node;
  const { identity } = subject?.value ?? frame.flow.frameOf(module).valueOf(enumerated);
  const maker = identity && frame.flow.moduleOf(identity);
  return weighed([
    ...(isMarkedOrdered(module, node)
      ? [evidenceAt(module, node, 'mark', 'It is marked @ordered.', 'conclusive')]
      : []),
    ...evidenceOfCollection(collectionIn(module, enumerated)),
    ...evidenceOfType(module, node),
    ...evidenceOfNamesAround(module, node),
    ...(maker ? evidenceOfCollection(collectionMadeBy(maker, identity)) : []),
    ...(maker ? evidenceOfNamesAround(maker, identity) : []),
  ]);
}
