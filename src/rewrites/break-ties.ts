// Ends the ordering of a query with `id`, in the direction of its last key. The tests show whether that is a unique column.
import type { Origin } from '../analysis/meant/index.js';
import { asMethodCall, keyName, stringOf, unwrap, type Call, type Node, type TSESTree } from '../syntax/ast.js';
import type { SourceModule } from '../syntax/source-module.js';
import { insertAt, refuse, type Edit, type Proposal } from './rewrite.js';

const KEY = 'id';
/** `t.at`, `"t"."at" desc` and their like, with the column apart. */
const COLUMN = /^((?:["`]?\w+["`]?\.)?)["`]?\w+["`]?((?:\s+(?:asc|desc))?)$/i;
const ORDER_BY = /(?<=\border\s+by\s)[\w\s.,"]+?(?=\s+(?:limit|offset|fetch|for)\b|\s*;?\s*['"`]$)/i;

function withKey(text: string): string | undefined {
  const [, table, direction] = COLUMN.exec(text.trim()) ?? [];
  return table === undefined ? undefined : table + KEY + direction!;
}

/** The source of a sort key like this one, but on `id`. */
function twinOf(module: SourceModule, wrapped: Node | null | undefined): string | undefined {
  const node = wrapped && unwrap(wrapped);
  if (!node) return undefined;
  const text = module.textOf(node);
  const around = (inner: Node | null | undefined): string | undefined => {
    const twin = twinOf(module, inner);
    const [start] = node.range;
    return twin && text.slice(0, inner!.range[0] - start) + twin + text.slice(inner!.range[1] - start);
  };
  if (node.type === 'MemberExpression' && !node.computed) return `${module.textOf(node.object)}.${KEY}`;
  if (node.type === 'CallExpression')
    return /^(?:asc|desc)$/.test(module.textOf(node.callee)) ? around(node.arguments[0]) : undefined;
  if (node.type === 'ArrayExpression') return isPair(node) ? around(node.elements[0]) : undefined;
  if (node.type === 'ObjectExpression') {
    const field = node.properties.length === 1 && fieldAfter(module, node);
    return field ? `{ ${field} }` : undefined;
  }
  const key = withKey(stringOf(node) ?? '');
  return key && text[0]! + key + text[0]!;
}

const isDirection = (node: Node | null | undefined): boolean =>
  /^(?:asc|desc)$/i.test(stringOf(node ?? undefined) ?? '');
const isPair = ({ elements }: TSESTree.ArrayExpression): boolean => elements.length === 2 && isDirection(elements[1]);

function fieldAfter(module: SourceModule, { properties }: TSESTree.ObjectExpression): string | undefined {
  const last = properties.at(-1);
  return last?.type === 'Property' && isDirection(last.value) ? `${KEY}: ${module.textOf(last.value)}` : undefined;
}

const after = (node: Node | null | undefined, text: string | undefined): Edit[] | undefined =>
  node && text ? [insertAt(node.range[1], `, ${text}`)] : undefined;

/** `order` of TypeORM and Sequelize; `orderBy` of Prisma and Drizzle. */
function inOption(module: SourceModule, option: TSESTree.Property): Edit[] | undefined {
  const value = unwrap(option.value);
  if (value.type === 'ArrayExpression') return after(value.elements.at(-1), twinOf(module, value.elements.at(-1)));
  if (keyName(option) === 'order')
    return value.type === 'ObjectExpression' ? after(value.properties.at(-1), fieldAfter(module, value)) : undefined;
  const twin = twinOf(module, value);
  return twin ? [insertAt(value.range[0], '['), insertAt(value.range[1], `, ${twin}]`)] : undefined;
}

function inStep(module: SourceModule, step: Call, names: readonly string[]): Edit[] | undefined {
  const [first, direction, ...rest] = step.arguments;
  const last = step.arguments.at(-1);
  if (stringOf(first) === undefined)
    return /^(?:Array|Object)/.test(last?.type ?? '') ? undefined : after(last, twinOf(module, last));
  const twin = twinOf(module, first);
  if (!twin || rest.length > 0) return undefined;
  // TypeORM's `orderBy` would replace the earlier keys, so the library must show.
  const isTypeOrm = names.some((name) => /^(?:addOrderBy|get(?:Raw)?(?:Many|One)\w*)$/.test(name));
  if (
    !isTypeOrm &&
    (names.includes('createQueryBuilder') || stringOf(first)!.includes('.')) &&
    !names.includes('selectFrom')
  )
    return undefined;
  const args = [twin, ...(direction ? [module.textOf(direction)] : [])].join(', ');
  return [insertAt(step.range[1], `.${isTypeOrm ? 'addOrderBy' : 'orderBy'}(${args})`)];
}

/** MongoDB's `{ at: -1 }` and Mongoose's `'-at'`. */
function inSort(module: SourceModule, sort: Node | undefined): Edit[] | undefined {
  const last = sort?.type === 'ObjectExpression' ? sort.properties.at(-1) : undefined;
  if (last?.type === 'Property') return after(last, `_${KEY}: ${module.textOf(last.value)}`);
  const [, sign] = /(-?)[\w.]+$/.exec(stringOf(sort) ?? '') ?? [];
  return sign === undefined ? undefined : [insertAt(sort!.range[1] - 1, ` ${sign}_${KEY}`)];
}

function inSql(module: SourceModule, text: Node | undefined): Edit[] | undefined {
  if (text?.type !== 'Literal' && text?.type !== 'TemplateLiteral') return undefined;
  const source = module.textOf(text);
  const keys = source.match(/\border\s+by\b/gi)?.length === 1 ? ORDER_BY.exec(source) : null;
  const twin = keys && withKey(keys[0].split(',').at(-1)!);
  return twin ? [insertAt(text.range[0] + keys.index + keys[0].length, `, ${twin}`)] : undefined;
}

/** For an origin at which the shuffler has shown a tie. `tied` is the label of its source, which names the keys. */
export function breakTies({ module, node }: Origin, tied: string): Proposal {
  const chain = module.index
    .all('CallExpression')
    .filter(({ range }) => range[0] === node.range[0])
    .sort((a, b) => a.range[1] - b.range[1]);
  const names = chain.map((call) => asMethodCall(call)?.name ?? '');
  const step = chain[names.findLastIndex((name) => /^(?:addO|o)rderBy$/.test(name))];
  const optionNamed = (name: RegExp): TSESTree.Property | undefined =>
    chain
      .flatMap((call) => call.arguments)
      .flatMap((argument): Node[] => (argument.type === 'ObjectExpression' ? argument.properties : []))
      .find((one): one is TSESTree.Property => one.type === 'Property' && name.test(keyName(one) ?? ''));
  const option = optionNamed(/^order(?:By)?$/);
  const sortStep = chain[names.lastIndexOf('sort')]?.arguments;
  const sort = sortStep?.length === 1 ? sortStep[0] : optionNamed(/^sort$/)?.value;
  const edits = step
    ? inStep(module, step, names)
    : option
      ? inOption(module, option)
      : (inSort(module, sort) ?? inSql(module, chain[0]?.arguments[0]));
  // Rows that tie even on an id are the children of one row.
  return edits && !/[ ._]id\b/i.test(tied)
    ? { title: `Break ties by ${KEY}`, edits, needs: [] }
    : refuse('End the ordering with a unique key, such as the primary key.');
}
