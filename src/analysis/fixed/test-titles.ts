import { callTaking, isFunction, rootOf, stringOf, unwrap, type Call, type Node } from '../../syntax/ast.js';
import { qualifiedName } from '../../syntax/qualified-name.js';
import type { SourceModule } from '../../syntax/source-module.js';

const KIND_OF_ORDER =
  'insertion|inserted|declaration|declared|definition|defined|registration|registered|creation|original|source|' +
  'written|given|input|key|keys|property|field|column|iteration|enumeration|alphabetic(?:al)?|lexicographic(?:al)?|' +
  'ascending|descending|reversed?|sort|sorted|stable|deterministic|consistent|first-seen|chronological|call|' +
  'execution|priority|fifo|lifo|lru';

/** In "the order total" or "the order form" the word belongs to the next one. */
const ORDER =
  String.raw`order\b(?! (?!(?:of|in|on|when|for|across|after|before|as|and|or|with|from|to|if|is|are|was|they|it|that|by|between|within|while|` +
  String.raw`during|under|through|even|regardless|intact|stable|unchanged|matters|correctly|the|given|specified|defined|provided|declared|` +
  String.raw`keys|fields|items|entries)\b)\w)`;

const ORDER_AS_SUBJECT = new RegExp(
  [
    `\\b(?:${KIND_OF_ORDER}|same|correct|right|expected|proper)[ -]order\\b`,
    String.raw`\b(?:keep|kept|preserv|maintain|retain|respect|honou?r|follow|not (?:change|alter|affect))\w*(?: (?!an?\b)[\w'-]+){0,3} ${ORDER}`,
    String.raw`\bin (?:the |their |its )?${ORDER}(?! to\b)`,
    String.raw`\border (?:of|in which|matters|is (?:kept|preserved|maintained|retained|stable))\b`,
    String.raw`\b(?:ordering|reorder\w*|ordered by|orders? \w+ by|(?:is|are|stays?|remains?) ordered|sort(?:s|ed|ing)?|alphabetical\w*)\b`,
    String.raw`\b(?:oldest|newest|latest) first\b`,
    String.raw`\b(?:(?:consistent|correct|deterministic|stab|proper|chronological)ly ordered|ordered (?:keys|properties|fields|entries))\b`,
    String.raw`\b(?:comes? (?:before|after|first|last)|topological\w*)\b`,
  ].join('|'),
  'i',
);

const ORDER_DISCLAIMED = /\b(?:any|regardless of|ignor\w+|independent of|irrespective of)(?: \w+){0,2} order/i;

/** True of "keeps insertion order", but not of "creates an order" or "in any order". */
export const isAboutOrder = (title: string): boolean => ORDER_AS_SUBJECT.test(title) && !ORDER_DISCLAIMED.test(title);

const TEST_FUNCTION = /^[fx]?(?:test|it|specify|describe|suite|context)$/;
const TEST_PACKAGE = /^(?:test|tape|tap|ava|uvu):$/;

/** Whether a call declares a test or a suite, in any runner and under any import name. */
export function declaresTest(module: SourceModule, call: Call): boolean {
  if (!call.arguments.some((argument) => isFunction(unwrap(argument)))) return false;
  const callee = unwrap(call.callee);
  if (callee.type === 'MemberExpression' && callee.property.type === 'Identifier' && callee.property.name === 'test') {
    return true;
  }
  const root = rootOf(callee.type === 'TaggedTemplateExpression' ? callee.tag : callee);
  if (root.type !== 'Identifier') return false;
  const name = qualifiedName(module, root) ?? '';
  return TEST_FUNCTION.test(root.name) || TEST_FUNCTION.test(name.split(':').pop() ?? '') || TEST_PACKAGE.test(name);
}

function wordsOf(node: Node | undefined): string {
  if (node?.type === 'TemplateLiteral') return node.quasis.map((quasi) => quasi.value.raw).join(' ');
  return stringOf(node) ?? '';
}

/** The titles of the tests and suites around a node, innermost first. */
export function titlesAround(module: SourceModule, node: Node): string[] {
  const titles: string[] = [];
  for (let current = node.parent; current; current = current.parent) {
    const call = isFunction(current) ? callTaking(current)?.call : undefined;
    if (call && declaresTest(module, call)) titles.push(wordsOf(call.arguments[0]));
  }
  return titles;
}

/** The texts in the tables of `it.each` around a node, where a title is filled in from them. */
export function titlesInTables(module: SourceModule, node: Node): string[] {
  const titles: string[] = [];
  for (let call = node.parent; call; call = call.parent) {
    if (call.type !== 'CallExpression' || !/%[sp]|\$\w/.test(wordsOf(call.arguments[0])) || !declaresTest(module, call))
      continue;
    const [table = call.callee] = call.callee.type === 'CallExpression' ? call.callee.arguments : [];
    const literals = module.index.within(module.bindings.constantValue(table) ?? table, 'Literal');
    titles.push(...literals.map(wordsOf).filter((text) => text.includes(' ')));
  }
  return titles;
}

/** Whether a test of the file may have this name, which starts with its suites. A computed title fits any text. */
export function declaresTitle(module: SourceModule, name: string): boolean {
  return module.index.all('CallExpression').some((call) => {
    const [title] = call.arguments;
    if (!title || !declaresTest(module, call)) return false;
    const pieces =
      title.type === 'TemplateLiteral' ? title.quasis.map(({ value }) => value.cooked ?? '') : [stringOf(title) ?? ''];
    const isTable = call.callee.type === 'CallExpression' || call.callee.type === 'TaggedTemplateExpression';
    const fixed = isTable ? pieces.flatMap((piece) => piece.split(/%.|\$[\w.#]+/)) : pieces;
    return fixed.every((piece) => name.includes(piece)) && name.endsWith(fixed.at(-1)!);
  });
}

export const isInTestAboutOrder = (module: SourceModule, node: Node): boolean =>
  titlesAround(module, node).some(isAboutOrder);

const ORDER_AS_FAULT = /\border (?:mismatch|differs|changed)\b|\b(?:wrong|out of) order\b/i;

/** The same of an assertion's own message, as in `t.deepEqual(a, b, 'keeps key order')` or `expect(a, 'wrong order')`. */
export function hasMessageAboutOrder(call: Call, compared: readonly (Node | undefined)[]): boolean {
  const given: Node[] = [];
  for (let step: Node = call; step.type === 'CallExpression' || step.type === 'MemberExpression';) {
    if (step.type === 'CallExpression') given.push(...step.arguments);
    step = step.type === 'CallExpression' ? step.callee : step.object;
  }
  return given
    .filter((argument) => !compared.includes(argument))
    .map(wordsOf)
    .some((message) => isAboutOrder(message) || ORDER_AS_FAULT.test(message));
}
