import { dirname } from 'node:path';
import { expect, test } from 'vitest';
import { causesOf, createProject } from '../support/project.js';
import { generatePrismaClient, install, node } from './install.js';
import { serveMariaDb, serveMongoDb, servePostgres, serveRedis } from './servers.js';

const HEAD = `import assert from 'node:assert/strict'; import { after, test } from 'node:test';
  const is = (rows) => assert.deepEqual(rows.map((row) => row.id ?? row).map(Number), [1, 2]);\n`;
const TABLE = ['drop table if exists u', 'create table u (id int)', 'insert into u values (1), (2)'];

/** Each marked line is one test's cause, and no other test is accused. A line that says `unvaried` is named as not checked. */
function expectMarkedCauses(
  packages,
  source,
  { head = HEAD, file = 'a.test.js', command = 'node --test', prepare } = {},
) {
  const project = createProject({ [file]: head + source }, install(...packages));
  prepare?.(project);
  const report = project.report(`shuffle --runs 2 --only rows -- ${command}`);
  expect(report.problems, report.problems[0]?.message).toEqual([]);
  expect(
    Object.entries(causesOf(report))
      .map(([origin, tests]) => `${origin} ${tests.length}`)
      .sort(),
  ).toEqual(project.marks.map((mark) => `${mark} 1`).sort());
  const lines = (head + source).split('\n');
  expect(report.summary.unvariedQueries?.map(({ line }) => line) ?? []).toEqual(
    lines.flatMap((line, index) => (line.endsWith('// unvaried') ? index + 1 : [])),
  );
}

const ON_POSTGRES = [
  'pg@8',
  'knex@3',
  'drizzle-orm@0',
  'typeorm@0.3',
  'sequelize@6',
  'kysely@0.28',
  'objection@3',
  'postgres@4',
];

test('pg, Knex and Drizzle on PostgreSQL', async () => {
  const host = await servePostgres();
  expectMarkedCauses(
    ON_POSTGRES,
    `import pg from 'pg'; import createKnex from 'knex'; import { drizzle } from 'drizzle-orm/node-postgres'; import { integer, pgTable } from 'drizzle-orm/pg-core';
    const connection = { host: '${host}', user: 'postgres' }, pool = new pg.Pool(connection), knex = createKnex({ client: 'pg', connection });
    const u = pgTable('u', { id: integer() }), db = drizzle(pool, { schema: { u } });
    await pool.query('${TABLE.join(';')}');
    after(() => Promise.all([pool.end(), knex.destroy()]));
    test('pg', async () => is((await pool.query({ text: 'select id from u' })).rows)); // <-
    test('pg callback', async () => is(await new Promise((done) => pool.query('select u.id from u', (_, { rows }) => done(rows))))); // <-
    test('knex', async () => is(await knex('u').where('id', '>', 0))); // <-
    test('drizzle', async () => is(await db.select().from(u))); // <-
    test('drizzle findMany', async () => is(await db.query.u.findMany())); // <-
    const ask = async (text, values) => (await knex.raw(text, values)).rows;
    test('through a helper', async () => is(await ask('select id from u where id > ?', [0]))); // <-
    test('ordered later', async () => { const query = knex('u').select(); query.orderBy('id'); is(await query); });
    test('ordered', async () => is(await db.select().from(u).orderBy(u.id)));
    test('a callback runs once', async () => { let calls = 0; await knex('u').where((q) => q.where('id', '>', calls++)); assert.equal(calls, 1); });
    test('not started', async () => { const query = knex('u').where('id', 1).del(); await null; assert.match(String(query), /delete/); is(await knex('u').orderBy('id')); });
    test('as a subquery', async () => is(await knex('u').whereIn('id', knex('u').select('id')).orderBy('id')));`,
  );
});

const SHELVES = `drop table if exists shelf, book; create table shelf (id serial primary key, room int, at timestamptz); create table book (id serial primary key, "shelfId" int);
  insert into shelf (room, at) values (7, '2020-01-01 00:00:00.000001'), (7, '2020-01-01 00:00:00.000002'); insert into book ("shelfId") values (1), (1)`;

test('ORMs on PostgreSQL', async () => {
  const host = await servePostgres();
  expectMarkedCauses(
    ON_POSTGRES,
    `import pg from 'pg'; import createKnex from 'knex'; import { Model } from 'objection'; import { Kysely, PostgresDialect } from 'kysely';
    import { DataTypes, Sequelize } from 'sequelize'; import { DataSource, EntitySchema } from 'typeorm';
    const connection = { host: '${host}', user: 'postgres' }, pool = new pg.Pool({ ...connection, max: 1 });
    await pool.query(${JSON.stringify(SHELVES)});
    const first = (row) => assert.equal(row.id, 1);
    test('pool', async () => { const [, { rows }] = await Promise.all([pool.query('select 1 from book'),
      pool.query('select ' + 'id from book')]); is(rows); }); // <-
    const orm = new Sequelize({ dialect: 'postgres', host: '${host}', username: 'postgres', logging: false, define: { timestamps: false, freezeTableName: true } });
    const Shelf = orm.define('shelf', { room: DataTypes.INTEGER, at: DataTypes.DATE }, { scopes: { sorted: { order: ['id'] } } }), Book = orm.define('book', {});
    Shelf.hasMany(Book);
    await orm.sync();
    test('findAll', async () => is(await Shelf.findAll())); // <-
    test('findOne', async () => first(await Shelf.findOne({ where: { room: 7 } }))); // <-
    test('include', async () => is((await Shelf.findByPk(1, { include: Book })).books)); // <-
    test('tie', async () => is(await Shelf.findAll({ attributes: ['id'], order: ['room'] }))); // <-
    test('microseconds', async () => is(await Shelf.findAll({ order: ['at'] })));
    test('scope', async () => is(await Shelf.scope('sorted').findAll()));
    test('sorted include', async () => is((await Shelf.findByPk(1, { include: Book, order: [[Book, 'id']] })).books));
    test('separate', async () => is((await Shelf.findAll({ order: ['id'], include: { model: Book, separate: true, limit: 5, order: ['id'] } }))[0].books));
    test('locked', () => orm.transaction(async (transaction) => first(await Shelf.findOne({ transaction, lock: true }))));
    const id = { type: Number, primary: true, generated: true };
    const entities = [new EntitySchema({ name: 'shelf', columns: { id, room: { type: Number }, at: { type: 'timestamptz' } }, relations: { books: { type: 'one-to-many', target: 'book', inverseSide: 'shelf' } } }),
      new EntitySchema({ name: 'book', columns: { id }, orderBy: { id: 'ASC' }, relations: { shelf: { type: 'many-to-one', target: 'shelf' } } })];
    const source = await new DataSource({ type: 'postgres', host: '${host}', username: 'postgres', entities }).initialize(), shelves = source.getRepository('shelf');
    test('find', () => shelves.find().then(is)); // <-
    test('relations', async () => is((await shelves.findOne({ where: { id: 1 }, relations: { books: true } })).books)); // <-
    test('take', async () => first((await shelves.find({ order: { room: 'ASC' }, take: 1 }))[0])); // <-
    test('addOrderBy', async () => is(await shelves.createQueryBuilder('s').orderBy('s.room').addOrderBy('s.id').getMany()));
    test('default order', async () => is(await source.getRepository('book').find()));
    test('by time', async () => first((await shelves.find({ order: { at: 'ASC' }, take: 1 }))[0]));
    const kysely = new Kysely({ dialect: new PostgresDialect({ pool }) });
    test('kysely', async () => is(await kysely.selectFrom('shelf').selectAll().execute())); // <-
    test('kysely page', async () => first(await kysely.selectFrom('shelf').select('id').orderBy('room').limit(1).executeTakeFirst())); // <-
    test('kysely sorted', async () => first(await kysely.selectFrom('shelf').select('id').orderBy('id', 'desc').limit(1).offset(1).executeTakeFirst()));
    const knex = createKnex({ client: 'pg', connection });
    class Row extends Model { static tableName = 'shelf'; }
    test('objection', async () => is(await Row.query(knex).where('room', 7))); // <-
    test('objection sorted', async () => is(await Row.query(knex).where('room', 7).orderBy('id')));
    test('knex first', async () => first(await knex('shelf').first())); // <-
    after(() => Promise.all([pool.end(), orm.close(), source.destroy(), knex.destroy()]));`,
  );
});

test('nested lists, cursors and wrappers on PostgreSQL', async () => {
  const host = await servePostgres();
  expectMarkedCauses(
    ['pg@8', 'knex@3', 'drizzle-orm@0', 'kysely@0.28', 'pg-cursor@2', 'pg-query-stream@4', 'slonik@46'],
    `import pg from 'pg'; import Cursor from 'pg-cursor'; import createKnex from 'knex'; import * as slonik from 'slonik';
    import { relations } from 'drizzle-orm'; import { drizzle } from 'drizzle-orm/node-postgres'; import { integer, pgTable } from 'drizzle-orm/pg-core';
    import { Kysely, PostgresDialect } from 'kysely'; import { jsonArrayFrom } from 'kysely/helpers/postgres';
    const connection = { host: '${host}', user: 'postgres' }, pool = new pg.Pool(connection), client = await pool.connect(), knex = createKnex({ client: 'pg', connection });
    await pool.query(${JSON.stringify(SHELVES)});
    const shelf = pgTable('shelf', { id: integer() }), book = pgTable('book', { id: integer(), shelfId: integer() });
    const schema = { shelf, book, a: relations(shelf, ({ many }) => ({ books: many(book) })), b: relations(book, ({ one }) => ({ shelf: one(shelf, { fields: [book.shelfId], references: [shelf.id] }) })) };
    const db = drizzle(pool, { schema }), nested = (books) => ({ orderBy: shelf.id, with: { books: { orderBy: book.id, with: { shelf: { with: { books } } } } } });
    test('drizzle', async () => is((await db.query.shelf.findMany(nested(true)))[0].books[0].shelf.books)); // <-
    test('drizzle, the sorted level', async () => is((await db.query.shelf.findMany(nested(true)))[0].books));
    test('drizzle, all sorted', async () => is((await db.query.shelf.findMany(nested({ orderBy: book.id })))[0].books[0].shelf.books));
    const kysely = new Kysely({ dialect: new PostgresDialect({ pool }) });
    const shelves = (sort) => (one) => jsonArrayFrom(one.selectFrom('shelf').select((two) => jsonArrayFrom(sort(two.selectFrom('book').select('id'))).as('books')).orderBy('id')).as('shelves');
    test('kysely', async () => is((await kysely.selectNoFrom(shelves((all) => all)).execute())[0].shelves[0].books)); // <-
    test('kysely sorted', async () => is((await kysely.selectNoFrom(shelves((all) => all.orderBy('id'))).execute())[0].shelves[0].books));
    test('string_agg', async () => is((await pool.query("select string_agg(id::text, ', ') ids from book")).rows[0].ids.split(', '))); // <-
    const batch = async (cursor, size) => { const rows = await cursor.read(size); await cursor.close(); return rows; };
    test('cursor', async () => is(await batch(client.query(new Cursor('select id from book')), 5))); // <-
    test('sorted cursor', async () => is(await batch(client.query(new Cursor('select id from book order by id')), 5)));
    test('single steps', async () => assert.equal((await batch(client.query(new Cursor('select book.id from book')), 1))[0].id, 1)); // unvaried
    test('stream', async () => is(await knex('book').stream().toArray())); // <-
    test('sorted stream', async () => is(await knex('book').orderBy('id').stream().toArray()));
    const strict = await slonik.createPool('postgres://postgres@' + encodeURIComponent('${host}')), all = (query) => strict.any(query);
    test('slonik', async () => is(await all(slonik.sql.unsafe\`select id from shelf where room = \${7} and true\`))); // <-
    test('slonik sorted', async () => is(await all(slonik.sql.unsafe\`select id from shelf where room = \${7} order by id\`)));
    after(() => Promise.all([client.release(), pool.end(), knex.destroy(), strict.end()]));`,
  );
});

test('pg-promise on PostgreSQL', async () => {
  const host = await servePostgres();
  expectMarkedCauses(
    ['pg-promise@11'],
    `import pgPromise from 'pg-promise'; const db = pgPromise()({ host: '${host}', user: 'postgres' });
    await db.none(${JSON.stringify(SHELVES)});
    after(() => db.$pool.end());
    test('any', async () => is(await db.any('select id from shelf where room = $1', 7))); // <-
    test('sorted', async () => is(await db.tx((tx) => tx.many('select id from shelf order by $1:name', 'id'))));`,
  );
});

test('MikroORM on PostgreSQL', async () => {
  const host = await servePostgres();
  expectMarkedCauses(
    ['@mikro-orm/core@6.6.17', '@mikro-orm/postgresql@6.6.17'],
    `import { EntitySchema, MikroORM } from '@mikro-orm/postgresql';
    const id = { type: 'number', primary: true };
    const entities = [new EntitySchema({ name: 'Shelf', properties: { id, books: { kind: '1:m', entity: 'Book', mappedBy: 'shelf' } } }),
      new EntitySchema({ name: 'Book', properties: { id, shelf: { kind: 'm:1', entity: 'Shelf', fieldName: 'shelfId' } } })];
    const orm = await MikroORM.init({ host: '${host}', user: 'postgres', dbName: 'postgres', entities }), em = () => orm.em.fork();
    await em().execute(${JSON.stringify(SHELVES)});
    after(() => orm.close());
    test('find', async () => is(await em().find('Shelf', {}))); // <-
    test('populate', async () => is((await em().findOne('Shelf', 1, { populate: ['books'] })).books.getItems())); // <-
    test('sorted', async () => is(await em().find('Shelf', {}, { orderBy: { id: 'asc' } })));
    test('sorted children', async () => is((await em().findOne('Shelf', 1, { populate: ['books'], orderBy: { books: { id: 'asc' } } })).books.getItems()));`,
  );
});

const PRISMA_MODELS = `model shelf {\n id Int @id\n room Int\n books book[]\n}
  model book {\n id Int @id\n shelfId Int\n shelf shelf @relation(fields: [shelfId], references: [id])\n}`;

test('Prisma on PostgreSQL, through its driver adapter', async () => {
  const host = await servePostgres();
  expectMarkedCauses(
    ['prisma@7', '@prisma/client@7', '@prisma/adapter-pg@7', 'pg@8'],
    `import pg from 'pg'; import { PrismaClient } from '@prisma/client'; import { PrismaPg } from '@prisma/adapter-pg';
    const connection = { host: '${host}', user: 'postgres' }, pool = new pg.Pool(connection), db = new PrismaClient({ adapter: new PrismaPg(connection) });
    await pool.query(${JSON.stringify(SHELVES)});
    after(() => Promise.all([pool.end(), db.$disconnect()]));
    test('findMany', async () => is(await db.shelf.findMany())); // <-
    test('findFirst', async () => assert.equal((await db.shelf.findFirst({ orderBy: { room: 'asc' } })).id, 1)); // <-
    test('include', async () => is((await db.shelf.findUnique({ where: { id: 1 }, include: { books: true } })).books)); // <-
    test('paged', async () => is(await db.shelf.findMany({ take: 2 })));
    test('sorted children', async () => is((await db.shelf.findUnique({ where: { id: 1 }, include: { books: { orderBy: { id: 'asc' } } } })).books));
    test('in a transaction', async () => is((await db.$transaction([db.shelf.findMany({ orderBy: { id: 'asc' } }), db.book.count()]))[0]));`,
    { prepare: (project) => generatePrismaClient(project, PRISMA_MODELS) },
  );
});

test.each([3, 4])('Postgres.js %i on PostgreSQL', async (major) => {
  const host = await servePostgres();
  expectMarkedCauses(
    [`postgres@${major}`],
    `import postgres from 'postgres'; const sql = postgres({ host: '${host}', user: 'postgres', onnotice() {} });
    await sql.unsafe(${JSON.stringify(SHELVES)});
    after(() => sql.end());
    test('template', async () => is(await sql\`select id from shelf where room = \${7}\`)); // <-
    test('limit', () => sql.begin(async (tx) => assert.equal((await tx\`select id from shelf order by room limit \${1}\`)[0].id, 1))); // <-
    test('fragment', async () => is(await sql\`select id from shelf \${sql\`order by id\`}\`));
    test('cursor', async () => { const all = []; for await (const rows of sql\`select id from book\`.cursor()) all.push(...rows); is(all); }); // unvaried
    test('sorted cursor', async () => { for await (const rows of sql\`select id from book order by id\`.cursor(2)) is(rows); });
    test('count', async () => assert.equal((await sql\`select id from shelf limit 1\`).count, 1));`,
  );
});

test.each([
  [
    'jest',
    'a.test.cjs',
    `const assert = require('node:assert'); const { DataSource, EntitySchema } = require('typeorm');`,
  ],
  [
    'vitest run',
    'a.test.js',
    `import assert from 'node:assert'; import { beforeAll, test } from 'vitest'; import { DataSource, EntitySchema } from 'typeorm';`,
  ],
])('TypeORM on sql.js under %s', (command, file, head) => {
  expectMarkedCauses(
    ['typeorm@0.3', 'sql.js@1', 'jest@30', 'vitest@4'],
    `const Cat = new EntitySchema({ name: 'cat', columns: { id: { type: Number, primary: true, generated: true }, age: { type: Number } } });
    const source = new DataSource({ type: 'sqljs', entities: [Cat], synchronize: true }), cats = source.getRepository(Cat);
    const ids = (rows) => rows.map(({ id }) => id).join();
    beforeAll(async () => { await source.initialize(); assert.equal(ids(await cats.save([{ age: 3 }, { age: 3 }])), '1,2'); }, 60000);
    test('find', async () => assert.equal(ids(await cats.find()), '1,2')); // <-
    test('findOneBy', async () => assert.equal((await cats.findOneBy({ age: 3 })).id, 1)); // <-
    test('sorted', async () => assert.equal(ids(await cats.find({ order: { age: 'ASC', id: 'DESC' } })), '2,1'));
    // @ordered: marked
    test('marked', async () => assert.equal(ids(await cats.find()), '1,2'));`,
    { head, file, command },
  );
});

test('mysql2 on MariaDB', async () => {
  const socket = await serveMariaDb();
  expectMarkedCauses(
    ['mysql2@3'],
    `import mysql from 'mysql2';
    const plain = mysql.createConnection({ socketPath: '${socket}', database: 'test' }), db = plain.promise();
    for (const statement of ${JSON.stringify(TABLE)}) await db.query(statement);
    after(() => db.end());
    test('promise', async () => is((await db.execute('select id from u'))[0])); // <-
    test('callback', async () => is(await new Promise((done) => plain.query('select u.id from u', (_, rows) => done(rows))))); // <-
    test('limit', async () => assert.equal((await db.query('select id from u order by id > ? limit ?', [0, 1]))[0][0].id, 1)); // <-
    test('hidden tie', async () => is((await db.execute('select id from u where id > ? order by id > 0', [0]))[0])); // <-
    test('group_concat', async () => is((await db.query("select group_concat(id, '' separator '; ') ids from u"))[0][0].ids.split('; '))); // <-
    test('sorted group_concat', async () => is((await db.query('select group_concat(id order by id) ids from u'))[0][0].ids.split(',')));
    test('one item with a comma', async () => assert.equal((await db.query("select group_concat(id, ',x') t from u where id = 1"))[0][0].t, '1,x'));
    test('stream', async () => is(await plain.query('select id as id from u').stream().toArray())); // unvaried
    test('sorted page', async () => assert.deepEqual((await db.query('select id from u order by -id limit 1, 1'))[0], [{ id: 1 }]));
    test('ordered', async () => is((await db.query('select id from u order by id'))[0]));`,
  );
});

test('redis and ioredis on Redis', async () => {
  const socket = await serveRedis();
  expectMarkedCauses(
    ['redis@5', 'ioredis@5'],
    `import { createClient } from 'redis'; import Redis from 'ioredis';
    const path = '${socket}', io = new Redis(path), client = await createClient({ socket: { path } }).connect();
    await io.multi().flushall().sadd('s', 1, 2).hset('h', 'a', 1, 'b', 2).rpush('l', 1, 2).mset('k1', '', 'k2', '').exec();
    after(() => Promise.all([io.quit(), client.quit()]));
    test('redis set', async () => is(await client.sMembers('s'))); // <-
    test('ioredis hash', async () => is(Object.values(await io.hgetall('h')))); // <-
    test('list', async () => is(await client.lRange('l', 0, -1)));
    const hash = { a: '1', b: '2' };
    test('pipeline', async () => assert.deepEqual(await io.pipeline().hgetall('h').hlen('h').exec(), [[null, hash], [null, 2]]));
    test('pipeline callback', async () => assert.deepEqual(await new Promise((done) => io.pipeline().hgetall('h', (_, reply) => done(reply)).exec()), hash));
    test('multi', async () => assert.deepEqual(await io.multi().hgetall('h').exec(), [[null, hash]]));
    test('in a loop', async () => { const batch = io.pipeline(); for (const key of ['h', 'h']) batch.hgetall(key); assert.equal((await batch.exec()).length, 2); });
    test('redis multi', async () => assert.deepEqual({ ...(await client.multi().hGetAll('h').sMembers('s').exec())[0] }, hash));
    test('redis pipeline', async () => assert.equal((await client.multi().hKeys('h').execAsPipeline())[0].length, 2));
    test('as a Map', async () => assert.equal((await client.withTypeMapping({ 37: Map }).hGetAll('h')).get('b'), '2'));
    test('ioredis callback', async () => is(Object.values(await new Promise((done) => io.hgetall('h', (_, reply) => done(reply)))))); // <-
    const plain = async (...command) => (await io.call(...command)).flat().filter((item) => item !== '0');
    test('redis keys', async () => assert.deepEqual(await client.keys('k*'), await plain('keys', 'k*'))); // <-
    test('ioredis keys', async () => assert.deepEqual(await io.keys('k?'), await plain('keys', 'k?'))); // <-
    test('redis scan', async () => is((await client.sScan('s', '0')).members)); // <-
    test('ioredis scan', async () => assert.deepEqual((await io.scan(0, 'match', 'k*'))[1], await plain('scan', 0, 'match', 'k*'))); // <-
    test('in step', async () => assert.equal((await io.hvals('h'))[(await io.hkeys('h')).indexOf('b')], '2'));`,
  );
});

test.each([
  [[node(24)], `import { DatabaseSync as Database } from 'node:sqlite';`],
  [['better-sqlite3@13', node(22)], `import Database from 'better-sqlite3';`],
  [['libsql@0.5'], `import Database from 'libsql';`],
])('SQLite through %s', (packages, importing) => {
  expectMarkedCauses(
    packages,
    `${importing} const db = new Database(':memory:'); db.exec('${TABLE.join(';')}');
    test('all', () => is(db.prepare('select id from u').all())); // <-
    test('iterate', () => is([...db.prepare('select id from u').iterate()])); // <-
    test('tie', () => assert.equal(db.prepare('select id from u order by id > 0 limit ?').all(1)[0].id, 1)); // <-
    test('list', () => is(JSON.parse(db.prepare('select json_group_array(id) as ids from u').get().ids))); // <-
    test('text', () => is(db.prepare('select group_concat(distinct id) as ids from u').get().ids.split(','))); // <-
    test('nested', () => is(JSON.parse(db.prepare("select json_object('ids', json_group_array(id)) as o from u").get().o).ids)); // <-
    test('sorted list', () => is(JSON.parse(db.prepare('select json_group_array(id order by id) as ids from u').get().ids)));
    test('ordered', () => is(db.prepare('select id from u order by id').all()));`,
  );
});

/** Its addon is not in the package, and is built once. */
function buildSqlite3(project) {
  const build = 'node -e "require(\'sqlite3\')" || (cd ../node_modules/sqlite3 && npm run rebuild)';
  expect(project.run(build, { CFLAGS: '-O0', npm_config_nodedir: dirname(dirname(process.execPath)) })).toMatchObject({
    status: 0,
  });
}

test('sqlite3, and Sequelize on it', () => {
  expectMarkedCauses(
    ['sqlite3@5', 'sequelize@6'],
    `import sqlite3 from 'sqlite3'; import { Sequelize } from 'sequelize';
    const db = new sqlite3.Database(':memory:'), answer = (start) => new Promise((done) => start((_, result) => done(result)));
    await answer((back) => db.exec('${TABLE.join(';')}', back));
    test('all', async () => is(await answer((back) => db.all('select id from u where id > ?', 0, back)))); // <-
    test('get', async () => assert.equal((await answer((back) => db.get('select id from u where id > $n order by id > 0', { $n: 0 }, back))).id, 1)); // <-
    test('prepared', async () => is(await answer((back) => db.prepare('select u.id from u').all(back)))); // <-
    test('each', async () => { const rows = []; await answer((back) => db.each('select * from u', (_, row) => rows.push(row), back)); is(rows); }); // unvaried
    test('sorted', async () => is(await answer((back) => db.all('select id from u order by id', back))));
    test('sorted get', async () => assert.equal((await answer((back) => db.get('select id from u order by -id', back))).id, 2));
    test('changes', async () => assert.equal(await new Promise((done) => db.run('update u set id = (select u.id)', function () { done(this.changes); })), 2));
    const orm = new Sequelize({ dialect: 'sqlite', logging: false }), Row = orm.define('row', {});
    await orm.sync(); await Row.bulkCreate([{}, {}]);
    test('findAll', async () => is(await Row.findAll())); // <-
    test('sorted findAll', async () => is(await Row.findAll({ order: ['id'] })));`,
    { prepare: buildSqlite3 },
  );
});

test.each([7, 8, 9])('Mongoose %i on MongoDB', async (major) => {
  const address = await serveMongoDb();
  expectMarkedCauses(
    [`mongoose@${major}`],
    `import mongoose, { Schema } from 'mongoose';
    const schema = (more) => new Schema({ id: Number, room: Number, ...more }, { id: false });
    const books = (sort) => ({ ref: 'Book', localField: 'room', foreignField: 'room', options: { sort } });
    const shelf = schema({ picks: [{ type: 'ObjectId', ref: 'Book' }] }); shelf.virtual('books', books()); shelf.virtual('sorted', books('id'));
    const Book = mongoose.model('Book', schema()), Shelf = mongoose.model('Shelf', shelf);
    const Hooked = mongoose.model('Hooked', schema().pre('find', function () { this.sort('id'); }), 'books');
    await mongoose.connect('${address}'); after(() => mongoose.disconnect());
    await Promise.all([Book.deleteMany(), Shelf.deleteMany()]);
    const { _id } = await Shelf.create({ room: 7, picks: await Book.insertMany([{ id: 1, room: 7 }, { id: 2, room: 7 }]) });
    test('find', async () => is(await Book.find({ id: { $gt: 0 } }))); // <-
    test('exec', () => Book.find().lean().exec().then(is)); // <-
    test('findOne', async () => assert.equal((await Book.findOne({ room: 7 })).id, 1)); // <-
    test('tie', async () => assert.equal((await Book.findOne().sort('-room')).id, 1)); // <-
    test('aggregate', async () => is(await Book.aggregate([{ $match: {} }]))); // <-
    test('virtual', async () => is((await Shelf.findById(_id).populate('books')).books)); // <-
    test('cursor', async () => { const all = []; for await (const book of Book.find().cursor()) all.push(book); is(all); }); // unvaried
    test('sorted virtual', async () => is((await Shelf.findById(_id).populate('sorted')).sorted));
    test('list of references', async () => is((await Shelf.findById(_id).populate('picks')).picks));
    test('sort step', async () => is(await Book.find().sort('room _id').exec()));
    test('sorted findOne', async () => assert.equal((await Book.findOne().sort('-id')).id, 2));
    test('sort option', async () => is(await Book.find({}, null, { sort: 'id' })));
    test('sort hook', async () => is(await Hooked.find()));
    test('sort stage', async () => is(await Book.aggregate([{ $match: {} }]).sort('id')));
    test('count', async () => assert.equal(await Book.countDocuments(), 2));
    test('write', async () => assert.equal((await Book.findOneAndUpdate({ room: 7 }, { room: 7 })).id, 1));`,
  );
});

test.each([
  [
    'node --test',
    'a.test.js',
    `${HEAD}import { before } from 'node:test'; import { MongoClient } from 'mongodb'; import { load } from 'cheerio/slim';`,
  ],
  [
    'jest',
    'a.test.cjs',
    `const assert = require('node:assert'), { MongoClient } = require('mongodb'), { load } = require('cheerio/slim');
    const [before, after] = [beforeAll, afterAll], is = (rows) => assert.equal(rows.map(({ id }) => id).join(), '1,2');`,
  ],
])('the MongoDB driver and its lookalikes under %s', async (command, file, head) => {
  const address = await serveMongoDb();
  expectMarkedCauses(
    ['mongodb@6', 'cheerio@1.0', 'jest@30'],
    `const client = new MongoClient('${address}'), db = client.db(), u = db.collection('u');
    before(async () => {
      const documents = [1, 2].map((id) => ({ id, made: new Date(0), at: [id, id] }));
      await db.dropDatabase(); await u.insertMany(documents); await u.createIndex({ at: '2d' });
      await (await db.createCollection('log', { capped: true, size: 9999 })).insertMany(documents);
    }, 60000);
    after(() => client.close());
    test('find', async () => is(await u.find({ note: { $ne: "'$near'" } }).toArray())); // <-
    test('findOne', async () => assert.equal((await u.findOne({})).id, 1)); // <-
    test('page', async () => assert.equal((await u.find().sort({ made: 1 }).skip(1).limit(1).toArray())[0].id, 2)); // <-
    test('match', async () => is(await u.aggregate([{ $match: {} }]).toArray())); // <-
    test('tie in a pipeline', async () => is(await u.aggregate([{ $sort: { made: 1 } }, { $match: {} }]).toArray())); // <-
    test('loop', async () => { const all = []; for await (const one of u.find()) all.push(one); is(all); }); // unvaried
    test('near', async () => is(await u.find({ at: { $near: [0, 0] } }).toArray()));
    test('near on a sphere', async () => is(await u.find().filter({ at: { $nearSphere: [0, 0] } }).toArray()));
    test('sort option', async () => is(await u.find({}, { sort: { id: 1 } }).toArray()));
    test('key that is projected away', async () => is(await u.find().sort({ _id: 1 }).project({ _id: 0, id: 1 }).toArray()));
    test('key that is mapped away', async () => is(await u.find().sort({ id: 1 }).map(({ id }) => ({ id })).toArray()));
    test('natural order', async () => is(await u.find().sort({ $natural: 1 }).toArray()));
    test('hint', async () => is(await u.find().hint({ _id: 1 }).toArray()));
    test('capped', async () => is(await db.collection('log').find().toArray()));
    test('sort stage', async () => is(await u.aggregate([{ $match: {} }]).sort({ id: 1 }).toArray()));
    test('geoNear', async () => is(await u.aggregate([{ $geoNear: { near: [0, 0], distanceField: 'd' } }, { $match: {} }]).toArray()));
    test('cheerio', () => is(load('<a><p id=1></p><p id=2></p></a>')('a').find('p').toArray().map((p) => p.attribs)));`,
    { head, file, command },
  );
});
