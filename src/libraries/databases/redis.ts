import type { Source } from '../../order.js';
import { words } from '../library.js';
import type { Database } from './database.js';
import { field, isInstanceOf } from './values.js';

/** As node-redis spells them. ioredis has them in lower case. */
const COMMANDS = words('sMembers sInter sUnion sDiff hKeys hVals hGetAll keys scan sScan');
const METHODS = [...new Set(COMMANDS.flatMap((name) => [name, name.toLowerCase(), name.toUpperCase()]))];
/** Maps, caches and streams have these too. */
const COMMON = ['keys', 'scan'];
/** A page of a scan is `[cursor, items]` in ioredis, and an object in node-redis. */
const IN_PAGE = [1, 'keys', 'members'];

const isScan = (method: string): boolean => /scan/i.test(method);
const isHash = (method: string): boolean => /hgetall/i.test(method);
const sourceOf = (method: string): Source => ({ kind: 'rows', label: `Redis ${method.toUpperCase()}` });

export const redis: Database = {
  name: 'Redis',
  packages: ['redis', 'ioredis', '@redis/client', 'iovalkey', '@upstash/redis', '@vercel/kv'],
  leavesOpen: COMMANDS.map((name) => `\`${name.toUpperCase()}\``).join(', '),
  basis: "the server's `COMMAND` marks them `nondeterministic_output_order`, and the scans `nondeterministic_output`",
  testedOn: 'Redis',
  cure: 'sort the reply',
  handleName: /(?:redis|valkey)(?:_?client)?$/i,
  written: {
    ends: METHODS,
    read({ last: { name, args } }) {
      if (!METHODS.includes(name) || args.length === 0) return undefined;
      // `KEYS` with no wildcard matches one key at most.
      const single = /^keys$/i.test(name) && typeof args[0] === 'string' && !/[*?[]/.test(args[0]);
      const isPattern = name === 'keys' && typeof args[0] === 'string' && args[0].includes('*');
      return {
        rows: { unordered: true, single },
        needs: COMMON.includes(name) && !isPattern ? 'name' : 'dependency',
        source: sourceOf(name),
        asFields: isHash(name),
        ...(isScan(name) && { at: IN_PAGE }),
      };
    },
  },
  calls: {
    methods: METHODS,
    needArgument: COMMON,
    owns: (client) => 'sendCommand' in client && isInstanceOf(client, /^(?:Redis|Valkey|Cluster$|Commander$)/),
    read: (client, { name, args: [key] }) => ({
      source: sourceOf(name),
      // A pipeline or a transaction returns itself, and its replies come with `exec`.
      returns: (result) => result !== client,
      // The keys and the values of one hash must stay in step.
      collection: isScan(name) && !/^ss/i.test(name) ? '*' : String(key),
      ...(isHash(name) && { as: 'fields' }),
      ...(isScan(name) && { rowsIn: (page) => IN_PAGE.map((place) => field(page, place)).find(Array.isArray) }),
    }),
  },
};
