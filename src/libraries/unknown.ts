// Packages that leave an order open, and have no description here. A clean result must not seem to cover them.
import { words } from './library.js';

export type LibraryKind = 'concurrency' | 'database';

export const UNKNOWN_LIBRARIES: Record<LibraryKind, readonly string[]> = {
  concurrency: words(
    'p-all p-filter p-props p-settle p-times p-throttle p-ratelimit fastq queue better-queue promise-queue promise-limit ' +
      'throat bottleneck neo-async async-sema tiny-async-pool es6-promise-pool @supercharge/promise-pool ' +
      'run-parallel run-parallel-limit q when piscina tinypool workerpool bull bullmq bee-queue',
  ),
  database: words(
    'mysql mariadb mssql tedious oracledb duckdb @duckdb/node-api pg-native pg-mem @sqlite.org/sqlite-wasm snowflake-sdk ' +
      '@clickhouse/client @google-cloud/bigquery @google-cloud/spanner @google-cloud/datastore @google-cloud/firestore ' +
      'firebase-admin @supabase/supabase-js @aws-sdk/client-dynamodb @aws-sdk/lib-dynamodb dynamoose electrodb @azure/cosmos ' +
      'cassandra-driver neo4j-driver gremlin arangojs couchbase nano pouchdb rxdb rethinkdb surrealdb edgedb gel fauna ' +
      'nedb @seald-io/nedb lokijs realm waterline @elastic/elasticsearch @opensearch-project/opensearch',
  ),
};
