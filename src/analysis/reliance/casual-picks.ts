// Code that takes "the first, or any" of an incidental order says so, in one of a few ways.
import type { Frame } from '../flow/frame.js';
import { resultsOf } from '../flow/sorting.js';
import { nameOfFunction } from '../meant/collections.js';
import {
  asMethodCall,
  calleeName,
  consumerOf,
  contains,
  enclosingFunction,
  findAncestor,
  isAbsent,
  memberOn,
  numberOf,
  operandsOf,
  outermost,
  type Node,
} from '../../syntax/ast.js';
import { exits } from '../fixed/at-most-one.js';
import { seedsLoop } from '../fixed/whole-list.js';
import type { SourceModule } from '../../syntax/source-module.js';
import type { Pick } from './picks.js';

const NAMED_AS_ANY =
  /^(?:any|sole|single)[A-Z_]|^(?:sample|fallback)|^(?:find|get|pick)(?:One|Any)$|(?:Sample|Fallback)$/;

/** The pick, with the properties and methods that are read off it. */
function readingOf(pick: Node): Node {
  const member = memberOn(pick);
  if (!member) return pick;
  return readingOf(asMethodCall(consumerOf(member))?.receiver === outermost(pick) ? consumerOf(member) : member);
}

/** What the picked item is stored in. */
function holderOf(pick: Node): Node | undefined {
  if (pick.type === 'ArrayPattern') return pick.elements[0] ?? undefined;
  const parent = consumerOf(readingOf(pick));
  if (parent.type === 'VariableDeclarator') return parent.id;
  return parent.type === 'AssignmentExpression' ? parent.left : undefined;
}

/** `wanted ?? keys[0]`, `if (!wanted) wanted = keys[0]`, or the last `return` after others that had a better answer. */
function isLastResort(module: SourceModule, pick: Node): boolean {
  const statement = findAncestor(pick, ({ type }) => type.endsWith('Statement') || type === 'VariableDeclarator');
  const isAlternative = (outer: Node): boolean =>
    outer.type === 'LogicalExpression' && outer.operator !== '&&' && contains(outer.right, pick);
  const alternative = findAncestor(pick, isAlternative);
  if (alternative && statement && contains(statement, alternative)) return true;
  const guard = findAncestor(pick, ({ type }) => type === 'IfStatement');
  const holder = holderOf(pick);
  const isUnset = (test: Node): boolean => holder !== undefined && module.textOf(test) === `!${module.textOf(holder)}`;
  if (guard?.type === 'IfStatement' && operandsOf(guard.test, '&&').some(isUnset)) return true;
  const fn = enclosingFunction(pick);
  if (!fn || statement?.type !== 'ReturnStatement' || statement.parent !== fn.body) return false;
  return resultsOf(module, fn).some(
    (other) => other.range[1] < statement.range[0] && other.type !== 'Literal' && !isAbsent(other),
  );
}

/** The code allows for there being no item, so it wants whichever one there is. */
function takesWhatThereIs(module: SourceModule, { node, order }: Pick): boolean {
  const parent = consumerOf(readingOf(node));
  if (memberOn(node)?.optional || (parent.type === 'LogicalExpression' && parent.operator !== '&&')) return true;
  const subject = order.module === module ? order.subject?.node : undefined;
  if (subject && parent.type === 'ConditionalExpression' && module.sameText(parent.test, subject)) return true;
  if (subject?.type === 'LogicalExpression') return true;
  const holder = holderOf(node);
  return module.bindings.usesOf(holder?.type === 'Identifier' ? holder : undefined).some((use) => {
    const test = consumerOf(use);
    const guard = test.type === 'UnaryExpression' && test.operator === '!' ? consumerOf(test) : undefined;
    return memberOn(use)?.optional || (guard?.type === 'IfStatement' && exits(guard.consequent));
  });
}

/** An error names one culprit of several. */
const isInComplaint = (pick: Node): boolean =>
  findAncestor(
    pick,
    (outer) =>
      enclosingFunction(outer) === enclosingFunction(pick) &&
      (outer.type === 'ThrowStatement' || (outer.type === 'NewExpression' && /Error$/.test(calleeName(outer) ?? ''))),
  ) !== undefined;

/** `slice(0, 30)` bounds a size, and `splice` edits a list. Neither gives a position a meaning. */
function onlyTrims(pick: Node): boolean {
  const { name, call } = asMethodCall(pick) ?? {};
  const [start, end] = call?.arguments ?? [];
  return name === 'splice' || (name === 'slice' && numberOf(start) === 0 && !/^[12]$/.test(String(numberOf(end))));
}

/** Whether a pick out of an incidental order asks for the first item as such, or for any. */
export function isCasual({ module }: Frame, pick: Pick): boolean {
  const { node, list, order, reach } = pick;
  if (order.partlyChosen || order.ofGroups || onlyTrims(node) || isInComplaint(node)) return true;
  if ((reach ?? 0) > 0 || node.type === 'SpreadElement') return false;
  if (list && seedsLoop(module, list, node)) return true;
  const holder = holderOf(node);
  const fn = enclosingFunction(node);
  const names = [holder && module.textOf(holder), fn && nameOfFunction(fn)];
  return (
    names.some((name) => NAMED_AS_ANY.test(name ?? '')) || isLastResort(module, node) || takesWhatThereIs(module, pick)
  );
}
