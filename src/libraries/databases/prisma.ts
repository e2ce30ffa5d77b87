import type { Database } from './database.js';
import { takesSql } from './sql-text.js';
import { field, mayHaveOption } from './values.js';

/** Prisma orders by id when it pages. */
const isUnordered = (options: unknown): boolean => !mayHaveOption(options, ['orderBy', 'cursor', 'take', 'skip']);
const isQuery = (value: unknown): boolean => field(value, Symbol.toStringTag) === 'PrismaPromise';
const raw = takesSql({ methods: '$queryRawUnsafe', tags: '$queryRaw' });

export const prisma: Database = {
  name: 'Prisma',
  packages: ['@prisma/client', '.prisma/client', 'prisma'],
  leavesOpen: '`findMany` with no `orderBy`, `cursor`, `take` or `skip`; `$queryRaw`',
  basis:
    '[no order is promised](https://github.com/prisma/orm/issues/23898), but [paging adds one](https://github.com/prisma/orm/issues/21032)',
  handleName: /prisma/i,
  testedOn: 'PostgreSQL',
  isOnDriver: true,
  hidesQuery: (method, value) => /^find(?:First|Unique)/.test(method) && isQuery(value),
  written: {
    ends: [...raw.ends, 'findMany'],
    read(chain) {
      const { last, handle } = chain;
      if (last.name !== 'findMany') return raw.read(chain);
      const [options] = last.args;
      // `client.model.findMany()`. A repository of the project has the method too, but no model before it.
      const isOnModel = /[.[]/.test(handle.replace(/^this\./, ''));
      return {
        rows: { unordered: isUnordered(options), narrowed: field(options, 'where') !== undefined },
        needs: isOnModel ? 'dependency' : 'name',
      };
    },
  },
  calls: {
    methods: ['findMany'],
    read: (_, { args: [options] }) => (isUnordered(options) ? { returns: isQuery } : undefined),
  },
};
