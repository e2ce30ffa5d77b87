import type { Database } from './database.js';
import { hasStep, rowsOfSelect, type SelectSteps } from './select-chain.js';
import { SQL_BASIS } from './sql-text.js';

const STEPS: SelectSteps = {
  neutral:
    /^(?:select\w*|distinct|where\w*|having\w*|groupBy|limit|top|fetch|offset|for[A-Z]\w+|union\w*|\$castTo|\$narrowType|execute)$|Join/,
  ordering: /^(?:orderBy|modifyEnd|\$call|\$if)$/,
  aggregates: /^(?:count|countAll|sum|avg|min|max|agg|jsonAgg|fn|raw)$/,
};

export const kysely: Database = {
  name: 'Kysely',
  packages: ['kysely'],
  leavesOpen: 'a select with no `orderBy`',
  basis: `${SQL_BASIS}; the aggregates are in \`query-builder/function-module.d.ts\``,
  handleName: /kysely/i,
  testedOn: 'PostgreSQL',
  isOnDriver: true,
  written: {
    ends: ['execute'],
    read({ steps }) {
      const start = steps.findIndex(({ name }) => name === 'selectFrom');
      const rows = start >= 0 && hasStep(steps, /^execute$/) ? rowsOfSelect(steps.slice(start), STEPS) : undefined;
      return rows && { rows, needs: 'dependency' };
    },
  },
};
