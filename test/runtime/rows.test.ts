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
  const unvaried = records.filter(({ type }) => type === 'unvaried-query').map(({ site }) => site);
  return { seen: [...seen].sort(), changes: records.filter(({ sample }) => sample), unvaried };
}

const LIST = 'a list that a query builds with no ordering';

test.each([
  ['select id from t where at = 0', [], ['1 2', '2 1'], 'a query with no ordering'],
  ['select id from t where at = 0 limit 1', [], ['1', '2'], 'a query with a limit and no ordering'],
  ['select * from t order by at', [], ['1 2 3', '2 1 3'], 'rows that tie on at'],
  ['select id from t order by "t".at desc', [], ['3 1 2', '3 2 1'], 'rows that tie on t.at'],
  ['select id from t order by at desc limit $1 offset $2', [1, 1], ['1', '2'], 'rows that tie on at'],
  ['select id, at as x from t order by x fetch first 1 row only', [], ['1', '2'], 'rows that tie on x'],
  ['select json_agg(id) id from t where at = 0', [], ['1,2', '2,1'], LIST],
  ['select json_agg(id)::text id from t where at = 0', [], ['[1, 2]', '[2,1]'], expect.any(String)],
  [`select string_agg(id || ',x', ',') id from t where at = 0`, [], ['1,x,2,x', '2,x,1,x'], LIST],
  [`select string_agg(id || ',x', ',') id from t where id = 1`, [], ['1,x'], undefined],
  [`select string_agg(id::text, ',' order by id) id from t`, [], ['1,2,3'], undefined],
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

test.each([
  ['json_agg(s order by at)', '', '[{"at":0,"Ids":[1,2]},{"at":1,"Ids":[3]}]'],
  ['json_agg(json_build_array(at, "Ids") order by at)', '', '[[0,[1,2]],[1,[3]]]'],
  [
    `json_agg(json_build_object('a', "Ids", 'b', array[1, 2]) order by at)`,
    '::text',
    '[{"a":[1,2],"b":[1,2]},{"a":[3],"b":[1,2]}]',
  ],
])('a list is varied inside %s%s, and nothing around it', async (outer, cast, plain) => {
  const sql = `select ${outer}${cast} v from (select at, json_agg(id) "Ids" from t group by at) s`;
  const { seen } = await outcomesOf(`const [{ v }] = await orm.find(${JSON.stringify(sql)});
    return [{ id: JSON.stringify(typeof v === 'string' ? JSON.parse(v) : v) }]; // @ordered: as selected`);
  expect(seen).toEqual([plain, plain.replace('1,2', '2,1')]);
});

test('lists that are built side by side stay in step, or are all left and named', async () => {
  const pairs = (
    second,
  ) => `const [{ a, b }] = await orm.find("select array_agg(id) a, ${second} b from t where at = 0");
    return [{ id: a + ' ' + b }];`;
  expect(await outcomesOf(pairs(`string_agg(id::text, '+')`))).toMatchObject({
    seen: ['1,2 1+2', '2,1 2+1'],
    unvaried: [],
  });
  expect(await outcomesOf(pairs(`array_to_string(array_agg(id), '+')`))).toMatchObject({
    seen: ['1,2 1+2'],
    unvaried: ['a.js:2:26'],
  });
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
  "select string_agg(id::text, '')::int a, string_agg(id::text, '') b from t",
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

test.each([
  ['return all(sql`select id from t`);', 'a.js:4:8'],
  ['const query = sql`select t.id from t`;\nreturn all(query);', 'a.js:5:8'],
  ['const query = () => sql`select t.id as id from t`;\nreturn all(query());', 'a.js:4:21'],
])('a template that goes through a helper is blamed where it is written: %s', async (body, site) => {
  const { changes } = await outcomesOf(`const sql = ([text]) => ({ text });
    const all = (statement) => orm.find(statement.text);\n${body}`);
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

test("under the coarser clock, a database's stamps tie, unless they have microseconds or were sent to it", () => {
  const stamps = new Stamps(shuffler);
  const times = [1, 2].map(() => {
    stamps.noteWrite({ sql: 'insert into t default values' });
    for (const start = Date.now(); Date.now() < start + 2;);
    return new Date(Date.now() - 1);
  });
  const ranksOf = (spell) =>
    rankingOf(
      times.map((at) => ({ at: spell(at) })),
      [{ column: { name: 'at' } }],
      stamps.coarsen,
    ).ranks;
  expect(ranksOf(Number)).toEqual([1, 1]);
  expect(ranksOf((at) => at.toISOString())).toEqual([1, 1]);
  expect(ranksOf((at) => at.toISOString().replace('Z', '123Z'))).toEqual([1, 2]);
  stamps.noteWrite({ sql: `insert into t values ('${times[0].toISOString()}')` });
  expect(ranksOf(Number)).toEqual([1, 2]);
  stamps.noteWrite({ sql: 'insert into t values ($1)', values: [times[1]] });
  expect(stamps.coarsen(Number(times[1]))).toBe(Number(times[1]));
});

test('a function that asks has its own text', () => {
  const source = 'async (db) => (await db.a.find(await db.get(1), db.sql`x`)).map((row) => db.query(row).then(f))';
  const code = instrumentSource(`${import.meta.dirname}/a.js`, source, { root: import.meta.dirname });
  expect(code).toContain('.asking(');
  expect(uninstrument(code)).toBe(source);
});
