/** Functions that write their argument at this position to a file. */
export const FILE_WRITERS: ReadonlyMap<string, number> = new Map(
  'writeFile appendFile outputFile writeJson writeJSON outputJson writeTextFile'
    .split(' ')
    .flatMap((name) => [[name, 1] as const, [`${name}Sync`, 1] as const]),
);

/** Functions that digest their arguments. */
export const HASH_FUNCTION =
  /^(?:md5|sha\d+|crc32|etag|checksum|digest|hash|hashSync|hashString|createHash|(?:xx|murmur|fnv)\w*)$/i;

/** What a receiver of `update()` is called, or made by, when it is a digest. */
export const HASH_OBJECT = /hash|hmac|digest|checksum|sha\d|md5|createSign/i;

/** Methods whose first argument is looked up by equality. */
export const KEYED_METHODS: ReadonlySet<string> = new Set(['get', 'has', 'set', 'add', 'delete', 'getItem', 'setItem']);

/** Names that say two lists belong together item by item. */
export const PAIRED_NAMES: readonly (readonly [keys: RegExp, values: RegExp])[] = [
  [/^(?:col(?:umn)?s|fields|headers?|head)$/i, /^(?:values|cells|rows?|params|bindings|data|body)$/i],
  [/^(?:keys|names|labels|categories)$/i, /^(?:values|data|series|args)$/i],
];

/** Functions that take names in one argument and their values in the next. */
export const PAIRING_FUNCTION = /^(?:zip\w*|query|execute|run)$/;
