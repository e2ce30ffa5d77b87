// Reasons to leave a finding to the strict preset: the order may be meant, or there may be only one item.
import { observedSide } from '../assertions/compared-orders.js';
import type { Assertion } from '../assertions/recognise.js';
import { isTestCode } from '../fixed/test-code.js';
import { titlesAround, titlesInTables } from '../fixed/test-titles.js';
import type { Frame, Order } from '../flow/frame.js';
import { mockedSpecifiers } from '../flow/imports.js';
import { loopsAround } from '../flow/loops.js';
import { isIncidental } from '../flow/value.js';
import { evidenceAtOrigin, type TestFile } from '../meant/index.js';
import { suiteSpeaksOfOrder } from '../meant/words.js';
import { calleeName, contains, enclosingFunction, methodCalledOn, unwrap, type Node } from '../../syntax/ast.js';
import { moduleName, qualifiedName } from '../../syntax/qualified-name.js';
import type { SourceModule } from '../../syntax/source-module.js';
import { isCasual } from './casual-picks.js';
import type { Pick } from './picks.js';
import { listsOwnTemporary, readsValueOfUnknownName, takesSoleItem } from './sole-item.js';
import { expectsSeveral, showsSeveralItems, suiteExpectsOne } from './several-items.js';
import { makesOneOfEach, readsItsOneRow } from './one-row.js';

/** `for (const item of items) byName.set(item.name, item)` drops repeats, as a Set would. */
function onlyIndexesItems(frame: Frame, map: Node): boolean {
  const { module } = frame;
  const puts = module.bindings
    .usesOf(map)
    .flatMap((use) => methodCalledOn(use) ?? [])
    .filter(({ name }) => name === 'set');
  return (
    puts.length > 0 &&
    puts.every(({ call }) => {
      const [loop, outer] = loopsAround(frame, call);
      const value = call.arguments[1] && unwrap(call.arguments[1]);
      if (!loop || outer || value?.type !== 'Identifier') return false;
      const made = unwrap(module.bindings.constantValue(value) ?? value);
      return made.type === 'MemberExpression'
        ? made.computed && module.sameText(made.object, loop.over)
        : module.bindings.isMentioned(loop.item, value);
    })
  );
}

/** A function's own Set lists what it met in the order of first sight, and a parsed document has that of its text. */
function followsItsInput(frame: Frame, { module, node, subject }: Order): boolean {
  const made = subject && unwrap(module.bindings.constantValue(subject.node) ?? subject.node);
  const fn = made && enclosingFunction(made);
  if (!fn || fn !== enclosingFunction(node)) return false;
  if (made.type === 'NewExpression')
    return calleeName(made) === 'Set' || onlyIndexesItems(frame.flow.frameOf(module), subject.node);
  return made.type === 'CallExpression' && /^(?:parse|load|safeLoad)$/.test(calleeName(made) ?? '');
}

/** Whether the code that makes an incidental order, or the test that reads it at `use`, suggests that it is meant. */
export function seemsMeant({ frame }: TestFile, use: Node, order: Order): boolean {
  const { module } = frame;
  if (!isIncidental(order)) return false;
  if ([...titlesAround(module, use), ...titlesInTables(module, use)].some(suiteSpeaksOfOrder)) return true;
  if (order.module !== module && followsItsInput(frame, order)) return true;
  // A function that is named for a sort and has none is at fault, unless it fills the collection itself.
  const made = order.subject?.value.identity;
  const fillsItself = made?.type === 'NewExpression' && enclosingFunction(made) === enclosingFunction(order.node);
  const isInTest = order.module === module && isTestCode(module, use);
  return evidenceAtOrigin(frame, order).some(({ kind }) =>
    kind === 'missing-sort' ? fillsItself : kind !== 'name' || !isInTest,
  );
}

/** A test that mocks the package behind a listing gives the order itself. */
export function isMockedListing(test: SourceModule, { source, module, node }: Order): boolean {
  const name = source.kind === 'files' && node.type === 'CallExpression' && qualifiedName(module, node.callee);
  const mocked = name ? [...mockedSpecifiers(test)] : [];
  return mocked.some((specifier) => specifier !== undefined && String(name).startsWith(moduleName(specifier)));
}

/** Whether a pick outside an assertion wants some item, and no certain one. A test that takes one to work with mostly does. */
export function anyItemMayDo({ frame }: TestFile, pick: Pick): boolean {
  const { node, order } = pick;
  const isInTest = titlesAround(frame.module, node).length > 0;
  return isIncidental(order) ? isInTest || isCasual(frame, pick) : isInTest && order.source.kind === 'files';
}

/** Whether a pick may well take the only item there is, or one whose place is fixed. */
export function mayTakeOnlyItem(file: TestFile, pick: Pick, assertion: Assertion | undefined): boolean {
  const { module } = file.frame;
  const { node, list, order, reach, value } = pick;
  if (order.afterHead) return true;
  if ((reach ?? 0) > 0) return false;
  if (reach === 0 && value.narrowed) return !list || !expectsSeveral(file, list, node);
  if (readsItsOneRow(module, order) || (!assertion && listsOwnTemporary(order))) return true;
  if (reach === 0 && list && suiteExpectsOne(file, list)) return true;
  if (!isIncidental(order)) {
    const isOfOneThing = order.ofRelation ? titlesAround(module, node).length > 0 : makesOneOfEach(module, node, order);
    return isOfOneThing && !(list && expectsSeveral(file, list, node));
  }
  if (readsValueOfUnknownName(file.frame, pick)) return true;
  const isInTest = titlesAround(module, node).length > 0 || (order.module !== module && isTestCode(module, node));
  if (!assertion && !isInTest) return reach === 0 && takesSoleItem(file.frame, pick);
  const enumeratesItself =
    assertion &&
    order.subject !== undefined &&
    contains(observedSide(assertion).actual, node) &&
    order.module === module &&
    contains(enclosingFunction(node) ?? module.program, order.node);
  return !enumeratesItself && !showsSeveralItems(file, { use: node, list, order });
}
