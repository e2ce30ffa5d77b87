import { expect, test } from 'vitest';
import { expectMarkedFindings } from '../support/lint.js';
import { at, createProject } from '../support/project.js';

const logs = (title, body, expected = 'all') =>
  `test('${title}', async () => { const log = (seen = []); ${body}; assert.deepEqual(log, ${expected}); });`;
const racing = (...args) => `${logs(...args)} // <-`;

test('promises that are awaited later, and requests to a server, change places', () => {
  const project = createProject({
    'a.test.js': [
      `import assert from 'node:assert/strict'; import { after, test } from 'node:test';
      import http from 'node:http'; import { once } from 'node:events';
      const io = (value) => new Promise((done) => setImmediate(done, value));
      const record = async (name) => void seen.push(await io(name));
      const all = ['a', 'b'];
      let seen, parked = [];
      const server = http.createServer(({ url }, response) => {
        seen.push(url.at(-1));
        if (!url.includes('both')) response.end(url.at(-1));
        else if (parked.push(response) === 2) for (const one of parked.splice(0)) one.end();
      });
      await once(server.listen(0, '127.0.0.1'), 'listening');
      after(() => server.close().closeAllConnections());
      const base = 'http://127.0.0.1:' + server.address().port + '/';
      const get = (x, agent = false) => new Promise((done, fail) => http.get(base + x, { agent }, (got) => got.resume().on('end', done)).on('error', fail));`,
      racing('variables', `const a = record('a'); const b = record('b'); await a; await b`),
      racing('joined variables', `const a = record('a'), b = record('b'); await Promise.all([a, b])`),
      racing('list', 'const jobs = all.map((x) => record(x)); for (const job of jobs) await job'),
      racing('pushed', 'const jobs = []; for (const x of all) jobs.push(record(x)); for await (const job of jobs);'),
      racing('node:http', 'await Promise.all(all.map((x) => get(x)))'),
      racing('fetch', 'await Promise.all(all.map((x) => fetch(base + x)))'),
      logs('awaited between', `const a = record('a'); await a; const b = record('b'); await b`),
      logs('results', `const a = io('a'); const b = io('b'); log.push(await a, await b)`),
      logs('requests in turn', 'for (const x of all) await fetch(base + x)'),
      logs(
        'one socket',
        'const agent = new http.Agent({ maxSockets: 1 }); await Promise.all(all.map((x) => get(x, agent)))',
      ),
      logs(
        'answers',
        'seen = []; log.push(...(await Promise.all(all.map(async (x) => (await fetch(base + x)).text()))))',
      ),
      logs('overlap', `await Promise.all(all.map((x) => get('both/' + x))); log.sort()`),
      logs(
        'stub',
        'const real = fetch; globalThis.fetch = async (x) => log.push(x); await Promise.all(all.map((x) => fetch(x))); globalThis.fetch = real',
      ),
    ].join('\n'),
  });
  const report = project.report('shuffle -- node --test');
  expect(report.problems).toEqual([]);
  expect(report.findings.map(({ origin }) => at(origin)).sort()).toEqual(project.marks.toSorted());
  expect(report.findings.map(({ tests }) => tests.length)).toEqual(project.marks.map(() => 1));
});

test('the linter knows pools, and is quiet where the limit may be one', async () => {
  const job = 'async (x) => { await save(x); log.push(x); }';
  const task = 'async () => { await save(x); log.push(x); }';
  const forms = [
    (n) => `await pMap(all, ${job}, { concurrency: ${n} })`,
    (n) => `const job = ${job}; await pMap(all, job, { concurrency: ${n} })`,
    (n) => `const run = pLimit(${n}); await Promise.all(all.map((x) => run(${task})))`,
    (n) => `const run = pLimit(${n}); await run.map(all, ${job})`,
    (n) => `const q = new PQueue({ concurrency: ${n} }); for (const x of all) q.add(${task}); await q.onIdle()`,
    (n) => `await async.eachLimit(all, ${n}, ${job})`,
    (n) => `await mapLimit(all, ${n}, (x, done) => stat(x, () => { log.push(x); done(); }))`,
    (n) => `await Bluebird.map(all, (x) => save(x).then(() => log.push(x)), { concurrency: ${n} })`,
    (n) => `await Bluebird.resolve(all).map(${job}, { concurrency: ${n} })`,
  ];
  const expected = `['a', 'b']`;
  const check = (body) => logs('saves', body, expected).replace('(seen = [])', '[]');
  await expectMarkedFindings(
    [
      `import assert from 'node:assert/strict'; import { test } from 'node:test'; import { stat } from 'node:fs';
      import pMap from 'p-map'; import pLimit from 'p-limit'; import PQueue from 'p-queue'; import async from 'async';
      import mapLimit from 'async/mapLimit'; import Bluebird from 'bluebird'; import { all, save, width } from 'app';`,
      ...forms.flatMap((form) => [`${check(form(4))} // <-`, check(form(1)), check(form('width'))]),
      `${check(`await pMap(all, ${job})`)} // <-`,
      `${check(`const job = ${job}; const a = job('a'); const b = job('b'); await a; await b`)} // <-`,
      check(`const job = ${job}; const a = job('a'); await a; const b = job('b'); await b`),
      check(`const job = ${job}; const a = job('a'); const b = save('b'); await a; await b`),
      check(`const q = new PQueue(); for (const x of all) await q.add(${task})`),
      check(`const q = async.queue(${job}); q.push(all); await q.drain()`),
      check(`await async.eachSeries(all, ${job})`),
      check('await pMap(all, async (x) => { log.push(x); await save(x); })'),
      check('log.push(...(await pMap(all, save)))'),
    ].join('\n'),
  );
});

test('the summary names a library that the tests load and we do not know', () => {
  const project = createProject({
    'node_modules/fastq/index.js': '',
    'node_modules/mssql/index.js': '',
    'unused.js': `import 'node:fs'; import all from 'p-all';`,
    'a.test.js': `import { test } from 'node:test';\nimport queue from 'fastq';\nimport sql from 'mssql';\ntest('runs', () => {});`,
  });
  const { status, stdout } = project.run('orderproof shuffle --format json=out.json -- node --test');
  expect(JSON.parse(project.read('out.json')).summary.unknownLibraries).toEqual([
    { name: 'fastq', kind: 'concurrency', file: 'a.test.js' },
    { name: 'mssql', kind: 'database', file: 'a.test.js' },
  ]);
  expect([status, stdout]).toEqual([0, expect.stringMatching(/a\.test\.js uses fastq.*unorderedSources/s)]);
});

test('concurrent work that waits for no I/O was reached all the same', () => {
  const project = createProject({
    'a.test.js': `import assert from 'node:assert/strict'; import { test } from 'node:test';
      const save = async (x) => x;
      test('logs', async () => {
        const log = [];
        await Promise.all(['a', 'b'].map(async (x) => { await save(x); log.push(x); }));
        assert.deepEqual(log, ['a', 'b']);
      });`,
  });
  expect(project.report('check -- node --test').findings.map(({ status }) => status)).toEqual(['unconfirmed']);
});
