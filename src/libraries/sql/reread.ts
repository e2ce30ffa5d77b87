// A result does not show the rows beyond its limit, nor sort keys that are not selected. A second read does.
import { JOINS_TEXT } from './columns.js';
import type { Dialect, SortKey, Statement } from './statement.js';
import { spellForParser, tokenize, type Token } from './tokens.js';

/** How many rows past the end of a page may take the place of one on it. */
export const BEYOND = 200;
/** A page that ends later than this is left as it is. */
export const MAX_END = 5000;

/** What may stand before a parenthesis in a statement that does nothing but read, however many rows it gets to. */
const HARMLESS = new RegExp(
  '^(?:select|distinct|from|join|lateral|on|using|where|and|or|not|in|exists|any|all|some|as|by|having|union|intersect|' +
    'except|case|when|then|else|between|like|ilike|is|over|filter|values|row|array|cast|(?:var)?char|numeric|decimal|' +
    'count|sum|avg|min|max|coalesce|ifnull|nullif|greatest|least|lower|upper|length|trim|concat|abs|round|now|date|' +
    'datetime|strftime|date_trunc|extract|row_number|(?:dense_)?rank|(?:array|string)_agg|group_concat|to_jsonb?|' +
    '(?:row|array)_to_json|array_remove|jsonb?(?:_(?:agg|array|arrayagg|object|extract|strip_nulls|(?:build|group)_(?:array|object)))?)$',
);

export interface Page {
  offset: number;
  limit: number;
}

export interface SecondRead {
  sql: string;
  values: unknown;
  /** For each sort key, the name of the column that was added for it, if one was. They come last, in this order. */
  added: (string | undefined)[];
}

interface Edit {
  start: number;
  end: number;
  text: string;
}

const endOf = ({ start, text }: Token): number => start + text.length;
const nameOf = ({ kind, key }: Token): string => (kind === 'quoted' ? key.slice(1, -1) : key);
const isReference = (tokens: readonly Token[]): boolean =>
  tokens.length % 2 === 1 &&
  tokens.every(({ kind, key }, index) => (index % 2 === 1 ? key === '.' : kind === 'word' || kind === 'quoted'));

/** Equal only for values that are, whatever a driver would round them to. */
const EXACTLY: Record<Dialect, (expression: string) => string> = {
  postgresql: (expression) => `(${expression})::text`,
  mysql: (expression) => `hex(concat(${expression}))`,
  sqlite: (expression) => `quote(${expression})`,
};

/** Stand around each item of a joined text, since an item may itself hold the separator. */
export const [ITEM_START, ITEM_END] = ['\x1e', '\x1f'];

const MARKS: Record<Dialect, [before: string, after: string]> = {
  postgresql: [` '${ITEM_START}' || (`, `) || '${ITEM_END}' `],
  mysql: [` concat('${ITEM_START}', `, `, '${ITEM_END}') `],
  sqlite: [` '${ITEM_START}' || (`, `) || '${ITEM_END}' `],
};

const edited = (sql: string, edits: Edit[]): string =>
  edits
    .sort((a, b) => a.start - b.start)
    .reduceRight((text, edit) => text.slice(0, edit.start) + edit.text + text.slice(edit.end), sql);

/** One statement that only reads, and can be sent again with changes. */
export class Rereadable {
  private readonly top: Token[];
  private readonly limit: Token | undefined;
  private readonly offset: Token | undefined;

  private constructor(
    private readonly sql: string,
    private readonly dialect: Dialect,
    private readonly statement: Statement,
    private readonly tokens: readonly Token[],
  ) {
    const top = (this.top = tokens.filter(({ depth }) => depth === 0));
    const after = (word: string, distance = 1): Token | undefined => {
      const index = top.findLastIndex(({ key }) => key === word);
      return index < 0 ? undefined : top[index + distance];
    };
    const hasComma = after('limit', 2)?.key === ',';
    if (statement.limit !== undefined)
      this.limit = hasComma ? after('limit', 3) : (after('limit') ?? after('fetch', 2));
    if (statement.offset !== undefined) this.offset = after(hasComma ? 'limit' : 'offset');
  }

  static of(sql: string, dialect: Dialect, statement: Statement): Rereadable | undefined {
    const [tokens, another] = tokenize(sql, dialect) ?? [];
    if (!tokens || another || statement.writes || statement.locks || statement.withTies) return undefined;
    const mayHarm = ({ kind, key }: Token, index: number): boolean =>
      // A later row may divide by zero, which would end a transaction. `@` sets MySQL's variables.
      (kind === 'symbol' && /^[/%@]$/.test(key)) ||
      /^(?:recursive|sql_calc_found_rows|tablesample)$/.test(key) ||
      (/^(?:word|quoted)$/.test(kind) && tokens[index + 1]?.key === '(' && !HARMLESS.test(key));
    return tokens.some(mayHarm) ? undefined : new Rereadable(sql, dialect, statement, tokens);
  }

  /** None if a bound is not a plain number. */
  pageFor(values: unknown): Page | undefined {
    const { statement } = this;
    const limit = statement.limit === undefined ? Infinity : this.valueOf('limit', values);
    const offset = statement.offset === undefined ? 0 : this.valueOf('offset', values);
    // In SQLite a negative limit is none.
    return Number.isNaN(limit) || !(offset >= 0) ? undefined : { offset, limit: limit < 0 ? Infinity : limit };
  }

  /** The statement from its first row to well past row `end`, with its sort keys. */
  widened(values: unknown, end: number): SecondRead | undefined {
    if (end > MAX_END) return undefined;
    const edits: Edit[] = [];
    const changed: object = Array.isArray(values) ? [...(values as unknown[])] : { ...(values as object) };
    for (const [bound, value] of [['limit', end + BEYOND] as const, ['offset', 0] as const]) {
      const token = this[bound];
      if (token?.kind === 'placeholder') {
        const place = this.placeOf(bound, values)!;
        Reflect.set(changed, place, typeof Reflect.get(changed, place) === 'string' ? String(value) : value);
      } else if (token) edits.push({ start: token.start, end: endOf(token), text: String(value) });
    }
    const last = endOf(this.tokens.at(-1)!);
    if (!this.limit && !this.offset) edits.push({ start: last, end: last, text: ` limit ${end + BEYOND}` });
    const { items, from } = this.selectList();
    const added = this.statement.sortKeys.map((key, index) => {
      const expression = from && this.expressionOf(key, items);
      if (!expression) return undefined;
      const name = `orderproof_key_${index}`;
      edits.push({ start: from.start, end: from.start, text: `, ${EXACTLY[this.dialect](expression)} as ${name} ` });
      return name;
    });
    return { sql: edited(this.sql, edits), values: values === undefined || values === null ? values : changed, added };
  }

  /** The statement with marks around the items of its joined texts. None if it has another use for such a text. */
  marked(): string | undefined {
    const { tokens, dialect } = this;
    const [before, after] = MARKS[dialect];
    const marks = tokens.flatMap(({ key, depth }, index): Edit[][] => {
      if (!JOINS_TEXT.test(key) || tokens[index + 1]?.key !== '(') return [];
      const close = tokens.findIndex((token, at) => at > index + 1 && token.depth === depth);
      const own = tokens.slice(index + 2, close + 1).filter((token) => token.depth <= depth + 1);
      if (own.some((token) => token.key === 'order') || tokens[close + 1]?.key === 'over') return [];
      const { start } = own.find((token) => token.key !== 'distinct')!;
      // MySQL joins all arguments into an item.
      const end = (own.find((token) => token.key === (dialect === 'mysql' ? 'separator' : ',')) ?? own.at(-1)!).start;
      return [
        [
          { start, end: start, text: before },
          { start: end, end, text: after },
        ],
      ];
    });
    const texts = this.statement.aggregates.filter(({ isText, path }) => isText && path);
    return marks.length === texts.length ? edited(this.sql, marks.flat()) : undefined;
  }

  private valueOf(bound: 'limit' | 'offset', values: unknown): number {
    const read = this.statement[bound];
    if (typeof read === 'number') return this[bound]?.text === String(read) ? read : NaN;
    const place = this.placeOf(bound, values);
    const value: unknown = place === undefined ? undefined : Reflect.get(values as object, place);
    return /^(?:number|string|bigint)$/.test(typeof value) ? Number(value) : NaN;
  }

  /** Where the values hold a bound. None if the statement has another use for that value. */
  private placeOf(bound: 'limit' | 'offset', values: unknown): string | number | undefined {
    const [read, token] = [this.statement[bound], this[bound]];
    const parameter = typeof read === 'object' ? read.parameter : undefined;
    if (parameter === undefined || token?.kind !== 'placeholder' || typeof values !== 'object' || !values)
      return undefined;
    const uses = spellForParser(this.tokens, this.dialect).parameters.filter((other) => other === parameter);
    return uses.length === 1 ? [parameter, token.text].find((place) => place in values) : undefined;
  }

  private get hasSeveralSources(): boolean {
    const keys = this.top.map(({ key }) => key);
    return keys.slice(keys.indexOf('from'), keys.lastIndexOf('order')).some((key) => key === 'join' || key === ',');
  }

  /** `from` is none where no column can be added. */
  private selectList(): { items: Token[][]; from?: Token } {
    const { top, tokens } = this;
    const select = top.find(({ key }) => key === 'select');
    const from = top.find(({ key }, index) => key === 'from' && top[index - 1]?.key !== 'distinct');
    if (!select || !from || top.some(({ key }) => /^(?:union|intersect|except)$/.test(key))) return { items: [] };
    const items: Token[][] = [[]];
    for (const token of tokens.slice(tokens.indexOf(select) + 1, tokens.indexOf(from))) {
      if (token.depth === 0 && token.key === ',') items.push([]);
      else if (token.key !== 'distinct' || items[0]!.length > 0) items.at(-1)!.push(token);
    }
    return { items, from };
  }

  /** A sort key in a form that can be selected: there an alias or a position means something else. */
  private expressionOf({ text, column }: SortKey, items: readonly Token[][]): string | undefined {
    if (!column && this.statement.distinct) return undefined;
    const [key = []] = tokenize(text, this.dialect) ?? [];
    if (key.some(({ kind }) => kind === 'placeholder') || /^[\s(]*\d+[\s)]*$/.test(text)) return undefined;
    const bareNames = key.filter((_, index) => key[index - 1]?.key !== '.' && key[index + 1]?.key !== '.').map(nameOf);
    const isNamed = (item: readonly Token[]): boolean =>
      /^(?:word|quoted|string)$/.test(item.at(-1)?.kind ?? '') && bareNames.includes(nameOf(item.at(-1)!));
    const [item, another] = items.filter(isNamed);
    if (key.length > 1) return items.every((other) => !isNamed(other) || isReference(other)) ? text : undefined;
    if (!item) {
      // PostgreSQL names `count(*)` or `at::date` after a part of it, and of several tables ORDER BY prefers the selected.
      const mayBeOutput = items.flat().some((token) => bareNames.includes(nameOf(token)));
      return mayBeOutput || (column && this.hasSeveralSources) ? undefined : text;
    }
    const source = item.at(-2)?.key === 'as' ? item.slice(0, -2) : item;
    return !another && isReference(source) ? this.sql.slice(source[0]!.start, endOf(source.at(-1)!)) : undefined;
  }
}
