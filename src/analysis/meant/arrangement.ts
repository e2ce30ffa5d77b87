import { consumerOf, contains, enclosingFunction, findAncestor, isFunction } from '../../syntax/ast.js';
import { asMethodCall, callTaking, memberName, memberOn, methodCalledOn, unwrap } from '../../syntax/ast.js';
import type { FunctionNode, Node } from '../../syntax/ast.js';
import type { SourceModule } from '../../syntax/source-module.js';
import { evictsOldest, tracksRecency } from '../fixed/eviction.js';
import { nameOfFunction, type Collection } from './collections.js';
import { evidenceAt, type Evidence } from './evidence.js';

const SORTS = /^(?:sort|toSorted|sortBy|sortWith|orderBy)$/;

/** Whether there is a sort in this code, or in a constant that it is. */
export function holdsSort(module: SourceModule, wrapped: Node): boolean {
  const node = unwrap(wrapped);
  const written = [node, module.bindings.constantValue(node) ?? node];
  return module.callsNamed(SORTS).some((call) => {
    const sorted = asMethodCall(call)?.receiver;
    const isSortedBefore =
      sorted && node.type !== 'CallExpression' && call.range[1] < node.range[0] && module.sameText(sorted, node);
    return (
      written.some(
        (part) =>
          contains(part, call) &&
          enclosingFunction(call) === (part.type === 'BlockStatement' ? part.parent : enclosingFunction(part)),
      ) || isSortedBefore
    );
  });
}

/** The addition to a collection that a mention is part of: `x.add(…)`, `x.set(…)` or `x[key] = …`. */
function fillAt(mention: Node): Node | undefined {
  const method = methodCalledOn(mention);
  if (method) return /^(?:add|set)$/.test(method.name) ? method.call : undefined;
  const member = memberOn(mention);
  const write = member?.computed ? consumerOf(member) : undefined;
  return write?.type === 'AssignmentExpression' && write.left === member ? write : undefined;
}

function selfMentionsIn(module: SourceModule, fn: FunctionNode): Node[] {
  const name = nameOfFunction(fn);
  if (name === undefined) return [];
  const id = fn.id ?? (fn.parent.type === 'VariableDeclarator' ? fn.parent.id : undefined);
  const asMethod = module.index
    .within(fn.body, 'MemberExpression')
    .filter((member) => member.object.type === 'ThisExpression' && memberName(member) === name);
  const mentions = id ? module.bindings.usesOf(id).filter((use) => contains(fn.body, use)) : asMethod;
  // `walk.cache` is no call of `walk`.
  return mentions.filter(
    (mention) => !memberOn(mention) || /^(?:call|apply|bind)$/.test(methodCalledOn(mention)?.name ?? ''),
  );
}

/** What the loop or callback around a node goes through. */
function sequenceAround(node: Node): Node | undefined {
  const loop = findAncestor(node, (outer) => outer.type === 'ForOfStatement' || isFunction(outer));
  if (loop?.type === 'ForOfStatement') return loop.right;
  return loop && asMethodCall(callTaking(loop)?.call)?.receiver;
}

function evidenceOfFill({ module, node: home }: Collection, fill: Node, called: string): Evidence | undefined {
  const found = (sentence: string, isConclusive: boolean): Evidence =>
    evidenceAt(module, fill, 'arrangement', sentence, isConclusive ? 'conclusive' : 'suggestive');
  const sequence = sequenceAround(fill);
  if (sequence && holdsSort(module, sequence)) return found(`The code fills ${called} in sorted order.`, true);
  const isMapOrSet = fill.type === 'CallExpression';
  for (let fn = enclosingFunction(fill); fn; fn = enclosingFunction(fn)) {
    // A collection of one call's own, as in a deep copy, is filled in no walk's order.
    if (home.type === 'Identifier' && contains(fn.body, home)) break;
    const descents = selfMentionsIn(module, fn);
    const statement = consumerOf(fill);
    // Beside a descent in another branch, the addition is that of a leaf.
    const isAfterDescent = descents.some(
      (descent) => descent.range[1] < fill.range[0] && contains(statement.parent ?? statement, descent),
    );
    if (isAfterDescent && (isMapOrSet || statement.parent === fn.body))
      return found(`A recursive walk adds each item to ${called} after those that it leads to.`, true);
    if (descents.length > 0 && isMapOrSet) return found(`A recursive walk fills ${called}.`, false);
  }
  const loop = findAncestor(fill, (outer) => outer.type === 'WhileStatement' || isFunction(outer));
  const takesTurns =
    loop?.type === 'WhileStatement' && module.callsNamed(['shift', 'pop']).some((call) => contains(loop, call));
  return takesTurns && isMapOrSet ? found(`The code fills ${called} from a work list, in turn.`, false) : undefined;
}

function deletesAndAssigns({ module, mentions }: Collection, fill: Node): boolean {
  return mentions.some((mention) => {
    const member = memberOn(mention);
    const removal = member && consumerOf(member);
    return (
      removal?.type === 'UnaryExpression' &&
      removal.operator === 'delete' &&
      fill.type === 'AssignmentExpression' &&
      removal.range[1] < fill.range[0] &&
      consumerOf(removal).parent === consumerOf(fill).parent &&
      module.sameText(member!, fill.left)
    );
  });
}

/** A loop that deletes the one key that it looks for, and not the oldest. */
function isSearch(module: SourceModule, mention: Node): boolean {
  const loop = consumerOf(methodCalledOn(mention)?.call ?? mention);
  return (
    loop.type === 'ForOfStatement' &&
    module.index.within(loop.body, 'IfStatement').some(({ test }) => module.bindings.isMentioned(loop.left, test))
  );
}

/** The ways in which the code of one file puts a collection in order. */
export function arrangementOf(collection: Collection): Evidence[] {
  const { module, name, node, mentions } = collection;
  const called = name === undefined ? 'this collection' : `\`${name}\``;
  const found = (at: Node, sentence: string): Evidence => evidenceAt(module, at, 'arrangement', sentence, 'conclusive');
  const fills = mentions.flatMap((mention) => fillAt(mention) ?? []);
  const evidence = fills.flatMap((fill) => evidenceOfFill(collection, fill, called) ?? []);
  const removing = mentions.find((mention) => methodCalledOn(mention)?.name === 'delete');
  const moving =
    removing && tracksRecency(module, removing) ? removing : fills.find((fill) => deletesAndAssigns(collection, fill));
  if (moving) evidence.push(found(moving, `The code moves keys to the end of ${called}, by deleting and adding them.`));
  const evicting = mentions.find((mention) => evictsOldest(module, mention) && !isSearch(module, mention));
  if (evicting)
    evidence.push(
      evidenceAt(module, evicting, 'arrangement', `The code takes the oldest entry off the front of ${called}.`),
    );
  const made = node.parent?.type === 'VariableDeclarator' && node.parent.init ? unwrap(node.parent.init) : node;
  const isBuilt = made.type === 'NewExpression' || asMethodCall(made)?.name === 'fromEntries';
  const [contents] = isBuilt && 'arguments' in made ? made.arguments : [];
  if (contents && fills.length === 0 && holdsSort(module, contents))
    evidence.push(found(made, `The code fills ${called} in sorted order.`));
  return evidence;
}
