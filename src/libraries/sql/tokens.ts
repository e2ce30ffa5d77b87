// The parser reads statements as engines get them. Programs also hold the placeholders of drivers and builders,
// and the parser's tree does not keep the text of an expression. Both need the tokens.
import type { Dialect } from './statement.js';

const KINDS = ['blank', 'string', 'quoted', 'placeholder', 'word', 'symbol'] as const;

export interface Token {
  kind: (typeof KINDS)[number];
  text: string;
  /** The text in lower case. */
  key: string;
  start: number;
  /** How many parentheses and brackets enclose it. */
  depth: number;
}

const WORD = /[\p{L}\p{N}_][\p{L}\p{M}\p{N}_$]*/u;
const COMMENT = /\s+|--.*|\/\*[^]*?\*\//;
const STRING = /'[^']*(?:''[^']*)*'/;
const ESCAPING_STRING = /'[^'\\]*(?:(?:''|\\[^])[^'\\]*)*'/;
const DOUBLE_QUOTED = /"[^"]*(?:""[^"]*)*"/;
const BACKTICKED = /`[^`]*(?:``[^`]*)*`/;
/** Also the `??` of mysql2 and Knex, and TypeORM's `:...list`. */
const PLACEHOLDER = /\?\?|\?\d*|\$\w+|(?<![\w\]:]):(?:\.\.\.)?[A-Za-z_]\w*/;
/** pg-promise's, but for its raw text, which may be a whole clause. */
const FORMATTED = /\$\d+(?:~|:(?:name|alias|csv|list|json|value)\b)|\$[{(</][\w.]+(?:~|:(?!raw)\w+)?[})>/]/;
const SYMBOL = /::|[^'"`]/;

const either = (...patterns: RegExp[]): string => patterns.map(({ source }) => source).join('|');
const lexer = (patterns: Record<Exclude<Token['kind'], 'word' | 'symbol'>, string>): RegExp => {
  const all = { ...patterns, word: WORD.source, symbol: SYMBOL.source };
  return new RegExp(KINDS.map((kind) => `(?<${kind}>${all[kind]})`).join('|'), 'uy');
};

const LEXERS: Record<Dialect, RegExp> = {
  postgresql: lexer({
    blank: either(COMMENT),
    string: `[eE]${ESCAPING_STRING.source}|${STRING.source}|\\$(?<tag>[A-Za-z_]\\w*|)\\$[^]*?\\$\\k<tag>\\$`,
    quoted: either(DOUBLE_QUOTED),
    // `?` is also an operator on JSON.
    placeholder: `(?!\\?(?:[&]|\\|(?!\\|)|\\s*['$]|\\s+\\?))(?<![@\\\\])(?:${either(FORMATTED, PLACEHOLDER)})`,
  }),
  mysql: lexer({
    blank: either(/\s+|--(?!\S).*|#.*|\/\*[^]*?\*\//),
    string: either(ESCAPING_STRING, /"[^"\\]*(?:(?:""|\\[^])[^"\\]*)*"/),
    quoted: either(BACKTICKED),
    placeholder: either(PLACEHOLDER),
  }),
  sqlite: lexer({
    blank: either(COMMENT),
    string: either(STRING),
    quoted: either(DOUBLE_QUOTED, BACKTICKED, /\[[^\]]*\]/),
    placeholder: either(PLACEHOLDER, /@\w+/),
  }),
};

/** The statements of a text, without their comments. None if a quote stays open or is not the dialect's. */
export function tokenize(text: string, dialect: Dialect): Token[][] | undefined {
  const pattern = LEXERS[dialect];
  const statements: Token[][] = [[]];
  let depth = 0;
  for (let start = 0; start < text.length; start = pattern.lastIndex) {
    pattern.lastIndex = start;
    const match = pattern.exec(text);
    if (!match) return undefined;
    const [found] = match;
    const kind = KINDS.find((name) => match.groups![name] !== undefined)!;
    if (found === ')' || found === ']') depth--;
    if (found === ';') statements.push([]);
    else if (kind !== 'blank') statements.at(-1)!.push({ kind, text: found, key: found.toLowerCase(), start, depth });
    if (found === '(' || found === '[') depth++;
  }
  return statements.filter((tokens) => tokens.length > 0);
}

const endOf = (token: Token): number => token.start + token.text.length;

/** Phrases that the parser does not know, each with one that means the same to us. */
const RESPELLINGS: readonly (readonly [string[], string])[] = [
  [['for', 'no', 'key', 'update'], 'for update'],
  [['for', 'key', 'share'], 'for share'],
  [['lock', 'in', 'share', 'mode'], 'for share'],
  [['as', 'materialized', '('], 'as ('],
  [['as', 'not', 'materialized', '('], 'as ('],
  [['between', 'symmetric'], 'between'],
  [['\\', '?'], '?'],
];

/** Stands for a name that a placeholder fills in. */
export const UNKNOWN_NAME = '?';

export interface Spelling {
  sql: string;
  /** What each of the placeholders in `sql`, which are numbered from 0, was called. */
  parameters: (number | string)[];
}

/** The statement in a form that the parser reads. */
export function spellForParser(tokens: readonly Token[], dialect: Dialect): Spelling {
  const parameters: Spelling['parameters'] = [];
  let sql = '';
  for (let index = 0; index < tokens.length; index++) {
    const token = tokens[index]!;
    const before = tokens[index - 1];
    if (before && endOf(before) < token.start) sql += ' ';
    const respelling = RESPELLINGS.find(([keys]) => keys.every((key, ahead) => tokens[index + ahead]?.key === key));
    if (respelling) {
      sql += respelling[1];
      index += respelling[0].length - 1;
    } else if (token.kind === 'placeholder') {
      const value = (dialect === 'postgresql' ? '$' : '?') + parameters.length;
      const name = /\w+/.exec(token.text)?.[0];
      parameters.push(name === undefined ? parameters.length : /^\d/.test(name) ? Number(name) - 1 : name);
      const isName =
        token.text === '??' ||
        /^(?:from|join|into|update|\.)$/.test(before?.key ?? '') ||
        tokens[index + 1]?.key === '.';
      if (isName) sql += dialect === 'mysql' ? `\`${UNKNOWN_NAME}\`` : `"${UNKNOWN_NAME}"`;
      else sql += before?.key === 'in' ? `(${value})` : value;
    } else sql += token.text;
  }
  return { sql, parameters };
}

const AFTER_SORT_KEYS = /^(?:limit|offset|fetch|for|lock|returning)$/;

/** The text of each key of the last `ORDER BY` at a depth, without its direction. */
export function sortKeyTexts(text: string, tokens: readonly Token[], depth: number): string[] {
  const by = tokens.findLastIndex(
    (token, index) => token.depth === depth && token.key === 'by' && tokens[index - 1]?.key === 'order',
  );
  const keys: Token[][] = [[]];
  let isPastKey = false;
  for (const token of tokens.slice(by + 1)) {
    const key = keys.at(-1)!;
    const word = token.depth === depth && key.length > 0 && key.at(-1)!.key !== '.' ? token.key : '';
    if (token.depth < depth || AFTER_SORT_KEYS.test(word)) break;
    if (word === ',') keys.push([]);
    isPastKey = word !== ',' && (isPastKey || /^(?:asc|desc|nulls|using)$/.test(word));
    if (word !== ',' && !isPastKey) key.push(token);
  }
  return keys.map((key) => text.slice(key[0]!.start, endOf(key.at(-1)!)));
}
