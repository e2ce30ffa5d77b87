import { words } from '../library.js';
import type { Chain, Database, WrittenRead } from './database.js';
import { hasStep, rowsOfSelect, type SelectSteps } from './select-chain.js';
import { SQL_BASIS, sqlIn, takesSql } from './sql-text.js';
import { field } from './values.js';

const STEPS: SelectSteps = {
  neutral:
    /^(?:select|columns?|from\w*|table|distinct|pluck|limit|offset|groupBy\w*|with\w*|union\w*|for[A-Z]\w+|transacting|timeout)$|^(?:and|or)?(?:where|having)|join(?:Raw)?$/i,
  ordering: /^(?:orderBy\w*|modify)$/,
  aggregating: /^(?:(?:count|sum|avg)(?:Distinct)?|min|max)$/,
  aggregates: /^(?:count|sum|avg|min|max|raw)/,
};
const INSTANCES = words('knex db trx');
const raw = takesSql({ methods: 'raw' });

function selected(chain: Chain): WrittenRead | undefined {
  const { steps, isRun } = chain;
  if (!isRun) return undefined;
  const first = steps[0]!;
  const isInstance = INSTANCES.includes(first.name);
  if (!isInstance && hasStep(steps, /^select$/) && hasStep(steps, /^from$/)) {
    const rows = rowsOfSelect(steps, STEPS);
    if (rows) return { rows, needs: 'dependency' };
  }
  // `knex('table')`, under whatever name.
  const rows = rowsOfSelect(steps.slice(1), STEPS);
  const isWholeTable = isInstance && steps.length === 1 && first.args.length === 1 && !first.isOwn;
  if (!rows || !(isWholeTable || hasStep(steps, STEPS.neutral))) return undefined;
  if (isInstance) return { rows, needs: 'dependency' };
  return chain.handle === '' && typeof first.args[0] === 'string' && !first.isOwn ? { rows, needs: 'name' } : undefined;
}

export const knex: Database = {
  name: 'Knex',
  packages: ['knex', '@adonisjs/lucid'],
  leavesOpen: 'a select with no `orderBy`; `raw`',
  basis: `${SQL_BASIS}; the steps are in \`lib/query/querybuilder.js\``,
  testedOn: 'PostgreSQL',
  handleName: /knex/i,
  isOnDriver: true,
  written: { ends: raw.ends, read: (chain) => raw.read(chain) ?? selected(chain) },
  builders: {
    methods: words('select from table where whereIn distinct pluck'),
    functions: INSTANCES,
    runs: [],
    // Lucid's builders hold one of Knex.
    owns: (builder) =>
      typeof field(builder, 'toSQL') === 'function' &&
      Array.isArray(field(field(builder, 'knexQuery') ?? builder, '_statements')),
    watch(builder) {
      // Knex tells what it sends. To compile the query again would call the callbacks in it again.
      let sent: unknown;
      const on = field(builder, 'on');
      if (typeof on === 'function') on.call(builder, 'query', (query: unknown) => (sent = query));
      return () => sqlIn(sent ?? (builder as { toSQL(): unknown }).toSQL());
    },
  },
};
