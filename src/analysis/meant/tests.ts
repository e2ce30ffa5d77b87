import type { Place } from '../../order.js';
import {
  calleeName,
  keyName,
  type Call,
  consumerOf,
  contains,
  enclosingFunction,
  memberName,
  stringOf,
  unwrap,
  type Node,
} from '../../syntax/ast.js';
import type { SourceModule } from '../../syntax/source-module.js';
import { comparedOrders, observedSide, spelledOut } from '../assertions/compared-orders.js';
import type { Assertion } from '../assertions/recognise.js';
import { isMarkedOrdered } from '../fixed/ordered-comments.js';
import { hasMessageAboutOrder, titlesAround } from '../fixed/test-titles.js';
import type { Frame } from '../flow/frame.js';
import { sameCollection } from '../flow/value.js';
import { evidenceAt, weighed, type Evidence } from './evidence.js';
import { named } from './origins.js';
import { arePaired, itemsOfList, type ComparedList } from './pairing.js';
import { asksForSort, namesAnOrder, promisesSort, speaksOfOrder, suiteSpeaksOfOrder } from './words.js';

/** A `FileAnalysis` is one. */
export interface TestFile {
  frame: Frame;
  assertions: ReadonlyMap<Node, Assertion>;
}

/** What the titles of a test and its suites say, outermost first. `items` are the texts that it expects. */
export function evidenceInTitles(titles: readonly string[], place: Place, items: readonly string[] = []): Evidence[] {
  return titles
    .filter((title, index) => (index === titles.length - 1 ? speaksOfOrder(title, items) : suiteSpeaksOfOrder(title)))
    .map((title) => ({
      kind: 'words',
      strength: 'suggestive',
      place,
      sentence: `The title "${title}" speaks of order.`,
    }));
}

/** The names along the way to a value: `queue` and `pending` in `queue.pending()`, and what `queue` was made by. */
function namesBehind(module: SourceModule, wrapped: Node | undefined, hops = 0): [Node, string][] {
  const node = wrapped && unwrap(wrapped);
  const behind = (next: Node | null | undefined, more = 0): [Node, string][] =>
    namesBehind(module, next ?? undefined, hops + more);
  switch (node?.type) {
    case 'Identifier':
      return [[node, node.name], ...(hops < 3 ? behind(module.bindings.constantValue(node), 1) : [])];
    case 'MemberExpression':
      return [[node, memberName(node) ?? ''], ...behind(node.object)];
    case 'CallExpression':
    case 'NewExpression': {
      const handsOn = /^(?:keys|values|entries|from|stringify)$/.test(calleeName(node) ?? '');
      return [...behind(node.callee), ...(handsOn ? behind(node.arguments[0]) : [])];
    }
    case 'ArrayExpression':
      return node.elements.flatMap((element) => (element?.type === 'SpreadElement' ? behind(element.argument) : []));
    case 'AwaitExpression':
      return behind(node.argument);
    default:
      return [];
  }
}

/** The comments on a statement's last line, and right above it. */
function commentsOn(module: SourceModule, { range: [start, end] }: Node): string[] {
  const found = module.comments.filter(
    ({ range }) => range[0] >= end && /^[ \t]*$/.test(module.text.slice(end, range[0])),
  );
  for (const comment of module.comments.toReversed()) {
    const isOwnLine = /(?:^|\n)[ \t]*$/.test(module.text.slice(Math.max(0, comment.range[0] - 200), comment.range[0]));
    if (comment.range[1] > start) continue;
    if (!isOwnLine || module.text.slice(comment.range[1], start).trim() !== '') break;
    found.push(comment);
    start = comment.range[0];
  }
  return found.map(({ value }) => value.trim());
}

function evidenceInWords({ frame }: TestFile, assertion: Assertion): Evidence[] {
  const { module } = frame;
  const { call, actual, expected } = assertion;
  const written = observedSide(assertion).expected;
  const literals = written ? module.index.within(spelledOut(frame, written), 'Literal') : [];
  const items = literals.flatMap((literal) => stringOf(literal) ?? []);
  const says = (what: string): Evidence =>
    evidenceAt(module, call, 'words', `The assertion's ${what} speaks of order.`);
  const hasMessage =
    hasMessageAboutOrder(call, [actual, expected]) ||
    call.arguments.some(
      (given) => given !== actual && given !== expected && speaksOfOrder(stringOf(given) ?? '', items),
    );
  return [
    ...evidenceInTitles(titlesAround(module, call).toReversed(), module.placeOf(call), items),
    ...(assertion.modifiers.includes('ordered') || /Ordered/.test(assertion.matcher) ? [says('matcher')] : []),
    ...(hasMessage ? [says('message')] : []),
    ...(commentsOn(module, consumerOf(call)).some((text) => speaksOfOrder(text, items)) ? [says('comment')] : []),
    ...namesBehind(module, observedSide(assertion).actual)
      .filter(([, name]) => !/^(?:sort|toSorted)$/.test(name) && (namesAnOrder(name) || promisesSort(name)))
      .map(([node, name]) => named(module, node, name)),
  ];
}

const listsOf = (frame: Frame, assertion: Assertion): ComparedList[] =>
  comparedOrders(frame, assertion)
    .filter(({ value }) => value.kind === 'list')
    .map(({ order, path, expected }) => ({ assertion, order, path, expected }));

const SORT_IN_TEXT = /\border by\b|[?&](?:sort|order)\w*=/i;

/** Where a test asks the code for a sort. One that it makes itself, to compare without the order, does not count. */
function requestForSort(file: TestFile, test: Node): Node | undefined {
  const { module } = file.frame;
  const isCompared = (node: Node): boolean => [...file.assertions.keys()].some((call) => contains(call, node));
  const isRequest = (call: Call): boolean => {
    const name = calleeName(call) ?? '';
    // MongoDB's `sort` takes an object, and that of an array a function.
    return name === 'sort'
      ? call.arguments[0]?.type === 'ObjectExpression'
      : name !== 'toSorted' && asksForSort(name) && !isCompared(call);
  };
  return (
    module.index.within(test, 'CallExpression').find(isRequest) ??
    module.index
      .within(test, 'Property')
      .find(
        (property) =>
          /^(?:orderBy|sortBy|sort)$/.test(keyName(property) ?? '') && property.parent.type === 'ObjectExpression',
      ) ??
    [...module.index.within(test, 'Literal'), ...module.index.within(test, 'TemplateLiteral')].find((text) =>
      SORT_IN_TEXT.test(module.textOf(text)),
    )
  );
}

/** `[...mine.keys()]` against `[...native.keys()]`: the test is that one collection enumerates as the other does. */
function comparesWithNative(frame: Frame, { actual, expected }: Assertion): boolean {
  const { module } = frame;
  const order = expected && frame.valueOf(expected).order;
  if (order?.source.kind !== 'collections' || order.module !== module || !contains(expected!, order.node)) return false;
  const [before, after] = [
    module.text.slice(expected!.range[0], order.node.range[0]),
    module.text.slice(order.node.range[1], expected!.range[1]),
  ];
  return module.textOf(actual).startsWith(before) && module.textOf(actual).endsWith(after);
}

/** A callback in the assertion that puts each item's position into the value. */
function numberingIn(module: SourceModule, { actual }: Assertion): Node | undefined {
  return module.index
    .within(actual, 'ArrowFunctionExpression')
    .flatMap(({ params }) => params.slice(1))
    .find(
      (param) =>
        param.type === 'Identifier' &&
        /^(?:i|idx|index|position)$/.test(param.name) &&
        module.bindings.isMentioned(param, actual),
    );
}

/** What the rest of the test says. */
function evidenceBeside(file: TestFile, assertion: Assertion, seen: readonly ComparedList[]): Evidence[] {
  const { frame } = file;
  const { module } = frame;
  const test = enclosingFunction(assertion.call) ?? module.program;
  const beside = [...file.assertions.values()].filter(({ call, negated }) => contains(test, call) && !negated);
  const known = beside.flatMap((other) => listsOf(frame, other));
  const isKnown = (list: ComparedList): boolean =>
    known.some((other) => other.assertion === list.assertion && other.path.join() === list.path.join());
  const lists = [...known, ...seen.filter((list) => beside.includes(list.assertion) && !isKnown(list))];
  const own = lists.filter((list) => list.assertion === assertion);
  // A third view of a collection is no less tied to the two that are paired.
  const isKin = (list: ComparedList): boolean =>
    own.some(({ order }) => order?.subject && list.order?.subject && sameCollection(order, list.order));
  // @ordered: the first in the source is the one to show
  const [partner] = [...own, ...lists.filter(isKin)].flatMap((list) =>
    lists.filter((other) => arePaired(frame, list, other)),
  );
  const numbering = numberingIn(module, assertion);
  const request = test.type === 'Program' ? undefined : requestForSort(file, test);
  const itemsOf = (other: Assertion): string[] | undefined => itemsOfList(frame, observedSide(other));
  const items = itemsOf(assertion);
  const reordered = beside.find((other) => {
    const others = module.sameText(other.actual, assertion.actual) ? itemsOf(other) : undefined;
    return items && others && others.join() !== items.join() && others.toSorted().join() === items.toSorted().join();
  });
  const pairing = 'The test compares another list whose items belong with these, position by position.';
  const twice = 'The test expects the same items in another order too.';
  return [
    ...(partner ? [evidenceAt(module, partner.expected ?? partner.assertion.call, 'pairing', pairing)] : []),
    ...(numbering
      ? [evidenceAt(module, numbering, 'arrangement', 'The test numbers the items by their position.')]
      : []),
    ...(request ? [evidenceAt(module, request, 'arrangement', 'The test asks for a sort.')] : []),
    ...(beside.some((other) => comparesWithNative(frame, other))
      ? [evidenceAt(module, assertion.call, 'type', 'The test compares with the order of a Map or a Set.')]
      : []),
    ...(reordered ? [evidenceAt(module, reordered.call, 'arrangement', twice)] : []),
  ];
}

/** What a test says for the order in one of its assertions being meant. `seen` are lists that a test run saw move. */
export function evidenceInTest(file: TestFile, assertion: Assertion, seen: readonly ComparedList[] = []): Evidence[] {
  const { module } = file.frame;
  const { call } = assertion;
  return weighed([
    ...(isMarkedOrdered(module, call)
      ? [evidenceAt(module, call, 'mark', 'It is marked @ordered.', 'conclusive')]
      : []),
    ...evidenceBeside(file, assertion, seen),
    ...evidenceInWords(file, assertion),
  ]);
}
