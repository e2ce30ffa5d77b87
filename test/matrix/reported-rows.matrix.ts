// Public reports of tests that were flaky through the order of rows, retold in code of our own on the same kind of engine.
import { expect, test } from 'vitest';
import { causesOf, createProject } from '../support/project.js';
import { generatePrismaClient, install, node } from './install.js';
import { serveMariaDb, serveMongoDb, servePostgres } from './servers.js';

const ON_SERVERS = ['knex@3', 'mysql2@3', 'pg@8', 'postgres@3', 'typeorm@0.3'];
const ON_SQLITE = ['drizzle-orm@0', '@libsql/client@0.15', 'better-sqlite3@13', node(22)];

/** `busy` is a slow machine, on which rows that are made in a row never share a millisecond. */
const HEAD = `import assert from 'node:assert/strict'; import { after, test } from 'node:test';
  const busy = () => { for (const start = performance.now(); performance.now() < start + 3; ); };\n`;

const REPORTS = {
  // https://github.com/fastify/demo/pull/168
  'a page is cut from rows that were stamped in one second': {
    serve: serveMariaDb,
    product: (socketPath) => `import createKnex from 'knex';
      export const db = createKnex({ client: 'mysql2', connection: { socketPath: '${socketPath}', database: 'test' } });
      export async function pageOf({ page, size, owner }) {
        const query = db('chores').select('*').select(db.raw('count(*) over () as total')); // <-
        if (owner) query.where({ owner });
        return await query.limit(size).offset((page - 1) * size).orderBy('made', 'asc');
      }`,
    test: `import { db, pageOf } from './store.js'; after(() => db.destroy());
      await db.raw('create or replace table chores (id serial, name text, owner int, made timestamp default current_timestamp)');
      for (const name of ['dust', 'mop', 'iron', 'cook']) await db('chores').insert({ name });
      test('victim', async () => assert.equal((await pageOf({ page: 2, size: 1 }))[0].name, 'mop'));
      test('bystander', async () => assert.equal((await pageOf({ page: 2, size: 1 }))[0].total, 4));`,
  },
  // https://github.com/ppetzold/nestjs-paginate/pull/1112
  'the children of a sorted, joined page are compared by position': {
    serve: serveMariaDb,
    product: (socketPath) => `import { DataSource, EntitySchema } from 'typeorm';
      const columns = { id: { type: Number, primary: true, generated: true }, name: { type: String } };
      const entities = [
        new EntitySchema({ name: 'dog', columns, relations: { bones: { type: 'one-to-many', target: 'bone', inverseSide: 'dog', cascade: true } } }),
        new EntitySchema({ name: 'bone', columns, relations: { dog: { type: 'many-to-one', target: 'dog' } } })];
      export const source = await new DataSource({ type: 'mariadb', socketPath: '${socketPath}', database: 'test', entities, dropSchema: true, synchronize: true }).initialize();
      export const dogs = source.getRepository('dog');
      export const page = () => dogs.createQueryBuilder('d').leftJoinAndSelect('d.bones', 'b').orderBy('d.id').take(20).getManyAndCount(); // <-`,
    test: `import { dogs, page, source } from './store.js'; after(() => source.destroy());
      await dogs.save([{ name: 'Rex', bones: [{ name: 'rib' }, { name: 'shin' }] }, { name: 'Fido' }]);
      test('victim', async () => assert.deepEqual((await page())[0][0].bones.map(({ name }) => name), ['rib', 'shin']));
      test('bystander', async () => assert.deepEqual((await page())[0].map(({ name }) => name), ['Rex', 'Fido']));`,
  },
  // https://github.com/keystonejs/keystone/issues/853
  'a test allows any order of parents, but not of their children': {
    serve: servePostgres,
    product: (host) => `import createKnex from 'knex';
      export const db = createKnex({ client: 'pg', connection: { host: '${host}', user: 'postgres' }, pool: { min: 1, max: 1 } });
      export const addNote = async (text) => (await db('notes').insert({ text }).returning('id'))[0].id;
      const notesOf = (board) => db('notes').join('pins', 'pins.note', 'notes.id').where({ board }).select('text'); // <-
      export const boards = async (ids) => Promise.all(ids.map(async (id) => ({ id, notes: await notesOf(id) })));`,
    test: `import { addNote, boards, db } from './store.js'; after(() => db.destroy());
      await db.raw('drop table if exists notes, pins; create table notes (id serial, text text); create table pins (board int, note int)');
      test('victim', async () => {
        const ids = await Promise.all([addNote('milk'), addNote('eggs'), addNote('jam')]);
        await db('pins').insert(ids.map((note, index) => ({ note, board: index < 2 ? 1 : 2 })));
        assert.deepEqual((await boards([1, 2])).find(({ id }) => id === 1).notes, [{ text: 'milk' }, { text: 'eggs' }]);
      });`,
  },
  // https://github.com/Automattic/mongoose/pull/8970
  'populated documents are expected in the order of their creation': {
    serve: serveMongoDb,
    packages: ['mongoose@8'],
    product: (address) => `import mongoose from 'mongoose';
      export const { connection } = await mongoose.connect('${address}');
      export const Cook = mongoose.model('Cook', new mongoose.Schema({ name: String }));
      export const Dish = mongoose.model('Dish', new mongoose.Schema({ cook: { type: 'ObjectId', ref: 'Cook' } }));
      export const menu = () => Dish.find().populate('cook'); // <-`,
    test: `import { connection, Cook, Dish, menu } from './store.js'; after(() => connection.close());
      await Dish.deleteMany();
      for (const name of ['Ann', 'Bo']) await Dish.create({ cook: await Cook.create({ name }) });
      test('victim', async () => assert.equal((await menu())[0].cook.name, 'Ann'));`,
  },
  // https://github.com/automagik-dev/genie/pull/1257
  'the most recent of two rows is picked by an ISO time': {
    flags: '--coarse-clock',
    serve: servePostgres,
    product: (host) => `import postgres from 'postgres';
      export const sql = postgres({ host: '${host}', user: 'postgres', onnotice() {} });
      export const start = (id) => sql\`insert into runs values (\${id}, 'a', \${new Date().toISOString()})\`;
      export const newest = async (agent) => (await sql\`select id from runs where agent = \${agent} order by started desc limit 1\`)[0].id; // <-`,
    test: `import { newest, sql, start } from './store.js'; after(() => sql.end());
      await sql.unsafe('drop table if exists runs; create table runs (id text, agent text, started timestamptz)');
      test('victim', async () => { await start('old'); busy(); await start('new'); assert.equal(await newest('a'), 'new'); });`,
  },
  // https://github.com/vellum-ai/vellum-assistant/pull/40435
  'the latest session is picked by Date.now()': {
    flags: '--coarse-clock',
    product:
      () => `import { desc, eq } from 'drizzle-orm'; import { drizzle } from 'drizzle-orm/better-sqlite3'; import { integer, sqliteTable, text } from 'drizzle-orm/sqlite-core';
      const db = drizzle(':memory:'), logins = sqliteTable('logins', { who: text(), line: text(), made: integer() });
      db.run('create table logins (who text, line text, made integer)');
      export const open = (who) => db.insert(logins).values({ who, line: 'sms', made: Date.now() }).run();
      export const active = (line) => db.select().from(logins).where(eq(logins.line, line)).orderBy(desc(logins.made)).get(); // <-`,
    test: `import { active, open } from './store.js';
      test('victim', () => { open('Ann'); busy(); open('Bo'); assert.equal(active('sms').who, 'Bo'); });`,
  },
  // https://github.com/the-luap/filadex/pull/21
  'the newest is listed first, by milliseconds that the database stamps': {
    flags: '--coarse-clock',
    product:
      () => `import { desc, sql } from 'drizzle-orm'; import { drizzle } from 'drizzle-orm/better-sqlite3'; import { integer, sqliteTable, text } from 'drizzle-orm/sqlite-core';
      const now = "(cast(unixepoch('subsec') * 1000 as integer))";
      const db = drizzle(':memory:'), wishes = sqliteTable('wishes', { name: text(), made: integer({ mode: 'timestamp_ms' }).default(sql.raw(now)) });
      db.run('create table wishes (name text, made integer default ' + now + ')');
      export const submit = async (name) => await db.insert(wishes).values({ name }).returning();
      export const list = async () => await db.select().from(wishes).orderBy(desc(wishes.made)); // <-`,
    test: `import { list, submit } from './store.js';
      test('victim', async () => { await submit('red'); busy(); await submit('blue'); assert.equal((await list())[0].name, 'blue'); });`,
  },
  // https://github.com/dat999zx/knowl/pull/9
  'a tie of times is broken by a random id': {
    // The clock stays true, so code that pages by time and id is right only as long as an id counts as breaking the tie.
    isMissed: true,
    flags: '--coarse-clock',
    product: () => `import { randomUUID } from 'node:crypto'; import { createClient } from '@libsql/client';
      const db = createClient({ url: ':memory:' });
      await db.execute('create table visits (id text primary key, kind text, at text)');
      export const record = (kind) => db.execute({ sql: 'insert into visits values (?, ?, ?)', args: [randomUUID().replaceAll('-', '').slice(0, 16), kind, new Date().toISOString()] });
      export const visits = async () => (await db.execute('select * from visits order by at asc, id asc')).rows; // <-`,
    test: `import { record, visits } from './store.js';
      test('victim', async () => { await record('read'); busy(); await record('rate'); assert.equal((await visits())[0].kind, 'read'); });`,
  },
  // https://github.com/app-vitals/shipwright/pull/1660
  "three rows are sorted by Prisma's default of now()": {
    flags: '--coarse-clock',
    serve: servePostgres,
    packages: ['prisma@7', '@prisma/client@7', '@prisma/adapter-pg@7', 'pg@8'],
    models: 'model patch {\n id Int @id\n made DateTime @default(now())\n}',
    product: (host) => `import { PrismaClient } from '@prisma/client'; import { PrismaPg } from '@prisma/adapter-pg';
      export const db = new PrismaClient({ adapter: new PrismaPg({ host: '${host}', user: 'postgres' }) });
      export const list = (sort) => db.patch.findMany({ orderBy: { made: sort } }); // <-`,
    test: `import { db, list } from './store.js'; after(() => db.$disconnect());
      await db.$executeRawUnsafe('drop table if exists patch; create table patch (id int primary key, made timestamp(3) default current_timestamp)');
      test('victim', async () => {
        for (const id of [1, 2, 3]) { await db.patch.create({ data: { id } }); busy(); }
        assert.deepEqual((await list('desc')).map(({ id }) => id), [3, 2, 1]);
      });`,
  },
};

// @ordered: as they are written
test.each(Object.entries(REPORTS))('%s', async (_, { flags = '', serve, packages, models, isMissed, ...code }) => {
  const files = { 'store.js': code.product(await serve?.()), 'store.test.js': HEAD + code.test };
  const project = createProject(files, install(...(packages ?? (serve ? ON_SERVERS : ON_SQLITE))));
  if (models) generatePrismaClient(project, models);
  const report = project.report(`shuffle ${flags} -- node --test`);
  expect(report.problems).toEqual([]);
  expect(causesOf(report)).toEqual(isMissed ? {} : { [project.marks[0]]: ['victim'] });
  if (!isMissed) expect(project.run(report.findings[0].replay).status).toBe(1);
});
