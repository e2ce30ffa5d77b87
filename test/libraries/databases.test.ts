import { expect, test } from 'vitest';
import { expectMarkedFindings } from '../support/lint.js';
import { causesOf, createProject } from '../support/project.js';

const manifest = (names) =>
  JSON.stringify({ dependencies: Object.fromEntries(names.split(' ').map((name) => [name, '1.0.0'])) });
const EVERY = 'pg knex kysely drizzle-orm @prisma/client sequelize mongodb ioredis cheerio';

/** Each line that starts with `?` becomes an assertion on the order of that expression. */
const asserting = (source) =>
  source.replace(/^\s*\? (.*?)( \/\/ <-)?$/gm, (_, code, mark = '') => `expect(${code}).toEqual([1, 2]);${mark}`);
const check = (dependencies, source, files = {}) =>
  expectMarkedFindings({ 'package.json': manifest(dependencies), 'a.test.ts': asserting(source), ...files });

const HANDED_IN = `
  ? await client.user.findMany() // <-
  ? await db.query.users.findMany() // <-
  ? await db.select().from(users) // <-
  ? await db('u').select('id') // <-
  ? await db.selectFrom('u').selectAll().execute() // <-
  ? await User.findAll() // <-
  ? await users.find({}).toArray() // <-
  ? await cache.sMembers('s') // <-
  ? await cache.keys('user:*') // <-`;

test('a handle of unknown origin counts by its shape where the package depends on the library', () =>
  check(EVERY, HANDED_IN));

test('TypeORM leaves the order open unless it is given one', () =>
  check(
    'typeorm',
    `? await userRepository.find() // <-
     ? await source.getRepository(User).findBy({ age }) // <-
     ? await repo.createQueryBuilder('u').where('u.age > 1').getMany() // <-
     ? await userRepository.find({ order: { id: 'ASC' } })
     ? await userRepository.find(options)
     ? await repo.createQueryBuilder('u').addOrderBy('u.id').getMany()
     ? await builder.getMany()
     ? repo.find((one) => one.isOpen)
     ? await wrapper.find()`,
  ));

test('and nowhere else', () => check('react', HANDED_IN.replaceAll(' // <-', '')));

test('SQL, or the name of the library, is evidence in itself', () =>
  check(
    'react',
    `? (await store.query('select * from u')).rows // <-
     ? (await store.execute('select * from u'))[0] // <-
     ? db.prepare('select * from (select * from u order by id) -- order by').all() // <-
     ? (await store.query(\`select * from u \${rest}\`)).rows
     ? await store.query('{ users { id } }')
     ? await prisma.user.findMany() // <-
     ? await prisma.user.findMany({ orderBy: { id: 'asc' } })
     ? await prisma.user.findMany({ take: 2 })
     ? await prisma.user.findMany(options)
     ? await prisma.user.findMany({ ...options })
     ? await redis.keys(pattern) // <-
     use((await pool.query('select * from u where id = $1')).rows[0], (await pool.query('select max(id) from u')).rows[0]);`,
  ));

test('a handle is followed through imports, types, classes and containers', () =>
  check(
    'react',
    `import type { Collection } from 'mongodb'; import type * as K from 'knex'; import { Model } from 'sequelize';
     import { EventEmitter } from 'node:events'; import { Test } from '@nestjs/testing';
     import { shops, connect, Service } from './db.js';
     ? await shops.find().toArray() // <-
     ? await (await connect()).keys(pattern) // <-
     ? await new Service().user.findMany() // <-
     ? await (await Test.createTestingModule({}).compile()).get(Source).query('select a from b') // <-
     class book extends Model {}
     ? await book.findAll() // <-
     class Store extends EventEmitter {
       constructor(private users: Collection, private db: K.Knex, link) { super(); this.link = link; }
       async check() {
         ? await this.users.find(filter).toArray() // <-
         ? await this.db('u').where('a', 1) // <-
         ? await this.link.query('select a from b') // <-
       }
     }`,
    {
      'db.ts': `import { MongoClient } from 'mongodb'; import { PrismaClient } from '@prisma/client';
        const { createClient } = require('redis');
        export const shops = new MongoClient(url).db().collection('shops');
        export const connect = async () => createClient().connect();
        export class Service extends PrismaClient {}`,
    },
  ));

test('lookalikes stay quiet in a package that depends on the real ones too', () =>
  check(
    EVERY,
    `import { load, type Cheerio } from 'cheerio'; import alasql from 'alasql'; import Enumerable from 'linq';
     import { mount } from '@vue/test-utils'; import { mockDeep } from 'jest-mock-extended'; import Cache from 'node-cache';
     import { Tree } from 'tree'; import { page } from './page.js';
     ? load(html)('ul').find({}).toArray()
     ? page().find(element).toArray()
     ? jQuery(list).find().toArray()
     ? handedIn.find('li').toArray()
     ? handedIn.find(selector).toArray()
     const typed = (list: Cheerio<Element>) => {
       ? list.find({}).toArray()
     };
     ? alasql.query('select a from b')
     ? alasql.prepare('select a from b').all()
     ? await Enumerable.from(list).select(pick)
     ? mount(Menu).findAll('li')
     ? await Tree.findAll()
     ? await Wrapper.findAll('li')
     ? await repository.findMany()
     ? await new Cache().keys('user:*')
     ? await storage.keys(prefix)
     ? await stream.scan(add)
     const prisma = mockDeep();
     ? await prisma.user.findMany()
     const own = { query: (sql) => ({ rows: [1, 2], sql }), all: () => list, smembers: (key) => list, user: { findMany: () => list } };
     ? own.query('select a from b').rows
     ? own.all('select a from b')
     ? own.smembers('s')
     ? await own.user.findMany()
     const fake = { query: vi.fn() };
     ? await fake.query('select a from b')
     const wrapper = { query: (sql) => pool.query(sql) };
     ? (await wrapper.query('select a from b')).rows // <-`,
    { 'page.ts': `import * as cheerio from 'cheerio'; export const page = () => cheerio.load(html)('body');` },
  ));

test('MongoDB orders some queries itself', () =>
  check(
    'mongodb',
    `import { around } from './geo.js';
     const near = { $near: point }, options = { sort: { id: 1 } }, later = {};
     later.at = { $nearSphere: point };
     ? await u.find({ at: near }).toArray()
     ? await u.find({ $and: [{ at: { $nearSphere: point } }] }).limit(5).toArray()
     ? await u.find({ open: true, ...around(point) }).toArray()
     ? await u.find(later).toArray()
     ? await u.find({}, options).toArray()
     ? await u.find({}, unknown).toArray()
     ? await u.find().sort({ id: 1 }).toArray()
     ? await u.find().hint({ id: 1 }).toArray()
     ? await u.aggregate([{ $geoNear: {} }, { $match: {} }]).toArray()
     ? await u.aggregate([{ $group: { _id: '$a' } }, { $sort: { _id: 1 } }, { $limit: 2 }]).toArray()
     ? await u.aggregate([{ $match: {} }, ...stages]).toArray()
     ? await u.aggregate([{ $match: {} }]).sort({ id: 1 }).toArray()
     use((await u.aggregate([{ $group: { _id: null, n: { $sum: 1 } } }]).toArray())[0]);
     ? await u.aggregate([{ $sort: { a: 1 } }, { $group: { _id: '$a' } }]).toArray() // <-
     ? await u.find({ at: { $geoWithin: box } }, { projection: { id: 1 } }).toArray() // <-`,
    { 'geo.ts': `export const around = (point) => ({ at: { $near: point } });` },
  ));

test('an aggregate with no groups is one row', () =>
  check(
    EVERY,
    `const total = db.fn.countAll().as('n');
     use((await db.select().from('u').countDistinct('a'))[0], (await db('u').select().sumDistinct('a'))[0]);
     use((await db.avgDistinct('a').select().from('u'))[0], (await db.select({ n: countDistinct(u.a) }).from(u))[0]);
     use((await db.selectFrom('u').select((eb) => eb.fn.countAll().as('n')).execute())[0]);
     use((await db.selectFrom('u').select(({ fn }) => [fn.max('a').as('a'), fn.agg('f')]).execute())[0]);
     use((await db.selectFrom('u').select([total]).execute())[0], (await db.selectFrom('u').select(sql\`f()\`.as('n')).execute())[0]);
     use((await User.findAll({ attributes: [[fn('count', col('id')), 'n']] }))[0]);
     use((await db.selectFrom('u').select(['a', total]).groupBy('a').execute())[0]); // <-
     use((await db.selectFrom('u').select((eb) => eb.fn.countAll().over().as('n')).execute())[0]); // <-
     use((await db('u').select('a').countDistinct('b').groupBy('a'))[0]); // <-
     ? await db.select().from(u).orderBy(u.id)
     ? await db('u').where('a', 1).update({ a: 2 })`,
  ));

test('Redis lists keys in no order', async () => {
  const findings = await check(
    'ioredis',
    `import Redis from 'ioredis'; const io = new Redis();
     ? await io.keys(pattern) // <-
     ? (await io.scan(0))[1] // <-
     ? (await client.sScan('s', '0')).members // <-
     use((await io.scan(0))[0], (await io.keys('one'))[0]);
     ? await io.lrange('l', 0, -1)`,
  );
  expect(findings[0].message).toContain('Redis KEYS');
});

test('the shuffler leaves alone what only has the methods of a driver', () => {
  const report = createProject({
    'a.test.js': `import assert from 'node:assert/strict'; import { test } from 'node:test';
      const sql = 'select a from b', list = () => [1, 2];
      const own = { source: sql, all: list, toArray: list, keys: list, smembers: list, findMany: list, sendCommand() {},
        query: () => ({ rows: list(), fields: [] }), from: () => ({ toSQL: () => ({ sql }), execute: list }) };
      test('own', () => {
        const all = [own.all(), own.toArray(), own.keys('*'), own.smembers('s'), own.findMany(), own.query(sql).rows, own.from('b').execute()];
        for (const rows of all) assert.deepEqual(rows, [1, 2]);
      });`,
  }).report('shuffle --runs 2 -- node --test');
  expect(causesOf(report)).toEqual({});
  expect(report.summary.tests).toBe(1);
});
