// Where order does harm. These go by common names, since projects write such functions themselves.
import { FILE_LIBRARIES } from './files/index.js';
import { UTILITIES } from './utilities/index.js';

/** Functions that write their argument at this position to a file. */
export const FILE_WRITERS: ReadonlyMap<string, number> = new Map(
  [...FILE_LIBRARIES.flatMap(({ writers = [] }) => writers), 'writeTextFile'].flatMap((name) => [
    [name, 1] as const,
    [`${name}Sync`, 1] as const,
  ]),
);

/** Functions that hand a text to another program. */
export const SENDERS: ReadonlySet<string> = new Set(['send', 'end', 'write', 'Response']);

/** Functions that digest their arguments. */
export const HASH_FUNCTION =
  /^(?:md5|sha\d+|crc32|etag|checksum|digest|hash|hashSync|hashString|createHash|(?:xx|murmur|fnv)\w*)$/i;

/** What functions are called that may make a hash or a key. */
export const IDENTITY_NAME = /hash|digest|checksum|fingerprint|(?:cache|storage|memo)_?key/i;

/** What a receiver of `update()` is called, or made by, when it is a digest. */
export const HASH_OBJECT = /hash|hmac|digest|checksum|sha\d|md5|createSign/i;

/** Methods whose first argument is looked up by equality. */
export const KEYED_METHODS: ReadonlySet<string> = new Set(['get', 'has', 'set', 'add', 'delete', 'getItem', 'setItem']);

/** The same, in a list. */
export const SEARCH_METHODS: readonly string[] = ['includes', 'indexOf'];

/** Names that say two lists belong together item by item. */
export const PAIRED_NAMES: readonly (readonly [keys: RegExp, values: RegExp])[] = [
  [/^(?:col(?:umn)?s|fields|headers?|head)$/i, /^(?:values|cells|rows?|params|bindings|data|body)$/i],
  [/^(?:keys|names|labels|categories)$/i, /^(?:values|data|series|args)$/i],
];

/** Functions that take names in one argument and their values in the next. */
export const PAIRING_FUNCTION = /^(?:zip\w*|query|execute|run)$/;

/** Functions that merge their later arguments into the first, the last one winning. */
export const MERGE_FUNCTIONS: readonly string[] = [...new Set(UTILITIES.flatMap(({ merges }) => merges)), 'deepmerge'];

/** Methods that add a plugin, a middleware or a route, where the earlier one takes precedence. */
export const REGISTRATIONS: readonly string[] = [
  'use',
  'register',
  'registerPlugin',
  'addPlugin',
  'route',
  'addRoute',
  'mount',
];
export const ROUTE_METHODS: readonly string[] = ['get', 'post', 'put', 'patch', 'delete', 'all'];

/** Functions whose second argument makes a key of each item or call. */
export const KEY_FUNCTION_TAKERS: readonly string[] = [...new Set(UTILITIES.flatMap(({ keyed }) => keyed))];

/** What shows a message to a person, and its methods. */
export const PRINTER = /(?:^|\.)(?:console|stdout|stderr|log|_?logger|reporter)$/;
export const PRINTING_METHODS: readonly string[] = ['log', 'info', 'warn', 'error', 'debug', 'table', 'write'];

/** Functions and classes that tell a person of a fault or of progress. */
export const COMPLAINS = /^(?:log|info|warn|reject|fail|throw\w*)$|error$|exception$/i;

/** Methods that put one more item at the end of something: a list, an archive, a stream or a digest. */
export const COLLECTING_METHOD = /^(?:push|unshift|entry|file|(?:add|append)(?:[A-Z]\w*)?)$/;

/** Methods that put one more piece at the end of a text, as those of streams and of code generators do. */
export const WRITING_METHOD = /^(?:write|line|(?:write|append|add|print)(?:Line|ln))$/;

/** A call in SQL that makes one text or list of many rows. */
export const OPEN_AGGREGATE =
  /\b(?:group_concat|(?:string|array|jsonb?)_agg|json_group_array|json_arrayagg)\s*\(\s*[^\s)]/i;

/** Functions whose outcome is the same in any order of what they are given. */
export const IGNORES_ORDER =
  /^(?:all|allSettled|isArray|isEmpty|size|Set|max|min|sum\w*|some|every|includes|debug|rm|del|remove\w*|delete\w*|rimraf|unlink|watch)$|sort|^orderBy$/i;
