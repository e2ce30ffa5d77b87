import { expect, test } from 'vitest';
import { causesOf, createProject } from '../support/project.js';

const HEAD = `import assert from 'node:assert/strict'; import { test } from 'node:test';\n`;

test('rows from a real database are shuffled, and blamed on the line that wrote the query', () => {
  const project = createProject({
    'a.test.js': `${HEAD}import { PGlite } from '@electric-sql/pglite';
      const db = new PGlite();
      await db.exec("create table u (id int, at int); insert into u values (1, 5), (2, 5)");
      const ids = async (text) => (await db.query(text)).rows.map(({ id }) => id);
      test('nested', async () => assert.deepEqual({ users: await ids('select id from u') }, { users: [1, 2] })); // <-
      test('ordered', async () => assert.deepEqual(await ids('select id from u order by id desc'), [2, 1]));
      test('returning', async () => assert.deepEqual(await ids('update u set at = 6 returning id'), [1, 2])); // <-
      test('inserted', async () => assert.deepEqual(await ids('insert into u select n from unnest(array[3, 4]) n returning id'), [3, 4]));
      test('unread', async () => assert.deepEqual(await ids('select id from rows from (generate_series(1, 2)) s (id)'), [1, 2])); // <-
      const LATER = 'select id from u where id > 2';
      test('accepted', async () => assert.deepEqual(await ids(LATER), [3, 4]));
      test('mocked', async (t) => {
        t.mock.method(db, 'query', async () => ({ rows: [{ id: 8 }, { id: 9 }] }));
        assert.deepEqual(await ids('select id  from u'), [8, 9]);
      });
      test('closes', () => db.close());`,
    // As a release wrote it that blamed `db.query(text)` for SQL in a constant.
    'orderproof-baseline.jsonl': `{"orderproofBaseline":1}
      {"file":"a.test.js","rule":"cause","fingerprint":"55d56028bb0d:234660","risk":"unspecified","testFile":"a.test.js","test":"accepted"}`,
  });
  const report = project.report('shuffle --runs 2 -- node --test');
  expect(causesOf(report)).toEqual({ [project.marks[0]]: ['nested'], [project.marks[1]]: ['returning'] });
  expect(report.baseline).toMatchObject({ accepted: 1, stale: [] });
  expect(report.summary.unreadQueries.map(({ file, line }) => `${file}:${line}`)).toEqual([project.marks[2]]);
  expect(report.findings[0]).toMatchObject({
    risk: 'unspecified',
    message: expect.stringMatching(/bag\(\).*ORDER BY/),
  });
});

const WORK = `${HEAD}const io = (value) => new Promise((done) => setImmediate(done, value));
  const sleep = (ms) => new Promise((done) => setTimeout(done, ms));
  async function record(log, name) { log.push(await io(name)); }
  const both = ['a', 'b'];\n`;

test('concurrent branches finish in another order, however they were started', () => {
  const project = createProject({
    'a.test.js': `${WORK}
      test('helper', async () => { const log = []; await Promise.all(both.map((name) => record(log, name))); assert.deepEqual(log, both); }); // <-
      test('written', async () => { const log = []; await Promise.allSettled([record(log, 'a'), record(log, 'b')]); assert.deepEqual(log, both); }); // <-
      test('then', async () => { const log = []; await Promise.all(both.map((name) => io(name).then(() => log.push(name)))); assert.deepEqual(log, both); }); // <-
      test('forEach', async () => { const log = []; both.forEach(async (name) => { await sleep(1); log.push(name); }); await sleep(250); assert.deepEqual(log, both); }); // <-
      test('pushed', async () => {
        const log = [], jobs = [];
        for (const name of both) jobs.push(record(log, name));
        await Promise.all(jobs); // <-
        assert.deepEqual(log, both);
      });`,
  });
  const report = project.report('check -- node --test');
  expect(causesOf(report)).toEqual(
    Object.fromEntries(['helper', 'written', 'then', 'forEach', 'pushed'].map((name, n) => [project.marks[n], [name]])),
  );
  expect(report.findings.map(({ risk, status }) => `${risk} ${status}`)).toEqual(
    Array(5).fill('unspecified confirmed'),
  );
});

test('only orders that slower I/O could give are produced', () => {
  const check = (title, body, expected = 'both') =>
    `test('${title}', async (t) => { const log = []; ${body}; assert.deepEqual(log, ${expected}); });`;
  const report = createProject({
    'a.test.js': [
      WORK,
      check('results', 'log.push(...(await Promise.all(both.map(io))))'),
      check('starts', 'await Promise.all(both.map(async (name) => { log.push(name); await io(); }))'),
      check('sequential', 'for (const name of both) await record(log, name)'),
      // The shortest starts first: on a busy machine, plain Node too may fire a longer timer that was set earlier.
      check(
        'timers',
        'await Promise.all([4, 8, 12].map(async (ms) => { await sleep(ms); log.push(ms); }))',
        '[4, 8, 12]',
      ),
      check(
        'microtasks',
        `await Promise.all(both.map(async (name) => { await null; if (name === 'a') await null; log.unshift(name); }))`,
      ),
      check(
        'lock',
        'let last; await Promise.all(both.map((name) => (last = Promise.resolve(last).then(() => record(log, name)))))',
      ),
      check(
        'lock around I/O',
        'let last; await Promise.all(both.map((name) => (last = (async (turn) => { await Promise.all([io(), turn]); log.push(name); })(last))))',
      ),
      check(
        'by hand',
        'const go = []; const all = Promise.all(both.map(async (name) => { await new Promise((done) => go.push(done)); log.push(name); })); go[0](); await io(); go[1](); await all',
      ),
      check(
        'fake timers',
        't.mock.timers.enable(); const all = Promise.all(both.map(async (name) => { await sleep(5); log.push(name); })); t.mock.timers.tick(5); await all',
      ),
      check(
        'failures',
        `await assert.rejects(Promise.all(both.map(async () => { await io(); throw new Error('no'); })), /no/)`,
        '[]',
      ),
    ].join('\n'),
  }).report('shuffle --runs 6 -- node --test');
  expect(report).toMatchObject({ findings: [], problems: [], summary: { tests: 10 } });
  expect(report.summary.sitesShuffled).toBeGreaterThan(2);
});
