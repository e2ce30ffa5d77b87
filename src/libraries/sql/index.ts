import { describe } from './describe.js';
import { parse } from './parser.js';
import type { Dialect, Reading } from './statement.js';
import { sortKeyTexts, spellForParser, tokenize, type Token } from './tokens.js';

export type * from './statement.js';

const IRRELEVANT: Reading = { status: 'irrelevant' };
const UNREAD: Reading = { status: 'unread' };
const DIALECTS: readonly Dialect[] = ['postgresql', 'mysql', 'sqlite'];

const MAX_LENGTH = 200_000;
const MAX_REMEMBERED = 2_000;
const MAX_REMEMBERED_LENGTH = 2_000_000;

const STATEMENT_START = /(?:^|[;\n]|\*\/)[ \t\r(]*(?:select|with|insert|replace|update|delete|merge)\b/i;

/** False for nearly all text that is not a query. Never loads the parser. */
export function mayReturnRows(text: string): boolean {
  return (
    STATEMENT_START.test(text) && (/\breturning\b/i.test(text) || (/\bselect\b/i.test(text) && /\bfrom\b/i.test(text)))
  );
}

const verbOf = (tokens: readonly Token[]): string => tokens.find(({ key }) => key !== '(')?.key ?? '';

function needsParser(tokens: readonly Token[]): boolean {
  const has = (word: string): boolean => tokens.some(({ key }) => key === word);
  const hasOnTop = (word: string): boolean => tokens.some(({ key, depth }) => key === word && depth === 0);
  const verb = verbOf(tokens);
  if (verb === 'select' || verb === 'with') return has('from') || has('returning');
  if (verb === 'insert' || verb === 'replace') return hasOnTop('returning') && has('from') && !hasOnTop('values');
  return /^(?:update|delete|merge)$/.test(verb) && hasOnTop('returning');
}

function readAs(text: string, dialect: Dialect, canParse: boolean): Reading {
  const statements = tokenize(text, dialect);
  if (!statements) return UNREAD;
  const tokens = statements.pop() ?? [];
  if (!needsParser(tokens)) return IRRELEVANT;
  if (!canParse || text.length > MAX_LENGTH) return UNREAD;
  const { sql, parameters } = spellForParser(tokens, dialect);
  const tree = parse(sql, dialect);
  if (!tree) return UNREAD;
  const statement = describe(tree, parameters, (depth) => sortKeyTexts(text, tokens, depth));
  if (!statement) return IRRELEVANT;
  return statements.every((earlier) => verbOf(earlier) === 'select') ? statement : { ...statement, writes: true };
}

function read(text: string, dialect: Dialect | undefined, canParse: boolean): Reading {
  // MySQL runs what stands in such a comment.
  if (/\/\*!\d*\s*order\b/i.test(text)) return UNREAD;
  // What the others take for code may be a comment in MySQL.
  const guesses =
    /(?:^|\s)#(?![>-])/.test(text) && !/\$\d|::/.test(text) ? (['mysql', 'postgresql', 'sqlite'] as const) : DIALECTS;
  for (const guess of dialect ? [dialect] : guesses) {
    const reading = readAs(text, guess, canParse);
    if (reading !== UNREAD) return reading;
  }
  return UNREAD;
}

const remembered = new Map<string, Reading>();
let rememberedLength = 0;

/** What the last statement of a text returns. With no dialect, the first that can read it counts. Never throws. */
export function readSql(text: string, dialect?: Dialect): Reading {
  if (!mayReturnRows(text)) return IRRELEVANT;
  const key = `${dialect}:${text}`;
  let reading = remembered.get(key);
  if (reading) return reading;
  try {
    reading = read(text, dialect, true);
  } catch {
    // Not remembered: a test may have hidden the file system, and with it the parser, for a while.
    return UNREAD;
  }
  if (remembered.size >= MAX_REMEMBERED || rememberedLength > MAX_REMEMBERED_LENGTH) {
    remembered.clear();
    rememberedLength = 0;
  }
  remembered.set(key, reading);
  rememberedLength += key.length;
  return reading;
}

/** After these a hole is a value or a table's name. Anywhere else it could be an ORDER BY. */
const BEFORE_A_VALUE = /(?:[=<>(,']|\b(?:from|join|in|like|limit|offset))$/i;

export const holesHideNoClause = (pieces: readonly string[]): boolean =>
  pieces.slice(0, -1).every((piece) => BEFORE_A_VALUE.test(piece.trimEnd()));

/** Reads a statement of which only the pieces between its holes are known. */
export function readSqlTemplate(pieces: readonly string[], dialect?: Dialect): Reading {
  const text = pieces.join(' ? ');
  if (holesHideNoClause(pieces)) return readSql(text, dialect);
  return mayReturnRows(text) ? read(text, dialect, false) : IRRELEVANT;
}
