import { isDeepStrictEqual } from 'node:util';
import { abilitiesOf } from '../analysis/assertions/abilities.js';
import type { Assertion } from '../analysis/assertions/recognise.js';
import type { FileAnalysis } from '../analysis/reliance/file-analysis.js';
import {
  consumerOf,
  memberName,
  memberOn,
  numberOf,
  outermost,
  unwrap,
  type Member,
  type Node,
} from '../syntax/ast.js';
import { NO_DEEP_EQUALITY } from './deep-equality.js';
import { localName, MATCHERS } from './imports.js';
import { refuse, replace, type Edit, type Proposal, type Rewrite } from './rewrite.js';
import { countsAssertions, FIXED_END, hasFixedEnd, removal, runAround } from './runs.js';
import { hasCommentIn, isSurelyArray, receiverText } from './syntax.js';
import type { Style } from './target.js';
import { bagFor, bagRewrite } from './with-bag.js';
import { membersChain } from './with-members.js';
import { comparatorFor, NO_COMPARATOR, sortCall } from './with-sort.js';

/** `expect(list[index].path).toBe(expected)` */
interface Step {
  assertion: Assertion;
  statement: Node;
  list: Node;
  index: number;
  path: string;
}

function stepOf(file: FileAnalysis, statement: Node): Step | undefined {
  const assertion = statement.type === 'ExpressionStatement' ? file.assertions.get(statement.expression) : undefined;
  if (!assertion?.expected || assertion.negated || assertion.style === 'should' || assertion.style === 'helper')
    return undefined;
  const { comparison, actual, expected, call, modifiers, style } = assertion;
  const isPrimitive =
    (unwrap(expected).type === 'Literal' && !('regex' in unwrap(expected))) || numberOf(expected) !== undefined;
  // A bag compares by value, so it cannot stand in for a check of identity.
  const isByValue = comparison === 'equal' ? assertion.matcher !== 'members' : comparison === 'same' && isPrimitive;
  if (
    !isByValue ||
    modifiers.some((word) => !/^(?:to|be|deep)$/.test(word)) ||
    call.arguments.length > (style === 'assert' ? 2 : 1)
  )
    return undefined;
  let indexing: Member | undefined;
  for (let node = unwrap(actual); node.type === 'MemberExpression' && !indexing; node = unwrap(node.object)) {
    if (numberOf(node.property) !== undefined) indexing = node;
    else if (node.computed) return undefined;
  }
  const path = indexing && file.module.text.slice(outermost(indexing).range[1], actual.range[1]);
  return indexing && path !== undefined
    ? { assertion, statement, list: indexing.object, index: numberOf(indexing.property)!, path }
    : undefined;
}

export function assertsLength(
  file: FileAnalysis,
  { list, statement }: Pick<Step, 'list' | 'statement'>,
  length: number,
): boolean {
  return [...file.assertions.values()].some(({ call, actual, expected, matcher, negated }) => {
    const size = unwrap(actual);
    const subject = /length/i.test(matcher)
      ? actual
      : size.type === 'MemberExpression' && memberName(size) === 'length'
        ? size.object
        : undefined;
    return (
      !negated &&
      consumerOf(call).parent === statement.parent &&
      numberOf(expected) === length &&
      subject !== undefined &&
      file.module.sameText(subject, list)
    );
  });
}

const NAMING_FIELD = /(?:id|key|name|number|code|index|port)$/i;
/** What an item has or is like, and another item could have just as well. */
const TRAIT_FIELD = /(?:version|range|status|state|type|kind|level|role|value|result|mode|colou?r|date|time)$/i;

/** Whether different values at this path say which item is meant. */
export const identifies = (path: string, values: readonly Node[]): boolean =>
  path === '' ||
  NAMING_FIELD.test(path) ||
  (!TRAIT_FIELD.test(path) && values.every((value) => numberOf(value) === undefined && !isBoolean(value)));

const isBoolean = (node: Node): boolean => node.type === 'Literal' && typeof node.value === 'boolean';

/**
 * Joins `x[0]`, `x[1]`, … into one assertion on the whole list. Without an assertion on the length that is stricter
 * than before, and so is done only if `tested` says that a test run will show whether it holds.
 */
export function joinIndexRun(
  file: FileAnalysis,
  assertion: Assertion,
  style: Style,
  tested: boolean,
  failing: ReadonlySet<Assertion> | undefined,
): Proposal {
  const { module, frame } = file;
  const run = runAround(
    consumerOf(assertion.call),
    (statement) => stepOf(file, statement),
    (a, b) => module.sameText(a.list, b.list),
  );
  const [first] = run;
  const paths = [...new Set(run.map(({ path }) => path))];
  const length = run.length / paths.length;
  const cell = (index: number, path: string): Step | undefined =>
    run.find((step) => step.index === index && step.path === path);
  const rows = Array.from({ length }, (_, index) => paths.map((path) => cell(index, path)?.assertion.expected));
  const covers =
    first &&
    length >= 2 &&
    rows.flat().length === run.length &&
    rows.flat().every(Boolean) &&
    (tested || assertsLength(file, first, length));
  const matchers = new Set(
    run.filter((step) => step.assertion.comparison === 'equal').map((step) => step.assertion.matcher),
  );
  const isMovable =
    run.every(({ statement }) => !hasCommentIn(module, ...statement.range)) &&
    !(matchers.has('toMatchObject') && matchers.size > 1);
  if (!covers || !isMovable || countsAssertions(module, assertion.call)) {
    return refuse(
      'This picks one item by its position. Look the item up by name, or compare the whole list with bag().',
    );
  }

  const columns = paths.map((path, column) => ({ path, values: rows.map((row) => row[column]!) }));
  const distinct = (values: readonly Node[]): number => new Set(values.map((node) => module.textOf(node))).size;
  const isTold = columns.some(
    ({ path, values }) => identifies(path, values) && (path === '' || distinct(values) === length),
  );
  if (!isTold && columns.some(({ values }) => distinct(values) > 1)) {
    return refuse(
      'Only the position tells which item has which value. Look each item up by name, or compare its name too.',
    );
  }

  if (hasFixedEnd(run, failing)) return FIXED_END;

  const { deepEquality, isChai } = abilitiesOf(module, assertion);
  const isOneLibrary = run.every(
    (step) =>
      step.assertion.style === assertion.style &&
      isDeepStrictEqual(abilitiesOf(module, step.assertion), abilitiesOf(module, assertion)),
  );
  if (!deepEquality || !isOneLibrary) return NO_DEEP_EQUALITY;

  const together = (parts: readonly string[]): string => (parts.length > 1 ? `[${parts.join(', ')}]` : parts[0]!);
  const items = rows.map((row) => together(row.map((node) => module.textOf(node!)))).join(', ');
  const isWhole = paths.length === 1 && paths[0] === '';
  const projection = isWhole ? '' : `.map((item) => ${together(paths.map((path) => `item${path}`))})`;
  const actual = receiverText(module, first.list) + projection;
  const { call } = first.assertion;
  const matcher =
    assertion.style !== 'jest'
      ? deepEquality
      : matchers.has('toStrictEqual')
        ? 'toStrictEqual'
        : ([...matchers][0] ?? deepEquality);
  const callee = unwrap(call.callee);
  const start =
    assertion.style === 'assert'
      ? callee.type === 'MemberExpression' && callee.object
      : (consumerOf(first.assertion.actual) as { callee?: Node }).callee;
  if (!start || memberOn(call)) return refuse('Compare the whole list with bag().');
  const replaced = (text: string): Edit[] => [
    replace(call, module.textOf(start) + text),
    ...run.slice(1).map(({ statement }) => removal(module, statement)),
  ];
  const joined = (rewrite: Omit<Rewrite, 'title'>): Rewrite => ({
    ...rewrite,
    title: 'Compare the whole list without its order',
  });

  if (assertion.style === 'chai' && isChai)
    return joined({
      edits: replaced(`(${actual}).to.${isWhole ? membersChain(module, first.list) : 'have.deep.members'}([${items}])`),
      needs: [],
    });
  if (style === 'bag') {
    const bag = `${bagFor(module, matcher, !isWhole || assertion.style !== 'jest' || isSurelyArray(module, first.list))}(${items})`;
    if (assertion.style === 'jest') return joined(bagRewrite(replaced(`(${actual}).${matcher}(${bag})`)));
    return joined(
      bagRewrite(replaced(`.${matcher}(...${localName(module, MATCHERS, 'aligned')}(${actual}, ${bag}))`), 'aligned'),
    );
  }
  const comparator = comparatorFor(frame, paths.length === 1 ? rows.map(([node]) => node!) : [], undefined);
  if (!comparator) return refuse(NO_COMPARATOR);
  const sides = [
    actual + (isWhole ? sortCall(frame, first.list, comparator.text) : `.sort(${comparator.text})`),
    `[${items}].sort(${comparator.text})`,
  ];
  return joined({
    edits: replaced(
      assertion.style === 'assert'
        ? `.${matcher}(${sides.join(', ')})`
        : `(${sides[0]})${assertion.style === 'chai' ? '.to' : ''}.${matcher}(${sides[1]})`,
    ),
    needs: comparator.needs,
  });
}
