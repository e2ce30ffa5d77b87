// Needs redis-server, PostgreSQL and MariaDB from the system's packages. Each is started here, on a socket of its own.
import { execFileSync, spawn } from 'node:child_process';
import { chmodSync, existsSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { causesOf, createProject } from '../support/project.js';
import { install, node } from './install.js';

const HEAD = `import assert from 'node:assert/strict'; import { after, test } from 'node:test';
  const is = (rows) => assert.deepEqual(rows.map((row) => row.id ?? row).map(Number), [1, 2]);\n`;
const TABLE = ['drop table if exists u', 'create table u (id int)', 'insert into u values (1), (2)'];

/** Each marked line is one test's cause, and no other test is accused. */
function expectMarkedCauses(
  packages,
  source,
  { head = HEAD, file = 'a.test.js', command = 'node --test', prepare } = {},
) {
  const project = createProject({ [file]: head + source }, install(...packages));
  prepare?.(project);
  const report = project.report(`shuffle --runs 2 --only rows -- ${command}`);
  expect(report.problems).toEqual([]);
  expect(
    Object.entries(causesOf(report))
      .map(([origin, tests]) => `${origin} ${tests.length}`)
      .sort(),
  ).toEqual(project.marks.map((mark) => `${mark} 1`).sort());
}

/** Databases refuse to run as root. */
const UNPRIVILEGED = process.getuid?.() === 0 ? { uid: 65534, gid: 65534 } : {};

async function serve(socketName, prepare, command) {
  const directory = mkdtempSync(join(tmpdir(), 'orderproof-db-'));
  chmodSync(directory, 0o777);
  const options = { ...UNPRIVILEGED, cwd: directory, stdio: 'ignore' };
  for (const [program, ...args] of prepare(directory)) execFileSync(program, args, options);
  const [program, ...args] = command(directory);
  const server = spawn(program, args, options);
  onTestFinished(async () => {
    server.kill('SIGINT');
    server.kill();
    await new Promise((done) => server.once('exit', done));
    rmSync(directory, { recursive: true });
  });
  await vi.waitUntil(() => existsSync(join(directory, socketName)), 60_000);
  return directory;
}

function servePostgres() {
  const bin = `/usr/lib/postgresql/${readdirSync('/usr/lib/postgresql').sort().at(-1)}/bin`;
  return serve(
    '.s.PGSQL.5432',
    () => [[`${bin}/initdb`, '-U', 'postgres', '-D', 'data']],
    (directory) => [`${bin}/postgres`, '-D', 'data', '-k', directory, '-h', ''],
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

const SHELVES = `create table shelf (id serial primary key, room int, at timestamptz); create table book (id serial primary key, "shelfId" int);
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

function generatePrismaClient(project) {
  project.write({
    'schema.prisma': `generator client {\n provider = "prisma-client-js"\n}\ndatasource db {\n provider = "postgresql"\n}
      model shelf {\n id Int @id\n room Int\n books book[]\n}
      model book {\n id Int @id\n shelfId Int\n shelf shelf @relation(fields: [shelfId], references: [id])\n}\n`,
  });
  // Generating needs no schema engine, so any file keeps Prisma from downloading one.
  const offline = { CHECKPOINT_DISABLE: '1', PRISMA_SCHEMA_ENGINE_BINARY: process.execPath };
  expect(project.run('prisma generate --schema schema.prisma', offline)).toMatchObject({ status: 0 });
}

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
    { prepare: generatePrismaClient },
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
  const directory = await serve(
    'socket',
    (path) => [['mariadb-install-db', '--no-defaults', `--datadir=${path}/data`]],
    (path) => [
      '/usr/sbin/mariadbd',
      '--no-defaults',
      `--datadir=${path}/data`,
      `--socket=${path}/socket`,
      '--skip-networking',
      '--skip-grant-tables',
    ],
  );
  expectMarkedCauses(
    ['mysql2@3'],
    `import mysql from 'mysql2';
    const plain = mysql.createConnection({ socketPath: '${directory}/socket', database: 'test' }), db = plain.promise();
    for (const statement of ${JSON.stringify(TABLE)}) await db.query(statement);
    after(() => db.end());
    test('promise', async () => is((await db.execute('select id from u'))[0])); // <-
    test('callback', async () => is(await new Promise((done) => plain.query('select u.id from u', (_, rows) => done(rows))))); // <-
    test('limit', async () => assert.equal((await db.query('select id from u order by id > ? limit ?', [0, 1]))[0][0].id, 1)); // <-
    test('hidden tie', async () => is((await db.execute('select id from u where id > ? order by id > 0', [0]))[0])); // <-
    test('sorted page', async () => assert.deepEqual((await db.query('select id from u order by -id limit 1, 1'))[0], [{ id: 1 }]));
    test('ordered', async () => is((await db.query('select id from u order by id'))[0]));`,
  );
});

test('redis and ioredis on Redis', async () => {
  const directory = await serve(
    'socket',
    () => [],
    () => ['redis-server', '--port', '0', '--unixsocket', 'socket', '--save', ''],
  );
  expectMarkedCauses(
    ['redis@5', 'ioredis@5'],
    `import { createClient } from 'redis'; import Redis from 'ioredis';
    const path = '${directory}/socket', io = new Redis(path), client = await createClient({ socket: { path } }).connect();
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
    test('ordered', () => is(db.prepare('select id from u order by id').all()));`,
  );
});

// For want of a server, the model's collection is given its documents.
test('queries of Mongoose', () => {
  expectMarkedCauses(
    ['mongoose@8'],
    `import mongoose from 'mongoose';
    const schema = () => new mongoose.Schema({ id: Number }, { id: false, autoIndex: false, autoCreate: false, bufferCommands: false });
    const User = mongoose.model('user', schema()), Sorted = mongoose.model('sorted', schema().pre('find', function () { this.sort('id'); }));
    for (const { collection } of [User, Sorted]) collection.find = collection.aggregate = () => ({ toArray: async () => [{ id: 1 }, { id: 2 }] });
    test('find', async () => is(await User.find({ id: { $gt: 0 } }))); // <-
    test('exec', async () => is(await User.find().lean().exec())); // <-
    test('aggregate', async () => is(await User.aggregate([{ $match: {} }]))); // <-
    test('sort step', async () => is(await User.find().sort('id').exec()));
    test('sort option', async () => is(await User.find({}, null, { sort: 'id' })));
    test('sort hook', async () => is(await Sorted.find()));
    test('sort stage', async () => is(await User.aggregate([{ $match: {} }]).sort('id')));`,
  );
});

// No MongoDB server can be installed here, so the driver's own cursors are given their documents.
test('cursors of the MongoDB driver, and their lookalikes', () => {
  expectMarkedCauses(
    ['mongodb@6', 'cheerio@1'],
    `import { AbstractCursor, MongoClient } from 'mongodb'; import { load } from 'cheerio';
    AbstractCursor.prototype.toArray = async () => [{ id: 1 }, { id: 2 }];
    const u = new MongoClient('mongodb://127.0.0.1').db('test').collection('u');
    test('find', async () => is(await u.find({ note: "'$near'" }).toArray())); // <-
    test('group', async () => is(await u.aggregate([{ $sort: { id: 1 } }, { $group: { _id: '$id' } }]).toArray())); // <-
    test('near', async () => is(await u.find({ $and: [{ at: { $near: [0, 0] } }] }).toArray()));
    test('near on a sphere', async () => is(await u.find().filter({ at: { $nearSphere: [0, 0] } }).toArray()));
    test('sort option', async () => is(await u.find({}, { sort: { id: 1 } }).toArray()));
    test('sort step', async () => is(await u.find().sort({ id: 1 }).toArray()));
    test('sort stage', async () => is(await u.aggregate([{ $match: {} }]).sort({ id: 1 }).toArray()));
    test('geoNear', async () => is(await u.aggregate([{ $geoNear: {} }, { $match: {} }]).toArray()));
    test('cheerio', () => is(load('<p id=1></p><p id=2></p>')('body').find('p').toArray().map((p) => p.attribs)));`,
  );
});
