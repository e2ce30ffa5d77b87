import { betterSqlite3 } from './better-sqlite3.js';
import { drizzle } from './drizzle.js';
import { knex } from './knex.js';
import { kysely } from './kysely.js';
import { libsql } from './libsql.js';
import { mikroOrm } from './mikro-orm.js';
import { mongodb } from './mongodb.js';
import { mongoose } from './mongoose.js';
import { mysql2 } from './mysql2.js';
import { nodeSqlite } from './node-sqlite.js';
import { otherSql } from './other-sql.js';
import { objection } from './objection.js';
import { pgPromise } from './pg-promise.js';
import { pg } from './pg.js';
import { pglite } from './pglite.js';
import { planetscale } from './planetscale.js';
import { postgres } from './postgres.js';
import { prisma } from './prisma.js';
import { redis } from './redis.js';
import { sequelize } from './sequelize.js';
import { sqlJs } from './sql-js.js';
import { sqlite3 } from './sqlite3.js';
import { typeorm } from './typeorm.js';
import type { Database } from './database.js';

export const DATABASES: readonly Database[] = [
  pg,
  pgPromise,
  postgres,
  pglite,
  mysql2,
  planetscale,
  betterSqlite3,
  nodeSqlite,
  sqlite3,
  sqlJs,
  libsql,
  otherSql,
  knex,
  objection,
  kysely,
  drizzle,
  prisma,
  sequelize,
  typeorm,
  mikroOrm,
  mongodb,
  mongoose,
  redis,
];
