import { Opaque, type Database } from './database.js';
import { SQL_BASIS, takesSql } from './sql-text.js';
import { field, holds, mayHaveOption } from './values.js';

const raw = takesSql({ methods: 'query' });
/** `User`, `db.User`, `models.user` or `this.userModel` */
const MODEL = /(?:^|\.)(?:[A-Z][a-z]\w*|models\.\w+|\w+Model)$/;
const isComputed = (column: unknown): boolean =>
  column instanceof Opaque && column.calls.some((name) => name === 'fn' || name === 'literal');

export const sequelize: Database = {
  name: 'Sequelize',
  packages: ['sequelize', 'sequelize-typescript', '@sequelize/core'],
  leavesOpen: '`findAll` and `findAndCountAll` with no `order`; `query`',
  basis: `${SQL_BASIS}; \`findAll\` is in \`lib/model.js\``,
  handleName: /sequelize/i,
  testedOn: 'PostgreSQL',
  isOnDriver: true,
  // For `separate` with a limit it joins sorted pages.
  promisesOrder: (method, sql, { unordered }) =>
    unordered && /^find|^reload/.test(method) && /\border by\b[^]*\bunion all\b/i.test(sql),
  written: {
    ends: [...raw.ends, 'findAll', 'findAndCountAll'],
    read(chain) {
      const { last, steps, handle } = chain;
      if (!/^find(?:AndCount)?All$/.test(last.name)) return raw.read(chain);
      // A step before it, such as `scope()`, may bring an order.
      if (steps.length > 1) return undefined;
      const [options] = last.args;
      const isSummed = holds(field(options, 'attributes'), isComputed) && field(options, 'group') === undefined;
      const rows = {
        unordered: !mayHaveOption(options, ['order']),
        single: isSummed || field(options, 'limit') === 1,
        narrowed: field(options, 'where') !== undefined,
        limit: field(options, 'limit'),
        offset: field(options, 'offset'),
      };
      const isOnModel = MODEL.test(handle) && !(options instanceof Opaque) && typeof options !== 'string';
      return { rows, needs: isOnModel ? 'dependency' : 'name', at: last.name === 'findAll' ? [''] : ['rows'] };
    },
  },
};
