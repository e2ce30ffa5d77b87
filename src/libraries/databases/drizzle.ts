import { words } from '../library.js';
import type { Chain, Database, WrittenRead } from './database.js';
import { hasStep, rowsOfSelect, type SelectSteps } from './select-chain.js';
import { SQL_BASIS, sqlIn, takesSql } from './sql-text.js';
import { field, mayHaveOption } from './values.js';

const STEPS: SelectSteps = {
  neutral:
    /^(?:with|select|selectDistinct|from|where|having|groupBy|limit|offset|for|(?:union|except|intersect)\w*|all|execute)$|Join/,
  ordering: /^(?:orderBy|\$dynamic)$/,
  aggregates: /^(?:count|sum|avg|min|max|raw)/,
};
const raw = takesSql({ methods: 'execute', lists: 'all' });

function selected({ steps, last, isRun }: Chain): WrittenRead | undefined {
  const start = steps.findIndex(({ name }) => /^select(?:Distinct)?$/.test(name));
  if (start < 0 || !hasStep(steps, /^from$/) || !(isRun || /^(?:all|execute)$/.test(last.name))) return undefined;
  const rows = rowsOfSelect(steps.slice(start), STEPS);
  return rows && { rows, needs: 'dependency' };
}

function related({ last, handle }: Chain): WrittenRead | undefined {
  if (last.name !== 'findMany') return undefined;
  const [options] = last.args;
  const rows = {
    unordered: !mayHaveOption(options, ['orderBy']),
    single: field(options, 'limit') === 1,
    narrowed: field(options, 'where') !== undefined,
    limit: field(options, 'limit'),
    offset: field(options, 'offset'),
  };
  return { rows, needs: /\bquery[?!]?[.[]/.test(handle) ? 'dependency' : 'name' };
}

export const drizzle: Database = {
  name: 'Drizzle',
  packages: ['drizzle-orm'],
  leavesOpen: 'a select or `findMany` with no `orderBy`; `execute`',
  basis: `${SQL_BASIS}; the aggregates are in \`sql/functions/aggregate.d.ts\``,
  testedOn: 'PostgreSQL',
  handleName: /drizzle/i,
  isOnDriver: true,
  written: { ends: [...raw.ends, 'findMany'], read: (chain) => selected(chain) ?? related(chain) ?? raw.read(chain) },
  builders: {
    methods: words('from where findMany'),
    runs: ['all', 'execute'],
    owns: (builder) =>
      typeof field(builder, 'toSQL') === 'function' &&
      field(builder.constructor, Symbol.for('drizzle:entityKind')) !== undefined,
    watch: (builder) => () => sqlIn((builder as { toSQL(): unknown }).toSQL()),
  },
};
