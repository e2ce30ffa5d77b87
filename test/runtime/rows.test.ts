import { runInNewContext } from 'node:vm';
import { PGlite } from '@electric-sql/pglite';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { adviceForTest } from '../../dist/analysis/reliance/wording.js';
import { instrumentSource } from '../../dist/instrument/instrument-source.js';
import { createRuntime } from '../../dist/runtime/runtime.js';
import { Shuffler } from '../../dist/runtime/shuffler.js';
import { Stamps } from '../../dist/runtime/stamps.js';
import { rankingOf } from '../../dist/runtime/ties.js';
import { uninstrument } from '../../dist/runtime/uninstrument.js';

const records = [];
const shuffler = new Shuffler({ lanes: {} }, (record) => records.push(record));
const runtime = createRuntime(shuffler);
const db = runtime.made('@electric-sql/pglite', new PGlite());

/** Stands for any ORM: code that is not instrumented, and sends its statement later. */
const send = async (sql, values, handle = db) => (await null, (await handle.query(sql, values)).rows);
const orm = { find: send, save: send, lazy: (sql) => ({ then: (...callbacks) => send(sql).then(...callbacks) }) };

beforeAll(
  () =>
    db.exec(`create sequence s; create table knex_migrations as select generate_series(1, 2) id;
      create table t as select n as id, n / 3 as at, timestamp '2020-01-01' + n * interval '1 microsecond' as made from generate_series(1, 3) n`),
  120_000,
);
afterAll(() => db.close());

/** What the body of a function gives in each order, and the changes that were reported. */
async function outcomesOf(body, unorderedSources = []) {
  const source = `(async ({ orm, db }) => {\n${body}\n})`;
  const code = instrumentSource(`${import.meta.dirname}/a.js`, source, { root: import.meta.dirname, unorderedSources });
  const run = new Function('__orderproof__', `return ${code}`)(runtime);
  const seen = new Set();
  records.length = 0;
  for (const order of ['by-key', 'mirrored', 'per-object']) {
    shuffler.enterRound({ trial: { seed: 1, order, sites: 'all' } });
    shuffler.enterScope('test');
    seen.add((await run({ orm, db })).map((row) => String(row.id)).join(' '));
  }
  return { seen: [...seen].sort(), changes: records.filter(({ sample }) => sample) };
}

test.each([
  ['select id from t where at = 0', [], ['1 2', '2 1'], 'a query with no ordering'],
  ['select id from t where at = 0 limit 1', [], ['1', '2'], 'a query with a limit and no ordering'],
  ['select * from t order by at', [], ['1 2 3', '2 1 3'], 'rows that tie on at'],
  ['select id from t order by "t".at desc', [], ['3 1 2', '3 2 1'], 'rows that tie on t.at'],
  ['select id from t order by at desc limit $1 offset $2', [1, 1], ['1', '2'], 'rows that tie on at'],
  ['select id, at as x from t order by x fetch first 1 row only', [], ['1', '2'], 'rows that tie on x'],
  ['select json_agg(id) id from t where at = 0', [], ['1,2', '2,1'], 'a list that a query builds with no ordering'],
  ['select json_agg(id)::text id from t where at = 0', [], ['[1, 2]', '[2,1]'], expect.any(String)],
  ['select id from t order by at, id desc limit 2', [], ['2 1'], undefined],
  ['select * from t order by made', [], ['1 2 3'], undefined],
  ['select id, made as at from t order by at limit 1', [], ['1'], undefined],
  ['select array_agg(id order by id) id from t', [], ['1,2,3'], undefined],
  ['select id from t where at = 0 limit 1 for update', [], ['1'], undefined],
  ['select id from knex_migrations', [], ['1 2'], undefined],
])('%s', async (sql, values, expected, label) => {
  const { seen, changes } = await outcomesOf(`return orm.find(${JSON.stringify(sql)}, ${JSON.stringify(values)});`);
  expect(seen).toEqual(expected);
  expect(changes[0]?.source.label).toEqual(label);
});

test('a statement with a side effect runs once', async () => {
  const { seen } = await outcomesOf(`return orm.find("select nextval('s') id from t limit 1");`);
  expect(seen).toEqual(['1', '2', '3']);
});

test('rows that a later statement on the connection adds do not show', async () => {
  const { seen } = await outcomesOf(`const [rows] = await Promise.all([
    db.query('select id from t where at = 1 limit 1'), db.query('insert into t values (4, 1)')]);
    await db.query('delete from t where id = 4'); return rows.rows;`);
  expect(seen).toEqual(['3']);
});

test.each([
  'select count(*) from t group by at order by count limit 1',
  'select t.* from t, (select 1 as id) m order by id limit 1',
  'select distinct on (at) id from t order by at, made limit 1',
  'select id from t union select 9 order by 1 limit 1',
  'select id + 1 as at from t order by at limit 1 -- last',
])('the second read leaves a transaction whole: %s', async (sql) => {
  const { seen } = await outcomesOf(`return db.transaction(async (tx) => {
    await tx.query(${JSON.stringify(sql)}); return (await tx.query('select 1 as id')).rows; });`);
  expect(seen).toEqual(['1']);
});

test('pages may settle a tie differently', async () => {
  const { seen } =
    await outcomesOf(`const page = (n) => orm.find('select id from t order by at limit 1 offset $1', [n]);
    return [...(await page(0)), ...(await page(1))];`);
  expect(seen.some((ids) => ids === '1 1' || ids === '2 2')).toBe(true);
});

test.each([
  [`const query = orm.find(sql);\nreturn query;`, 'a.js:3:15'],
  [`return await orm.lazy(sql);`, 'a.js:3:14'],
  [`return db.transaction((tx) =>\norm.find(sql, [], tx));`, 'a.js:4:1'],
  [`return await orm.save(sql);`, undefined],
  [`return orm.find(sql); // @ordered: meant`, undefined],
])('the call that asked is blamed: %s', async (body, site) => {
  const { changes } = await outcomesOf(`const sql = 'select t.id from t';\n${body}`);
  expect(changes[0]?.site).toBe(site);
});

test('the advice fits the way in which the order is open', async () => {
  const adviceFor = async (sql) =>
    adviceForTest((await outcomesOf(`return orm.find('${sql}');`)).changes[0].source, 'unknown');
  expect(await adviceFor('select * from t order by at')).toMatch(/^End the ordering with a unique key[^(]*$/);
  expect(await adviceFor('update t set at = at returning id')).toMatch(/bag\(\), or sort the returned rows/);
});

test('unorderedSources shuffles a copy of what the function returns', async () => {
  const body = `const kept = [{ id: 1 }, { id: 2 }], store = { list: async () => kept };
    return [...(await store.list()), ...kept];`;
  expect((await outcomesOf(body, ['store.list'])).seen).toEqual(['1 2 1 2', '2 1 1 2']);
  expect((await outcomesOf(body)).seen).toEqual(['1 2 1 2']);
});

test('under the coarser clock, rows tie that Date stamped with no sleep between', async () => {
  const stamps = new Stamps(shuffler);
  const realm = runInNewContext('globalThis');
  stamps.watch(realm);
  const later = () => {
    for (const start = Date.now(); Date.now() < start + 2;);
    return new realm.Date();
  };
  const [first, second] = [later(), later()];
  await new Promise((done) => setTimeout(done, 2));
  const rows = [new Date(0), new Date(1), first, second, later()].map((at) => ({ at }));
  const rank = (spell, coarsen) =>
    rankingOf(
      rows.map(({ at }) => ({ at: spell(at) })),
      [{ column: { name: 'at' } }],
      coarsen,
    );
  for (const spell of [(at) => at, Number, (at) => at.toISOString().replace('T', ' ').replace('Z', '+00')]) {
    expect(rank(spell, stamps.coarsen)).toMatchObject({ ranks: [1, 2, 3, 3, 4], isByClock: true });
    expect(rank(spell)).toMatchObject({ ranks: [1, 2, 3, 4, 5], isByClock: false });
  }
});

test('a function that asks has its own text', () => {
  const source = 'async (db) => (await db.a.find(await db.get(1), db.sql`x`)).map((row) => db.query(row).then(f))';
  const code = instrumentSource(`${import.meta.dirname}/a.js`, source, { root: import.meta.dirname });
  expect(code).toContain('.asking(');
  expect(uninstrument(code)).toBe(source);
});
