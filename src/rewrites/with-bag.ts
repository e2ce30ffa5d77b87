import { abilitiesOf } from '../analysis/assertions/abilities.js';
import { observedSide } from '../analysis/assertions/compared-orders.js';
import type { Assertion } from '../analysis/assertions/recognise.js';
import { consumerOf, contains, findAncestor, unwrap, type Node } from '../syntax/ast.js';
import type { SourceModule } from '../syntax/source-module.js';
import { localName, MATCHERS } from './imports.js';
import { insertAt, refuse, replace, surround, type Edit, type Proposal, type Rewrite } from './rewrite.js';
import { hasCommentIn, isSurelyArray } from './syntax.js';
import type { Target } from './target.js';

/** Jest tells a matcher nothing of the assertion it is in, so the equality has to be spelled out. */
const MODES: Record<string, string> = { toStrictEqual: '.strict', toMatchObject: '.partial' };

/** A plain bag also matches a Set, which the list that it replaces did not. */
export const bagFor = (module: SourceModule, matcher: string, isArrayAnyway: boolean): string =>
  localName(module, MATCHERS, 'bag') + (isArrayAnyway ? '' : '.array') + (MODES[matcher] ?? '');

export const bagRewrite = (edits: Edit[], ...names: string[]): Rewrite => ({
  title: 'Compare with bag()',
  edits,
  needs: ['bag', ...names].map((name) => ({ from: MATCHERS, name })),
});

/** A function takes `aligned()`, which hands it plain arrays. In a chain the library has to be known. */
export function canUseBag(module: SourceModule, assertion: Assertion): boolean {
  if (assertion.style === 'assert' || assertion.style === 'helper') return true;
  const { takesMatchers, isChai } = abilitiesOf(module, assertion);
  return Boolean(takesMatchers || isChai);
}

/** Turns `[a, b]` into `bag(a, b)` by changing only the brackets, and any other list into `bag.from(list)`. */
function bagAround(module: SourceModule, list: Node, bag: string): Edit[] {
  const { parent } = list;
  if (parent?.type === 'Property' && parent.shorthand)
    return [replace(parent, `${module.textOf(list)}: ${bag}.from(${module.textOf(list)})`)];
  if (list.type !== 'ArrayExpression' || list.elements.includes(null)) return surround(list, `${bag}.from(`, ')');
  const [start, end] = list.range;
  return [
    { range: [start, start + 1], text: `${bag}(` },
    { range: [end - 1, end], text: ')' },
  ];
}

/** A list may be edited where it stands if nothing but this assertion sees it. */
function isOwnedBy(module: SourceModule, { call }: Assertion, list: Node): boolean {
  if (contains(call, list)) return true;
  const holder = findAncestor(list, ({ type }) => type === 'VariableDeclarator');
  if (
    holder?.type !== 'VariableDeclarator' ||
    holder.parent.parent.type === 'ExportNamedDeclaration' ||
    /as const/.test(module.textOf(holder))
  )
    return false;
  return module.bindings.usesOf(holder.id).every((use) => contains(call, use));
}

/** The edits that put a bag in each target's place. None if a target is out of reach. */
function bagsIn(
  module: SourceModule,
  assertion: Assertion,
  whole: Node | undefined,
  targets: readonly Target[],
): Edit[] | undefined {
  const { style, matcher, comparison } = assertion;
  // `aligned()` hands the assertion a plain array to compare with.
  const isArrayAnyway =
    (comparison !== 'response' && (style === 'assert' || style === 'helper')) ||
    (comparison === 'equal' &&
      targets.every(({ path }) => path.length === 0) &&
      isSurelyArray(module, observedSide(assertion).actual));
  const bag = bagFor(module, style === 'jest' ? matcher : '', isArrayAnyway);
  const lists = [...new Set(targets.map(({ expected }) => expected))];
  if (lists.every((list) => list && isOwnedBy(module, assertion, list)))
    return lists.flatMap((list) => bagAround(module, list!, bag));
  // A shared or computed object keeps all its other fields: `{ ...expected, items: bag.from(expected.items) }`.
  const isFields =
    whole?.type === 'Identifier' &&
    targets.every(({ path }) => path.length === 1 && /^[A-Za-z_$][\w$]*$/.test(String(path[0])));
  if (!isFields) return undefined;
  const fields = [...new Set(targets.map(({ path }) => path[0]))].map(
    (name) => `${name}: ${bag}.from(${whole.name}.${name})`,
  );
  return surround(whole, '{ ...', `, ${fields.join(', ')} }`);
}

/** Relaxes the order of the targets, which lie in `whole`, and nothing else. */
export function withBag(
  module: SourceModule,
  assertion: Assertion,
  whole: Node | undefined,
  targets: readonly Target[],
): Proposal {
  const { call, style, actual, expected, modifiers } = assertion;
  const bags = bagsIn(module, assertion, whole, targets);
  if (!bags || !expected)
    return refuse('The expected value is shared or computed. Put bag() around the unordered list in it.');
  if (assertion.comparison === 'response') {
    // Given a function, supertest's `expect` takes neither a status nor a callback.
    const position = (call.arguments as Node[]).indexOf(expected);
    const [status, done] = [call.arguments[position - 1], call.arguments[position + 1]];
    const check = `${localName(module, MATCHERS, 'bodyMatches')}(`;
    const opening: Edit = status
      ? { range: [status.range[1], expected.range[0]], text: `).expect(${check}` }
      : insertAt(expected.range[0], check);
    const closing: Edit = done
      ? { range: [expected.range[1], done.range[0]], text: ')).end(' }
      : insertAt(expected.range[1], ')');
    return bagRewrite([opening, ...bags, closing], 'bodyMatches');
  }
  if (style === 'jest') return bagRewrite(bags);
  if (style === 'assert' || style === 'helper') {
    const aligned = localName(module, MATCHERS, 'aligned');
    // The arguments may stand in parentheses of their own, which lie outside their nodes.
    const isBare = /^\s*,\s*$/.test(
      module.text.slice(actual.range[1], expected.range[0]).replace(/\/\/.*|\/\*[^]*?\*\//g, ''),
    );
    if (!isBare || whole !== expected)
      return refuse('Pass the actual value first, and then compare with ...aligned(actual, bag(…)).');
    return bagRewrite(
      [insertAt(actual.range[0], `...${aligned}(`), ...bags, insertAt(expected.range[1], ')')],
      'aligned',
    );
  }
  // chai takes matchers only with a plugin, so the statement becomes an `assertMatches`.
  const subject = consumerOf(actual);
  const isPlain =
    style === 'chai' &&
    unwrap(call.parent).type === 'ExpressionStatement' &&
    modifiers.every((word) => /^(?:to|be|deep)$/.test(word));
  if (
    !isPlain ||
    subject.type !== 'CallExpression' ||
    subject.arguments.length > 1 ||
    assertion.matcher.startsWith('in') ||
    hasCommentIn(module, actual.range[1], expected.range[0])
  ) {
    return refuse('Add chaiPlugin from orderproof/matchers to chai, and put bag() around the unordered list.');
  }
  const head = replace(subject.callee, localName(module, MATCHERS, 'assertMatches'));
  return bagRewrite(
    [head, { range: [subject.range[1] - 1, module.text.indexOf('(', call.callee.range[1]) + 1], text: ', ' }, ...bags],
    'assertMatches',
  );
}
