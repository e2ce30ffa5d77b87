// Related rows that an ORM loads along with a read. Sorting the read does not sort them.
import { Opaque, type Chain, type Database } from './database.js';
import { prisma } from './prisma.js';
import { sequelize } from './sequelize.js';
import { field, mayHaveOption, textOf } from './values.js';

export const INCLUDING_METHODS = /^find(?:All|One|ByPk|Many|(?:First|Unique)(?:OrThrow)?)$/;

/** Only its name shows that a relation is to many rows. */
const isPlural = (name: string): boolean =>
  /[^siu]s$|children$|people$/i.test(name) && !/settings$|details$/i.test(name);

interface Relation {
  name: string;
  /** It has a condition of its own, which mostly selects one row. */
  narrowed: boolean;
}

const relation = (name: string, options: unknown): Relation => ({
  name,
  narrowed: field(options, 'where') !== undefined,
});

function inSequelize(options: unknown): Relation[] {
  const order = field(options, 'order');
  // `[Post, 'id', 'ASC']` sorts an association, and `['name', 'ASC']` the model.
  const sortsModel = (key: unknown): boolean =>
    typeof key === 'string' ||
    (Array.isArray(key) &&
      typeof key[0] === 'string' &&
      key.length < 3 &&
      /^(?:asc|desc)/i.test(textOf(key[1]) ?? 'asc'));
  if (mayHaveOption(options, []) || (order !== undefined && !(Array.isArray(order) && order.every(sortsModel))))
    return [];
  return [field(options, 'include')].flat().flatMap((include: unknown) => {
    if (typeof include === 'string') return relation(include, undefined);
    if (mayHaveOption(include, ['order', 'limit'])) return [];
    const name = textOf(field(include, 'as')) ?? textOf(field(include, 'association'));
    return name === undefined ? [] : relation(name, include);
  });
}

function inPrisma(options: unknown): Relation[] {
  const include = field(options, 'include');
  if (typeof include !== 'object' || include === null || include instanceof Opaque) return [];
  return Object.keys(include)
    .filter((name) => !mayHaveOption(field(include, name), ['orderBy', 'take']))
    .map((name) => relation(name, field(include, name)));
}

/** The relations whose rows a read leaves in no order. */
export function unorderedIncludes({
  last: { name, args },
  steps,
}: Chain): { library: Database; relations: Relation[]; isList: boolean } | undefined {
  const library = /^find(?:All|One|ByPk)$/.test(name) ? sequelize : prisma;
  const options = args[name === 'findByPk' ? 1 : 0];
  const relations = (library === sequelize ? inSequelize(options) : inPrisma(options)).filter(({ name }) =>
    isPlural(name),
  );
  // A step before it, such as `scope()`, may bring an order.
  return relations.length > 0 && steps.length === 1 ? { library, relations, isList: /All|Many/.test(name) } : undefined;
}
