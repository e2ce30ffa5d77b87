// What the libraries that take SQL as text have in common.
import { types } from 'node:util';
import { words } from '../library.js';
import type { Calls, Chain, Written, WrittenRead } from './database.js';
import { field, isInstanceOf, textOf } from './values.js';

export const NO_ORDER_BY = 'SQL with no `ORDER BY`';
export const SQL_BASIS = '[SQL](#sql)';

/** Drivers and their wrappers return the rows themselves, `[rows, fields]` or `{ rows }`. */
const ANYWHERE = ['', 0, 'rows'];

interface Entries {
  /** Methods that take SQL as their first argument. */
  methods?: string;
  /** The same, where the result is always the rows themselves. */
  lists?: string;
  tags?: string;
  /** Methods that return the rows of `prepare(sql)`. */
  prepared?: string;
}

export function takesSql(entries: Entries): Written {
  const [methods, lists, tags, prepared] = [entries.methods, entries.lists, entries.tags, entries.prepared].map(
    (names = '') => words(names),
  ) as [string[], string[], string[], string[]];
  const read = ({ last, before, isTag, isRun }: Chain): WrittenRead | undefined => {
    if (isTag) return isRun && tags.includes(last.name) ? { rows: last, needs: 'nothing', at: ANYWHERE } : undefined;
    if (prepared.includes(last.name) && before?.name === 'prepare') return { rows: before, needs: 'nothing' };
    if (lists.includes(last.name)) return { rows: last, needs: 'nothing' };
    return methods.includes(last.name) ? { rows: last, needs: 'nothing', at: ANYWHERE } : undefined;
  };
  return { ends: [...methods, ...lists, ...prepared], read };
}

/** The SQL in an argument: text, `{ text }`, `{ sql }`, or the pieces of a tagged template. */
export function sqlIn(query: unknown): string | undefined {
  if (Array.isArray(query) && 'raw' in query) return query.join(' ? ');
  return textOf(query) ?? textOf(field(query, 'text')) ?? textOf(field(query, 'sql'));
}

/** What a driver may be sent for a query, which is text or what the tag of a template has made. */
export function textsOf(query: unknown): string[] {
  if (types.isProxy(query)) return [];
  const texts = [query, field(query, 'text'), field(query, 'sql')].filter((text) => typeof text === 'string');
  // Slonik has placeholders of its own until it sends.
  return texts.map((text) => text.replaceAll('$slonik_', '$'));
}

/** For a driver that is known by its results, which also come out of pools, transactions and other wrappers. */
export const knownByResult = (methods: string, rowsIn: (result: unknown) => unknown): Calls => ({
  methods: words(methods),
  read(_, { args: [query] }) {
    const sql = sqlIn(query);
    return sql === undefined ? undefined : { sql, rowsIn };
  },
});

/** For a prepared statement that keeps its text in a property. */
export const statements = (className: RegExp, property: string): Calls => ({
  methods: ['all', 'iterate'],
  owns: (statement) => isInstanceOf(statement, className),
  read(statement, { name }) {
    const sql = textOf(field(statement, property));
    return sql === undefined ? undefined : { sql, ...(name === 'iterate' && { as: 'steps' }) };
  },
});
