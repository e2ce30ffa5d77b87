import { Opaque, type Chain, type Database, type WrittenRead } from './database.js';
import { rowsOfSelect, type SelectSteps } from './select-chain.js';
import { SQL_BASIS, takesSql } from './sql-text.js';
import { field, mayHaveOption } from './values.js';

const STEPS: SelectSteps = {
  neutral:
    /^(?:createQueryBuilder|select|addSelect|from|limit|offset|setParameters?|withDeleted|getMany)$|^(?:and|or)?where|Join/i,
  ordering: /^(?:orderBy|addOrderBy|take|skip|setFindOptions)$/,
  aggregates: /^$/,
};
const raw = takesSql({ methods: 'query', tags: 'sql' });

function found({ last, handle, steps }: Chain): WrittenRead | undefined {
  const owner = steps.at(-2)?.name ?? handle;
  // A manager is first told the entity.
  const [options] = last.args.slice(/manager$/i.test(owner) ? 1 : 0);
  const isFiltered = last.name === 'findBy';
  if (typeof options === 'string' || (!isFiltered && options instanceof Opaque)) return undefined;
  const rows = {
    // To page over a join, TypeORM picks the rows by id.
    unordered: isFiltered || !mayHaveOption(options, ['order', 'take', 'skip']),
    narrowed: isFiltered || field(options, 'where') !== undefined,
  };
  return { rows, needs: /repo(?:sitory)?$/i.test(owner) ? 'dependency' : 'name' };
}

function built({ steps }: Chain): WrittenRead | undefined {
  const start = steps.findIndex(({ name }) => name === 'createQueryBuilder');
  const rows = start >= 0 ? rowsOfSelect(steps.slice(start), STEPS) : undefined;
  return rows && { rows, needs: 'dependency' };
}

export const typeorm: Database = {
  name: 'TypeORM',
  packages: ['typeorm'],
  leavesOpen: '`find` with no `order`; `findBy`; `getMany` with no `orderBy`; `query`',
  basis: `${SQL_BASIS}; the options are in \`find-options/FindManyOptions.d.ts\``,
  testedOn: 'PostgreSQL and SQLite',
  isOnDriver: true,
  written: {
    ends: [...raw.ends, 'find', 'findBy', 'getMany'],
    read(chain) {
      const { name } = chain.last;
      if (name === 'getMany') return built(chain);
      return name === 'find' || name === 'findBy' ? found(chain) : raw.read(chain);
    },
  },
};
