import { InputError } from '../project/input-error.js';

export const MAX_SOURCE_LENGTH = 8_000_000;
/** The parser recurses natively, and beyond some 10,000 levels it would take the whole process down. */
export const MAX_NESTING = 2500;

const SKIPPED = String.raw`\/\/.*|\/\*[^]*?\*\/|\\[^]`;
const STRING = String.raw`"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|\x60(?:\\[^]|[^\x60\\])*\x60`;
const NO_CODE = new RegExp(`${SKIPPED}|${STRING}`, 'y');
/** A semicolon, a comma or a new statement, unless `else` carries the statement on. */
const BREAK =
  /[,;](?!\s*else\b)|(?<=[\w)\]"'`][ \t\r]*)\n(?=\s*(?!else\b)[\w"'#@])|\n(?=\s*(?:export|const|let|var)\s)|\}(?=\s*(?!else\b)[\w#@])/y;

const enum Role {
  None,
  Opens,
  Closes,
  Links,
  MayBreak,
  MayHide,
}

const ROLES = new Uint8Array(128);
for (const [role, characters] of [
  [Role.Opens, '([{'],
  [Role.Closes, ')]}'],
  [Role.Links, '-+*%&|^<>=?!.~'],
  [Role.MayBreak, ',;\n'],
  [Role.MayHide, '/\\"\'`'],
] as const) {
  for (const character of characters) ROLES[character.charCodeAt(0)] = role;
}

function matchesAt(pattern: RegExp, text: string, offset: number): boolean {
  pattern.lastIndex = offset;
  return pattern.test(text);
}

/**
 * Estimates from above, without parsing: each open bracket is a level, and so is each link of a chain inside it: an
 * operator, or a pair of brackets that has closed, as in `f()()` or `else if (a)`.
 */
function nestsTooDeep(text: string): boolean {
  const outer: number[] = [];
  let base = 0;
  let depth = 0;
  for (let at = 0; at < text.length && depth <= MAX_NESTING; at++) {
    const code = text.charCodeAt(at);
    const role = code < ROLES.length ? ROLES[code] : Role.None;
    if (role === Role.None) continue;
    if (role === Role.Opens) {
      outer.push(base, depth);
      base = ++depth;
    } else if (role === Role.Closes) {
      depth = (outer.pop() ?? 0) + 1;
      base = outer.pop() ?? 0;
      if (text[at] === '}' && matchesAt(BREAK, text, at)) depth = base;
    } else if (role === Role.MayBreak) {
      if (depth > base && matchesAt(BREAK, text, at)) depth = base;
    } else if (role === Role.MayHide && matchesAt(NO_CODE, text, at)) at = NO_CODE.lastIndex - 1;
    else if (text[at] === '!' || ROLES[text.charCodeAt(at - 1)] !== Role.Links) depth++;
  }
  return depth > MAX_NESTING;
}

/** Shorter text cannot nest deeply enough to do harm, and most files are shorter. */
const LEAST_RISKY_LENGTH = 8 * MAX_NESTING;
/** Two hundred. V8 can skip ahead in the text only for those that are written out. */
const OPENS_IN_A_ROW = /[([{!][([{!][([{!][([{!][([{!]{196}/;

/** @throws {InputError} for text beyond the limits. */
export function requireWithinLimits(text: string): void {
  if (text.length > MAX_SOURCE_LENGTH)
    throw new InputError(`is longer than the limit of ${MAX_SOURCE_LENGTH} characters`);
  const isSuspect = text.length > LEAST_RISKY_LENGTH || OPENS_IN_A_ROW.test(text);
  if (isSuspect && nestsTooDeep(text))
    throw new InputError(`nests or chains deeper than the limit of ${MAX_NESTING} levels`);
}
