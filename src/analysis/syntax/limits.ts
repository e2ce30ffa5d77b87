import { InputError } from '../input-error.js';

export const MAX_SOURCE_LENGTH = 8_000_000;
/** The parser recurses natively, and beyond some 10,000 levels it would take the whole process down. */
export const MAX_NESTING = 2500;

const SKIPPED = String.raw`\/\/.*|\/\*[^]*?\*\/|\\[^]`;
const STRING = String.raw`"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|\x60(?:\\[^]|[^\x60\\])*\x60`;
/** A semicolon, a comma or a new statement, unless `else` carries the statement on. */
const BREAK = String.raw`[,;](?!\s*else\b)|(?<=[\w)\]"'\x60])[ \t\r]*\n(?=\s*(?!else\b)[\w"'])|(?<=\})(?=\s*(?!else\b)\w)`;
const TOKEN = new RegExp(
  String.raw`(${BREAK})|${SKIPPED}|${STRING}|([([{])|([)\]}])|([-+*/%&|^<>=?!.~]+|\belse\b)`,
  'g',
);

/** Estimates from above, without parsing: each open bracket, and each link of a chain inside it, is a level. */
function nestsTooDeep(text: string): boolean {
  const outer: number[] = [];
  let [base, depth] = [0, 0];
  for (const [, isBreak, opens, closes, links] of text.matchAll(TOKEN)) {
    if (isBreak !== undefined) depth = base;
    else if (opens) {
      outer.push(base);
      base = ++depth;
    } else if (closes) [depth, base] = [Math.max(base - 1, 0), outer.pop() ?? 0];
    else if (links) depth++;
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
