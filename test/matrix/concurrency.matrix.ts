import { expect, test } from 'vitest';
import { at, createProject } from '../support/project.js';
import { install } from './install.js';

const PACKAGES = ['p-map@7', 'p-limit@6', 'p-queue@8', 'async@3', 'bluebird@3', 'nock@14', 'msw@2', 'supertest@7'];

const HEAD = `import assert from 'node:assert/strict'; import { after, test } from 'node:test';
  const io = (value) => new Promise((done) => setImmediate(done, value));
  const sleep = (ms) => new Promise((done) => setTimeout(done, ms));
  const all = ['a', 'b', 'c'];\n`;

/** A test that expects `log` to be filled in the written order. */
const logs = (title, body, expected = 'all') =>
  `test('${title}', async () => { const log = []; ${body}; assert.deepEqual(log, ${expected}); });`;
const racing = (...args) => `${logs(...args)} // <-`;

/** Each marked line breaks its own test, and no other line has a finding. */
function expectMarkedCauses(files) {
  const project = createProject(files, install(...PACKAGES));
  const report = project.report('check -- node --test');
  expect(report.problems).toEqual([]);
  expect(report.findings.map(({ origin }) => at(origin)).sort()).toEqual(project.marks.toSorted());
  expect(report.findings.map(({ tests }) => tests.length)).toEqual(project.marks.map(() => 1));
}

test('work in a pool ends in any order, unless the limit is one', () => {
  const job = 'async (x) => { await io(); log.push(x); }';
  const task = 'async () => { await io(); log.push(x); }';
  const callback = '(x, done) => setImmediate(() => { log.push(x); done(); })';
  const forms = {
    'p-map': (n) => `await pMap(all, ${job}, { concurrency: ${n} })`,
    'p-limit': (n) => `const run = pLimit(${n}); await Promise.all(all.map((x) => run(${task})))`,
    'p-queue': (n) =>
      `const q = new PQueue({ concurrency: ${n} }); for (const x of all) q.add(${task}); await q.onIdle()`,
    'joined p-queue': (n) =>
      `const q = new PQueue({ concurrency: ${n} }); await Promise.all(all.map((x) => q.add(${task})))`,
    addAll: (n) => `const q = new PQueue({ concurrency: ${n} }); await q.addAll(all.map((x) => ${task}))`,
    'passed pool': (n) =>
      `await ((queue) => { all.forEach((x) => queue.add(${task})); return queue.onIdle(); })(new PQueue({ concurrency: ${n} }))`,
    eachLimit: (n) => `await async.eachLimit(all, ${n}, ${job})`,
    callbacks: (n) => `await async.eachLimit(all, ${n}, ${callback})`,
    parallel: (n) =>
      `await async.parallelLimit(all.map((x) => (done) => setImmediate(() => { log.push(x); done(); })), ${n})`,
    queue: (n) => `const q = async.queue(${callback}, ${n}); q.push(all); await q.drain()`,
    Bluebird: (n) => `await Bluebird.map(all.slice(0, 2), ${job}, { concurrency: ${n} }); log.push('c')`,
    chain: (n) =>
      `await Bluebird.resolve(['a', 'b']).map((x) => Bluebird.delay(2).then(() => log.push(x)), { concurrency: ${n} }); log.push('c')`,
  };
  expectMarkedCauses({
    'a.test.js': [
      `${HEAD}import pMap from 'p-map'; import pLimit from 'p-limit'; import PQueue from 'p-queue';
      import async from 'async'; import Bluebird from 'bluebird'; import { stat } from 'node:fs';
      const one = Number(process.env.UNSET ?? 1);`,
      // @ordered: each test has a line of its own
      ...Object.entries(forms).flatMap(([name, form]) => [
        racing(name, form(2)),
        logs(`${name}, singly`, form(1)),
        logs(`${name}, singly at run time`, form('one')),
      ]),
      logs('results of p-map', 'log.push(...(await pMap(all, async (x) => await io(x))))'),
      logs(
        'results of async',
        `log.push(...(await async.map(all, (x, done) => stat('.', (error) => done(error, x)))))`,
      ),
      logs('results of Bluebird', 'log.push(...(await Bluebird.filter(all, async (x) => await io(x))))'),
      logs('starts', 'await pMap(all, async (x) => { log.push(x); await io(); }, { concurrency: 2 })'),
      logs('series', `await async.eachSeries(all, ${callback})`),
      logs('Bluebird in series', `await Bluebird.each(all, ${job})`),
      // To the linter every await may be I/O, so the push is hidden from it.
      logs(
        'no I/O, awaited',
        'await Promise.all(all.map(async (x) => { for (const _ of all) await Bluebird.resolve(); Reflect.apply([].push, log, [x]); }))',
      ),
      logs('no I/O', 'await Bluebird.map(all, (x) => Bluebird.resolve(x).then(() => log.push(x)))'),
      logs(
        'staggered timers',
        'await pMap([60, 200, 200, 200], async (ms, n) => { await sleep(ms); log.push(n); }, { concurrency: 2 })',
        '[0, 1, 2, 3]',
      ),
      logs(
        'handed in later',
        'const q = new PQueue(); for (const x of all) { q.add(async () => { await sleep(60); log.push(x); }); await sleep(10); } await q.onIdle()',
      ),
      logs(
        'one needs another',
        `let open; const gate = new Promise((done) => (open = done));
        await pMap(all, async (x) => { await Promise.all([io(), x === 'b' && gate]); if (x === 'a') open(); }); log.push(...all)`,
      ),
    ].join('\n'),
  });
});

test('requests reach a mock or an application in any order', () => {
  const clients = { fetch: 'fetch(base + x)', http: 'get(base + x)' };
  const twins = (setUp) =>
    // @ordered: each test has a line of its own
    Object.entries(clients).flatMap(([name, send]) => [
      racing(name, `${setUp}; await Promise.all(all.map((x) => ${send}))`),
      logs(`${name} in turn`, `${setUp}; for (const x of all) await ${send}`),
      logs(
        `${name} results`,
        `${setUp}; const got = await Promise.all(all.map((x) => ${send}.then(text))); log.splice(0, 3, ...got)`,
      ),
    ]);
  const head = `${HEAD}import http from 'node:http'; const base = 'http://127.0.0.1:4599/';
    const get = (url) => new Promise((done, fail) => http.get(url, done).on('error', fail));
    const text = async (response) => response.text?.() ?? (await response.toArray()).join('');`;
  expectMarkedCauses({
    'nock.test.js': [
      `${head} import nock from 'nock'; nock.disableNetConnect();`,
      ...twins(`nock(base).get(/./).times(3).reply(200, (path) => (log.push(path.at(-1)), path.at(-1)))`),
    ].join('\n'),
    'msw.test.js': [
      `${head} import * as msw from 'msw'; import { setupServer } from 'msw/node';
      const server = setupServer(); server.listen({ onUnhandledRequest: 'error' }); after(() => server.close());`,
      ...twins(`server.use(msw.http.get(base + ':x', ({ params: { x } }) => (log.push(x), new Response(x))))`),
    ].join('\n'),
    'supertest.test.js': [
      `${HEAD}import { createServer } from 'node:http'; import { once } from 'node:events'; import request from 'supertest';
      let seen; const server = createServer(({ url }, response) => { seen.push(url.at(-1)); response.end(); });
      await once(server.listen(0, '127.0.0.1'), 'listening'); after(() => server.close());`,
      racing('together', `seen = log; await Promise.all(all.map((x) => request(server).get('/' + x)))`),
      logs('in turn', `seen = log; for (const x of all) await request(server).get('/' + x)`),
    ].join('\n'),
  });
});
