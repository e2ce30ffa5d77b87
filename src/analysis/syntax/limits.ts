import { InputError } from '../input-error.js';

export const MAX_SOURCE_LENGTH = 8_000_000;
/** The parser recurses natively, and beyond some 10,000 levels it would take the whole process down. */
export const MAX_NESTING = 2500;

const SKIPPED = String.raw`\/\/.*|\/\*[^]*?\*\/|\\[^]`;
const STRING = String.raw`"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|\x60(?:\\[^]|[^\x60\\])*\x60`;
/** A semicolon, a comma or a new statement, unless `else` carries the statement on. */
const BREAK = String.raw`[,;](?!\s*else\b)|(?<=[\w)\]"'\x60])[ \t\r]*\n(?=\s*(?!else\b)[\w"'])|(?<=\})\s*(?!else\b)\w`;
/** No alternative may match the empty string. */
const TOKEN = new RegExp(
  String.raw`(${BREAK})|${SKIPPED}|${STRING}|([([{])|([)\]}])|([-+*/%&|^<>=?!.~]+|\belse\b)`,
  'g',
);

const enum Group {
  Break = 1,
  Open,
  Close,
  Link,
}

/** Estimates from above, without parsing: each open bracket, and each link of a chain inside it, is a level. */
function nestsTooDeep(text: string): boolean {
  const outer: number[] = [];
  let base = 0;
  let depth = 0;
  // This loop sees every token of a large file, and `matchAll` or destructuring would double its time.
  TOKEN.lastIndex = 0;
  for (let token = TOKEN.exec(text); token; token = TOKEN.exec(text)) {
    if (token[Group.Break]) depth = base;
    else if (token[Group.Open]) {
      outer.push(base);
      base = ++depth;
    } else if (token[Group.Close]) {
      depth = Math.max(base - 1, 0);
      base = outer.pop() ?? 0;
    } else if (token[Group.Link]) depth++;
    if (depth > MAX_NESTING) return true;
  }
  return false;
}

/** Shorter text cannot nest deeply enough to do harm, and most files are shorter. */
const LEAST_RISKY_LENGTH = 8 * MAX_NESTING;

/** @throws {InputError} for text beyond the limits. */
export function requireWithinLimits(text: string): void {
  if (text.length > MAX_SOURCE_LENGTH)
    throw new InputError(`is longer than the limit of ${MAX_SOURCE_LENGTH} characters`);
  const isSuspect = text.length > LEAST_RISKY_LENGTH || /[([{!]{200}/.test(text);
  if (isSuspect && nestsTooDeep(text))
    throw new InputError(`nests or chains deeper than the limit of ${MAX_NESTING} levels`);
}
