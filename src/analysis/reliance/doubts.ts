// Reasons to leave a finding to the strict preset: the order may be meant, or there may be only one item.
import type { Assertion } from '../assertions/recognise.js';
import { isTestCode } from '../fixed/test-code.js';
import { titlesAround, titlesInTables } from '../fixed/test-titles.js';
import type { Order } from '../flow/frame.js';
import { loopsAround } from '../flow/loops.js';
import { isIncidental } from '../flow/value.js';
import { evidenceAtOrigin, type TestFile } from '../meant/index.js';
import { suiteSpeaksOfOrder } from '../meant/words.js';
import { contains, enclosingFunction, memberName, numberOf, unwrap, type Node } from '../../syntax/ast.js';
import type { Pick } from './picks.js';
import { expectsSeveral, showsSeveralItems } from './several-items.js';
import { readsItsOneRow } from './one-row.js';

/** Whether the code that makes an incidental order, or the test that reads it at `use`, suggests that it is meant. */
export function seemsMeant({ frame }: TestFile, use: Node, order: Order): boolean {
  const { module } = frame;
  if (!isIncidental(order)) return false;
  if ([...titlesAround(module, use), ...titlesInTables(module, use)].some(suiteSpeaksOfOrder)) return true;
  // A function that is named for a sort and has none is at fault, unless it fills the collection itself.
  const made = order.subject?.value.identity;
  const fillsItself = made?.type === 'NewExpression' && enclosingFunction(made) === enclosingFunction(order.node);
  const isInTest = order.module === module && isTestCode(module, use);
  return evidenceAtOrigin(frame, order).some(({ kind }) =>
    kind === 'missing-sort' ? fillsItself : kind !== 'name' || !isInTest,
  );
}

/** `{ [name]: value }`, as parsers and schemas make them: an item of a list, or one whose value is read by that key. */
function unwrapsOneKey({ frame }: TestFile, { node, order }: Pick): boolean {
  const { module } = frame;
  const subject = order.part === 'keys' && order.source.kind === 'keys' ? order.subject?.node : undefined;
  if (!subject || !contains(node.parent ?? node, subject) || order.module !== module) return false;
  if (subject.type === 'MemberExpression' && numberOf(subject.property) !== undefined) return true;
  const name = subject.type === 'MemberExpression' ? (memberName(subject) ?? '') : module.textOf(subject);
  if (/^(?:pair|entry)$|(?:Pair|Entry)$/.test(name)) return true;
  if (loopsAround(frame, subject).some(({ item }) => module.bindings.isMentioned(item, subject))) return true;
  const isReadBack = module.index
    .within(enclosingFunction(node) ?? node, 'MemberExpression')
    .some(({ computed, object }) => computed && module.sameText(unwrap(object), subject));
  return isReadBack && !/s$|(?:map|config|registry|table)$|By[A-Z]/i.test(name);
}

/** Whether a pick may well take the only item there is. */
export function mayTakeOnlyItem(file: TestFile, pick: Pick, assertion: Assertion | undefined): boolean {
  const { module } = file.frame;
  const { node, list, order, reach, value } = pick;
  if ((reach ?? 0) > 0) return false;
  if (reach === 0 && value.narrowed) return !list || !expectsSeveral(file, list, node);
  if (readsItsOneRow(module, order)) return true;
  // To get at the one entry of a directory that it made, a test takes the first.
  const opensEntry = order.source.kind === 'files' && !assertion && titlesAround(module, node).length > 0;
  if (!isIncidental(order)) return opensEntry && reach === 0 && !showsSeveralItems(file, { use: node, list, order });
  const isInTest = titlesAround(module, node).length > 0 || (order.module !== module && isTestCode(module, node));
  if (!assertion && !isInTest) return reach === 0 && unwrapsOneKey(file, pick);
  const enumeratesItself =
    assertion && order.module === module && contains(enclosingFunction(node) ?? module.program, order.node);
  return !enumeratesItself && !showsSeveralItems(file, { use: node, list, order });
}
