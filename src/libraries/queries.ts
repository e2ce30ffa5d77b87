import {
  asMethodCall,
  calleeName,
  keyName,
  numberOf,
  unwrap,
  type Call,
  type MethodCall,
  type Node,
} from '../syntax/ast.js';
import type { Statement } from './sql/index.js';

export type QueryShape = Pick<Statement, 'unordered' | 'single' | 'narrowed'>;

/** Methods that take SQL text as their first argument. */
export const SQL_METHODS: ReadonlySet<string> = new Set(
  'query execute all raw unsafe any many manyOrNone $queryRawUnsafe'.split(' '),
);
export const SQL_TAGS: ReadonlySet<string> = new Set(['sql', '$queryRaw']);

/** The methods through which the shuffler sees a driver's results. */
export const DRIVER_METHODS: ReadonlySet<string> = new Set('query execute raw all iterate findMany toArray'.split(' '));

/** Any query of Knex or Drizzle has one of these steps, or starts as `knex('table')`. */
export const BUILDER_STEPS: ReadonlySet<string> = new Set('select from table where whereIn distinct pluck'.split(' '));

/** Redis reads whose reply has no order, in lower case as ioredis has them. */
export const REDIS_READS: ReadonlyMap<string, 'list' | 'object'> = new Map([
  ...'smembers sinter sunion sdiff hkeys hvals'.split(' ').map((name) => [name, 'list'] as const),
  ['hgetall', 'object'],
]);

const ORDERING_STEP = /^(?:orderBy\w*|sort|order|modify|\$dynamic|\$call|\$if)$/;
const SINGLE_ROW_STEP =
  /^(?:first|get|count|sum|avg|min|max|executeTakeFirst\w*|toSQL|toString|toQuery|compile|as|prepare)$/;

/** The calls of a chain such as `db.select().from(t)`, last first. */
function stepsOf(last: Call): MethodCall[] {
  const steps: MethodCall[] = [];
  for (let step = asMethodCall(last); step; step = asMethodCall(unwrap(step.receiver))) steps.push(step);
  return steps;
}

/** The names in an options object, or none if it may hold anything. */
function optionNames(options: Node | undefined): string[] | undefined {
  const node = options && unwrap(options);
  if (!node) return [];
  if (node.type !== 'ObjectExpression') return undefined;
  const names = node.properties.map((property) => (property.type === 'Property' ? keyName(property) : undefined));
  return names.every((name) => name !== undefined) ? names : undefined;
}

/** The shape of a query that is written as calls: Prisma, Drizzle, Knex, Kysely or MongoDB. */
export function shapeOfBuilder(call: Call): QueryShape | undefined {
  const steps = stepsOf(call);
  const [last] = steps;
  if (!last) return undefined;
  const step = (pattern: RegExp): MethodCall | undefined => steps.find(({ name }) => pattern.test(name));
  // Prisma has `findMany` and `orderBy`. Sequelize has `findAll` and `order`, on a model.
  const isOnModel = last.receiver.type === 'Identifier' && /^[A-Z][a-z]/.test(last.receiver.name);
  if (last.name === 'findMany' || (last.name === 'findAll' && isOnModel)) {
    const options = optionNames(call.arguments[0]);
    return (
      options && {
        unordered: !options.some((name) => /^(?:order|orderBy|cursor|take|skip)$/.test(name)),
        single: false,
        narrowed: options.includes('where'),
      }
    );
  }
  const limitsToOne = numberOf(step(/^limit$/)?.call.arguments[0]) === 1;
  const cursor = /^(?:toArray|lean)$/.test(last.name) ? step(/^find$/) : undefined;
  if (cursor) {
    const [filter, options] = cursor.call.arguments;
    const unordered = !step(ORDERING_STEP) && optionNames(options)?.includes('sort') === false;
    return { unordered, single: limitsToOne, narrowed: optionNames(filter)?.length !== 0 };
  }
  const start = unwrap(steps.at(-1)!.receiver);
  const startsAtTable = start.type === 'CallExpression' && /^(?:knex|db|trx)$/.test(calleeName(start) ?? '');
  const selects = startsAtTable
    ? steps.every(
        ({ name }) => /^(?:select|distinct|pluck|limit|groupBy)$|where|join/i.test(name) || ORDERING_STEP.test(name),
      )
    : step(/^select(?:All|Distinct)?$/) && step(/^(?:from|selectFrom)$/);
  if (!selects || step(/^(?:insert|update|del|delete|into|then)$/)) return undefined;
  const aggregates =
    !step(/^groupBy$/) && steps.some(({ name, call }) => name === 'select' && call.arguments.some(mentionsAggregate));
  return {
    unordered: !step(ORDERING_STEP),
    single: limitsToOne || aggregates || step(SINGLE_ROW_STEP) !== undefined,
    narrowed: step(/^(?:where\w*|eq|match)$/) !== undefined,
  };
}

function mentionsAggregate(node: Node): boolean {
  if (node.type === 'ObjectExpression')
    return node.properties.some((property) => property.type === 'Property' && mentionsAggregate(property.value));
  return (
    node.type === 'TaggedTemplateExpression' ||
    (node.type === 'CallExpression' && /^(?:count|sum|avg|min|max|raw)/.test(calleeName(node) ?? ''))
  );
}
