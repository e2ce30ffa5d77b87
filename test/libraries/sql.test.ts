import { execFileSync } from 'node:child_process';
import { resolve } from 'node:path';
import { PGlite } from '@electric-sql/pglite';
import { describe, expect, test } from 'vitest';
import { readSql, readSqlTemplate } from '../../dist/libraries/sql/index.js';

function verdictOf(reading) {
  if (reading.status !== 'read') return reading.status;
  if (reading.single) return reading.unordered ? 'any one' : 'one';
  return reading.unordered ? 'open' : 'fixed';
}

const cases = (byVerdict) => Object.entries(byVerdict).flatMap(([verdict, list]) => list.map((sql) => [sql, verdict]));

/** These also run on the engine. */
const POSTGRESQL = cases({
  open: [
    'select a from t',
    'select * from (select a from t order by a) s',
    'with s as (select a from t order by a) select * from s',
    'select rank() over (order by a) from t',
    'select count(*) over () from t',
    'select a, (select count(*) from u) from t',
    'select a, count(*) from t group by a',
    `select 'order by', a as "order by" from t -- order by a\n/* order by a */`,
    '(select a from t order by a) union all (select a from u order by a)',
    'select a from t limit 2',
    'select a from t for no key update of t skip locked',
    `select a from t where '{"k":1}'::jsonb ? 'k' and (array[a])[1:1] is not null`,
    'select unnest(array_agg(a)) from t',
    'update t set b = b returning a',
    'delete from t where a > 0 returning a',
    'insert into u select * from t returning a',
    'with gone as (delete from t returning a) select * from gone',
  ],
  fixed: [
    'SELECT a FROM t\nORDER\nBY a;',
    `select a from t where b not like '%x%' escape '\\' order by a`,
    `select a from t where b <> 'it''s' or b = $x$ ( $x$ or b = E'\\'' order by a`,
    '(select a from t) union (select a from u) order by a',
    '(select a from t order by a) limit 2',
    'select a from t order by a fetch first row with ties',
    'select * from generate_series(1, 3)',
    'select * from (values (2), (1)) v',
    'insert into u select * from t order by a returning a',
    'insert into u (a) select * from unnest(array[2, 1]) returning a',
    'with s as (select 1) insert into u (a) values (2), (1) returning a',
    'with s as (select 1) insert into u (a) select 2 union all select 1 returning a',
  ],
  one: [
    'select coalesce(sum(a), 0) as total from t',
    'select cast(count(*) as int) from t',
    'select round(avg(a), 2) from t',
    'select count(distinct a)::int + 1 from t',
    'select mode() within group (order by a) from t',
    'select 1 from t having count(*) > 0',
    'select exists (select a from t)',
    'with n as (select count(*) from t) select * from n',
    'select a from t order by a limit 1',
  ],
  'any one': ['select a from t limit 1', 'select a from t fetch first row only'],
});

test.each([
  ...POSTGRESQL,
  ...cases({
    open: [
      'select a from t # order by a',
      'select `a` from t where b = 1 # order by a\n',
      "select a from t where b = 'it\\'s order by'",
      'select a from ?? where b in (?) limit 1, 5',
      'with s as materialized (select a from `t`) select * from s',
      'select a from t where a between symmetric 2 and 1 and b \\? ?',
      'select a from t lock in share mode',
      'select [a], max(a, b) from t where b = @b and c = :c and d = $d and e = ?2',
      'select a from t where b in (:...list)',
      'select $1:name from $2~ where b in ($3:csv) and c = ${c}',
      'begin; select a from t',
      '/* why */ select a from t',
      'merge into t using u on true when matched then delete returning *',
    ],
    fixed: ["select `a` from t where b = '\\' and c = '\\' order by a", "select a from t # it's\norder by a"],
    'any one': ['select a from t limit 5, 1', 'select top 1 a from t'],
    irrelevant: [
      'a list to select from',
      'select 1',
      'begin',
      'create view v as\nselect a from t',
      'select a from t; commit',
      'select a into u from t',
      "update t set b = 'returning'",
      'insert into u select a from t',
      'insert into t values (2), (1) on conflict (t.a) do nothing returning a',
      'insert into `t` select ? as `a` union all select ? as `a` returning `id`',
    ],
    unread: [
      'select a from t where',
      "select 'a from t",
      'select a from t $1:raw',
      'select a from t /*! order by a */',
    ],
  }),
])('%j is %s', (sql, verdict) => expect(verdictOf(readSql(sql))).toBe(verdict));

test('PostgreSQL bears the verdicts out when its rows are stored in another order', async () => {
  const db = new PGlite();
  await db.exec('create table t (a int, b text); create table u (a int, b text)');
  const rowsOf = async (sql, direction) => {
    await db.exec(`begin; insert into t select n, 'b' from generate_series(1, 3) n order by n ${direction}`);
    const { rows } = await db.query(sql);
    await db.exec('rollback');
    return rows;
  };
  const varying = [];
  for (const [sql, verdict] of POSTGRESQL) {
    const [up, down] = [await rowsOf(sql, 'asc'), await rowsOf(sql, 'desc')];
    if (verdict === 'fixed' || verdict === 'one') expect(down, sql).toEqual(up);
    else if (JSON.stringify(up) !== JSON.stringify(down)) varying.push(sql);
    if (verdict.endsWith('one')) expect(up, sql).toHaveLength(1);
    if (verdict === 'open') expect(up.length, sql).toBeGreaterThan(1);
  }
  expect(varying).toEqual(
    expect.arrayContaining(['update t set b = b returning a', 'insert into u select * from t returning a']),
  );
  await db.close();
}, 60_000);

test('a dialect decides what the text leaves in doubt', () => {
  const sql = "select a from t where b = '\\' order by a -- '";
  expect([readSql(sql, 'sqlite'), readSql(sql, 'mysql')].map(verdictOf)).toEqual(['fixed', 'open']);
});

test.each([
  [['select a from t where b = ', ' limit ', ''], 'open'],
  [['select a from ', '.t where b in ', ''], 'open'],
  [["select a from t where b = '", "'"], 'open'],
  [['select a from t ', ''], 'unread'],
  [['select a from t where ', ''], 'unread'],
  [['select ', ' from t'], 'unread'],
  [['insert into t ', ' returning a'], 'irrelevant'],
  [['', ' and more'], 'irrelevant'],
])('the template %j is %s', (pieces, verdict) => expect(verdictOf(readSqlTemplate(pieces))).toBe(verdict));

describe('sort keys', () => {
  test('have their text and direction', () => {
    const sql =
      'select rank() over (order by c) from t order by coalesce(a, b) || $1 desc nulls last, t.offset limit 2';
    expect(readSql(sql).sortKeys).toEqual([
      { text: 'coalesce(a, b) || $1', descending: true },
      { text: 't.offset', descending: false },
    ]);
    expect(readSql('((select a from t order by a asc)) limit 2').sortKeys).toMatchObject([{ text: 'a' }]);
  });

  test.each([
    ['select a as b, b as c from t order by b', { name: 'b', index: 0 }],
    ['select a as b, b as c from t order by t.b', { name: 'c', index: 1 }],
    ['select a, b from t order by 2', { name: 'b', index: 1 }],
    ['select a, COUNT(*) as n from t group by a order by count(*)', { name: 'n', index: 1 }],
    ['select t.a, u.a from t, u order by t.a', { index: 0 }],
    ['select t.*, u.b as c from t, u order by t.a', { name: 'a' }],
    ['select * from (select a, b from t) s order by s.b', { name: 'b', index: 1 }],
    ['select a from t union select b from u order by a', { name: 'a', index: 0 }],
    ['select t.* from t, u order by u.a', undefined],
    ['select * from t, u order by t.a', undefined],
    ['select a from t order by b', undefined],
    ["select a || 'x' from t order by a || 'X'", undefined],
    ['select a from t order by a collate nocase', undefined],
  ])('%s sorts by the column %j', (sql, column) => expect(readSql(sql).sortKeys[0].column).toEqual(column));
});

test.each([
  ['select a from t limit 5 offset 10', { limit: 5, offset: 10, narrowed: false, locks: false, writes: false }],
  ['select a from t where b = ? limit ?, ?', { offset: { parameter: 1 }, limit: { parameter: 2 }, narrowed: true }],
  ['select a from t limit $2 offset :skip', { limit: { parameter: 1 }, offset: { parameter: 'skip' } }],
  ['select a from t order by a fetch first 3 rows with ties', { limit: 3, withTies: true }],
  ['select distinct a from t', { distinct: true, grouped: false }],
  ['select a from t group by a', { distinct: false, grouped: true }],
  ['select a from t union select a from u', { distinct: true }],
  ['select * from (select a from t for key share) s', { locks: true }],
  [
    'with d as (delete from s.t returning a) select * from d join u on true, f(1)',
    { writes: true, tables: ['s.t', 'u'] },
  ],
  ['insert into u select a from t returning a', { writes: true, tables: ['t', 'u'] }],
  ['delete from t; select a from u', { writes: true }],
])('%s has %j', (sql, facts) => expect(readSql(sql)).toMatchObject(facts));

test.each([
  ['select a, json_agg(b) as l from t group by a', ['l = json_agg']],
  ["select string_agg(b, ',') l, array_agg(b order by b) m from t", ['l = string_agg']],
  ["select group_concat(b) l, group_concat(b order by b separator ',') m from `t`", ['l = group_concat']],
  ["select json_build_object('k', jsonb_agg(b)) as l from t", ['l.k = jsonb_agg']],
  ['select array(select b from u) l, array(select b from u order by b) m from t', ['l = array']],
  ['with s(l) as (select array_agg(b) from u) select * from s', ['l = array_agg']],
  ['select json_agg(b) l from unnest($1) b', []],
  ['select a from t where a = any (select array_agg(b) from u)', []],
  [
    "select array_to_string(array_agg(b), ',') l, string_agg(b, '')::int m from t",
    ['l holds array_agg', 'm holds string_agg'],
  ],
  ['select json_agg(s.*) l from (select array_agg(b) m from u group by a) s', ['l = json_agg', 'l.*.m = array_agg']],
  // As Kysely and Drizzle load relations.
  ["select (select coalesce(json_agg(agg), '[]') from (select b from u) as agg) as l from t", ['l = json_agg']],
  ["select (select coalesce(json_agg(agg), '[]') from (select b from u order by b) as agg) as l from t", []],
  ['select (select json_group_array(json_array(b)) from u where u.a = t.a) as l from t', ['l = json_group_array']],
  [
    "select s.data as l from t left join lateral (select coalesce(json_agg(b), '[]'::json) as data from u) s on true",
    ['l = json_agg'],
  ],
  ['select (select json_arrayagg(b) from (select *, row_number() over (order by b) from `u`) s) as l from t', []],
  [
    `select json_agg(json_build_array(s.b, c.data)) as l from (select * from u order by b) s
     left join lateral (select json_agg(b) as data from v) c on true`,
    ['l.*.1 = json_agg'],
  ],
])('%s has the open lists %j', (sql, lists) => {
  const described = readSql(sql).aggregates.map(({ name, column, path }) =>
    path ? `${[column.name, ...path].map((step) => step ?? '*').join('.')} = ${name}` : `${column.name} holds ${name}`,
  );
  expect(described).toEqual(lists);
});

test('a statement that overflows the parser does not spoil the next', () => {
  expect(readSql(`select a from t where ${Array(8_000).fill('a=1').join(' or ')}`).status).toBe('unread');
  expect(verdictOf(readSql('select after_overflow from t'))).toBe('open');
});

test('readings are remembered, but not without end', () => {
  const first = readSql('select kept from t');
  expect(readSql('select kept from t')).toBe(first);
  for (let n = 0; n < 25; n++) readSql(`select 1 -- ${n} from ${'x'.repeat(100_000)}`);
  expect(readSql('select kept from t')).not.toBe(first);
});

test('the parser starts at the first query, whatever a test has replaced by then', () => {
  const program = `
    const { readSql } = require(${JSON.stringify(resolve('dist/libraries/sql/index.js'))});
    let started = 0;
    WebAssembly.Instance = class extends WebAssembly.Instance { constructor(...args) { super(...args); started++; } };
    for (const text of ['hello', 'begin', 'insert into t values (1) returning a']) readSql(text);
    const before = started;
    for (const name of ['setTimeout', 'setImmediate', 'queueMicrotask', 'TextDecoder', 'TextEncoder']) globalThis[name] = undefined;
    require('fs').readFileSync = () => '';
    console.log(before, readSql('select a from t').status, readSql('select b from t').status, started);`;
  expect(execFileSync(process.execPath, ['-e', program], { encoding: 'utf8', env: {} })).toBe('0 read read 1\n');
});
