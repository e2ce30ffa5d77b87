import { describe, test } from 'vitest';
import { expectByPreset } from '../support/lint.js';

describe('orders that reach a reader', () => {
  test('a directory that is read entry by entry', () =>
    expectByPreset({
      'a.js': `
        import { opendirSync, promises, writeFileSync } from 'node:fs';
        export function migrations(path) {
          const names = [];
          const dir = opendirSync(path);
          let entry;
          while ((entry = dir.readSync()) !== null) names.push(entry.name);
          return names; // strict
        }
        async function index(path, stream) {
          const dir = await promises.opendir(path);
          let text = '';
          let body = '';
          let part;
          while ((part = await dir.read())) text += part.name;
          while ((part = stream.read())) body += part;
          writeFileSync('index', text); // <-
          writeFileSync('body', body);
        }`,
    }));

  test("an archive that another file's helper adds to as each read finishes", () =>
    expectByPreset({
      'archive.js': `export const addFile = (archive, file, stats) => archive.file(file, { stats });`,
      'a.js': `
        import { addFile } from './archive.js';
        async function pack(files) {
          const archive = open();
          await Promise.all(files.map((file) => packOne(file, archive)));
        }
        async function packOne(file, archive) {
          const stats = await stat(file);
          addFile(archive, file, stats); // strict
        }`,
    }));

  test('lists in messages and reports', () =>
    expectByPreset({
      'a.js': `
        function refuse(rest) {
          const names = new Intl.ListFormat('en').format(Object.keys(rest));
          throw new Error(dedent\`Unknown: \${names}\`); // strict
        }
        function report(sizes) {
          for (const [name, size] of Object.entries(sizes)) {
            if (size > 0) console.log(name, size); // strict
          }
          for (const name of Object.keys(sizes)) {
            console.log('removing', name);
            remove(name);
          }
        }
        async function time(jobs) {
          const spent = {};
          await Promise.all(jobs.map(async (job) => { spent[job.name] = await job.run(); }));
          logger.debug({ spent }); // strict
        }
        function explain(module, users) {
          module.onReport(() => Object.keys(users).join(', ')); // strict
        }`,
    }));

  test('texts and archives that are written piece by piece', () =>
    expectByPreset({
      'a.js': `
        import { addFile } from 'some-archiver';
        function declare(code, fields) {
          for (const name of Object.keys(fields)) code.line(name); // strict
          for (const name of Object.keys(fields).sort()) code.line(name);
        }
        async function zip(archive, files) {
          await Promise.all(files.map((file) => addOne(archive, file)));
        }
        async function addOne(archive, file) {
          addFile(archive, file, await stat(file)); // strict
        }
        const zipApart = (files) => Promise.all(files.map((file) => { const own = start(); return addAlone(own, file); }));
        async function addAlone(archive, file) {
          addFile(archive, file, await stat(file));
        }`,
    }));

  test('JSON with an indent is stored as text, unless it explains a fault', () =>
    expectByPreset({
      'a.js': `
        function save(config, reply) {
          writeIfChanged('config.json', JSON.stringify(config, null, 2)); // strict
          post('/config', JSON.stringify(config));
          throw new Error(JSON.stringify(reply, null, 2));
        }`,
    }));

  test('an aggregate in SQL, and a model that is reached through an object', () =>
    expectByPreset({
      'package.json': '{ "dependencies": { "sequelize": "^6.0.0" } }',
      'a.js': `
        const open = literal('(SELECT group_concat(name) FROM authors)'); // strict
        const sorted = literal('(SELECT group_concat(name ORDER BY name) FROM authors)');
        const sortedFirst = literal('(SELECT group_concat(name) FROM ' + '(SELECT name FROM authors ORDER BY name))');
        const advice = 'use group_concat() here';`,
      'a.test.js': `
        test('snapshots', async () => {
          expect((await app.db.models.Snapshot.findAll())[1]).toBe(2); // <-
          expect((await this.bookModel.findAll())[1]).toBe(2); // <-
          expect((await app.wrapper.findAll())[1]).toBe(2);
        });`,
    }));

  test('a function that returns JSON glued to a name makes a key', () =>
    expectByPreset({
      'a.js': `
        function fieldOf(name, args) {
          return args ? \`\${name}(\${JSON.stringify(args)})\` : name; // strict
        }
        const sentence = (name, args) => \`\${name} was given \${JSON.stringify(args)}\`;`,
    }));

  test('a coroutine gets what it yields', () =>
    expectByPreset({
      'package.json': '{ "dependencies": { "knex": "^3.0.0" } }',
      'a.test.js': `
        import { readdir } from 'node:fs/promises';
        test('lists', co.wrap(function* () {
          expect(yield readdir('out')).toEqual(['a', 'b']); // <-
          expect(yield knex('users').select('name')).toEqual([{ name: 'a' }, { name: 'b' }]); // <-
          expect(yield knex('users').select('name').orderBy('name')).toEqual([{ name: 'a' }, { name: 'b' }]);
        }));`,
    }));

  test('a limit or an offset with no ordering leaves open which rows come', () =>
    expectByPreset({
      'package.json': '{ "dependencies": { "sequelize": "^6.0.0", "knex": "^3.0.0" } }',
      'a.js': `
        export async function pages(limit, offset) {
          use(await knex('labels').limit(limit)); // strict
          use(await knex('labels').orderBy('id').limit(limit));
          use(await knex('labels').limit(1));
          use(await knex('labels'));
          use(await pool.query('SELECT * FROM labels LIMIT 20 OFFSET $1', [offset])); // strict
          use(await Order.findAndCountAll({ limit, offset })); // strict
          use(await Order.findAndCountAll({ limit, offset, order: ['id'] }));
          use((await Order.findAndCountAll()).rows[1]); // <-
        }`,
    }));
});
