import type { Assertion } from '../analysis/assertions/recognise.js';
import type { FileAnalysis } from '../analysis/reliance/file-analysis.js';
import { groupBy } from '../multimap.js';
import { consumerOf, contains, numberOf, outermost, unwrap, type Member, type Node } from '../syntax/ast.js';
import { styleOf } from './file-style.js';
import { freeName, localName, MATCHERS } from './imports.js';
import { assertsLength, identifies } from './index-run.js';
import { replace, type Proposal } from './rewrite.js';
import { countsAssertions, FIXED_END, hasFixedEnd, removal, runAround } from './runs.js';
import { hasCommentIn } from './syntax.js';

/** `expect(list[index].path).anyMatcher(…)` */
interface Step {
  assertion: Assertion;
  statement: Node;
  item: Member;
  index: number;
}

/** A check is tried on items that it is not meant for, so it must throw when it fails, and do nothing else. */
const onlyThrows = (file: FileAnalysis, { style, comparison, call, modifiers }: Assertion): boolean =>
  (style === 'jest' || style === 'chai' || (style === 'assert' && /^assert\b/.test(file.module.textOf(call)))) &&
  comparison !== 'snapshot' &&
  !modifiers.some((word) => /^(?:resolves|rejects|eventually)$/.test(word)) &&
  !/^\w+\.soft\(|\b(?:await|yield)\b/.test(file.module.textOf(call));

function stepOf(file: FileAnalysis, statement: Node): Step | undefined {
  const assertion = statement.type === 'ExpressionStatement' ? file.assertions.get(statement.expression) : undefined;
  if (!assertion || !onlyThrows(file, assertion)) return undefined;
  for (let node = unwrap(assertion.actual); node.type === 'MemberExpression'; node = unwrap(node.object)) {
    const index = numberOf(node.property);
    if (index === undefined) continue;
    const list = node.object;
    const mentions = file.module.index
      .within(statement, 'MemberExpression')
      .filter(({ object }) => file.module.sameText(object, list));
    return mentions.length === 1 ? { assertion, statement, item: node, index } : undefined;
  }
  return undefined;
}

/**
 * Turns checks of any kind on `x[0]`, `x[1]`, … into one `assertInAnyOrder`. None if they do not cover a list, or if
 * only the position tells which item is meant. `tested` is as for `joinIndexRun`.
 */
export function joinCheckRun(
  file: FileAnalysis,
  assertion: Assertion,
  tested: boolean,
  failing: ReadonlySet<Assertion> | undefined,
): Proposal | undefined {
  const { module } = file;
  const run = runAround(
    consumerOf(assertion.call),
    (statement) => stepOf(file, statement),
    (a, b) => module.sameText(a.item.object, b.item.object),
  );
  const byIndex = groupBy(run, ({ index }) => index);
  const rows = Array.from({ length: byIndex.size }, (_, index) => byIndex.get(index) ?? []);
  const [first] = run;
  if (!first || rows.length < 2 || rows.some(({ length }) => length === 0)) return undefined;
  const list = first.item.object;
  if (!tested && !assertsLength(file, { list, statement: first.statement }, rows.length)) return undefined;
  const span = [first.statement.range[0], run.at(-1)!.statement.range[1]] as const;
  if (hasCommentIn(module, ...span) || countsAssertions(module, assertion.call)) return undefined;
  const pathOf = ({ item, assertion: { actual } }: Step): string =>
    module.text.slice(outermost(item).range[1], actual.range[1]);
  const isTold = [...groupBy(run, (step) => `${pathOf(step)} ${step.assertion.matcher}`).values()].some((column) => {
    const given = column.map(({ assertion: { call, actual } }) =>
      call.arguments.filter((node) => !contains(node, actual)),
    );
    const distinct = new Set(given.map((nodes) => nodes.map((node) => module.textOf(node)).join()));
    const values = given.flatMap((nodes) => nodes.at(-1) ?? []);
    const namesItems =
      identifies(pathOf(column[0]!) || '.item', values) && !/Than|Close|above|below/.test(column[0]!.assertion.matcher);
    return column.every((step) => !step.assertion.negated) && distinct.size === rows.length && namesItems;
  });
  if (!isTold) return undefined;
  if (hasFixedEnd(run, failing)) return FIXED_END;

  const { newline, indent, semicolon } = styleOf(module);
  const [margin = ''] = /^[ \t]*/.exec(module.text.slice(module.lines.startOf(module.lines.at(span[0]).line))) ?? [];
  const name = freeName(module, 'item');
  const checkOf = ({ assertion: { call }, item }: Step): string =>
    module.text.slice(call.range[0], item.range[0]) + name + module.text.slice(item.range[1], call.range[1]);
  const line = (depth: number, text: string): string => newline + margin + indent.repeat(depth) + text;
  const checks = rows.map((row) => {
    const body =
      row.length === 1
        ? checkOf(row[0]!)
        : `{${row.map((step) => line(2, checkOf(step) + semicolon)).join('')}${line(1, '}')}`;
    return line(1, `(${name}) => ${body},`);
  });
  const joined = `${localName(module, MATCHERS, 'assertInAnyOrder')}(${module.textOf(list)}, [${checks.join('')}${line(0, '])')}`;
  return {
    title: 'Check the items in any order',
    edits: [replace(first.assertion.call, joined), ...run.slice(1).map(({ statement }) => removal(module, statement))],
    needs: [{ from: MATCHERS, name: 'assertInAnyOrder' }],
  };
}
