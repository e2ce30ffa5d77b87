// Public reports of flaky order, retold in code of our own.
import { expect, test } from 'vitest';
import { causesOf, createProject } from '../support/project.js';
import { install } from './install.js';

const REPORTS = {
  // https://github.com/ipfs/js-ipfs/pull/3680
  'a server is expected to get requests in their written order': {
    args: '-- mocha',
    victims: ['pins > asks for each block'],
    files: {
      'client.js': `export const pinAll = (base, ids) =>
        Promise.all(ids.map(async (id) => (await fetch(base + '/pin', { method: 'POST', body: id })).status)); // <-`,
      'test/pins.js': `import assert from 'node:assert'; import { createServer } from 'node:http'; import { pinAll } from '../client.js';
        describe('pins', () => {
          const bodies = [];
          const server = createServer(async (request, response) => { bodies.push((await request.toArray()).join('')); response.end(); });
          before((done) => server.listen(0, '127.0.0.1', done));
          after(() => server.close().closeAllConnections());
          it('asks for each block', async () => {
            await pinAll('http://127.0.0.1:' + server.address().port, ['one', 'two']);
            assert.deepEqual(bodies.splice(0), ['one', 'two']);
          });
        });`,
    },
  },
  // https://github.com/trayio/mock-inspect/issues/66
  'one-time mocks of one address answer concurrent requests': {
    args: '-- vitest run',
    victims: ['prices each item'],
    files: {
      'prices.js': `const price = (item) => fetch('http://127.0.0.1:4599/price', { method: 'POST', body: item }).then((got) => got.json());
        export const prices = () => Promise.all([price('tea'), price('jam')]); // <-`,
      'prices.test.js': `import { expect, test } from 'vitest'; import { http, HttpResponse } from 'msw'; import { setupServer } from 'msw/node';
        import { prices } from './prices.js';
        test('prices each item', async ({ onTestFinished }) => {
          const once = (amount) => http.post('http://127.0.0.1:4599/price', () => HttpResponse.json(amount), { once: true });
          const server = setupServer(once(3), once(5));
          server.listen({ onUnhandledRequest: 'error' });
          onTestFinished(() => server.close());
          expect(await prices()).toEqual([3, 5]);
        });`,
    },
  },
  // https://github.com/adobe/spacecat-api-service/issues/2932
  "another file's sinon.restore() takes stubs out of the default sandbox": {
    args: '--tests -- mocha',
    victims: ['log > warns of a gap', 'log > warns of a tie'],
    files: {
      'test/log.js': `import assert from 'node:assert'; import sinon from 'sinon';
        const warn = sinon.stub();
        describe('log', () => {
          beforeEach(() => sinon.resetHistory());
          it('warns of a gap', () => { warn('gap'); assert.equal(warn.callCount, 1); });
          it('warns of a tie', () => { warn('tie'); assert.equal(warn.callCount, 1); });
        });`,
      'test/rows.js': `import sinon from 'sinon';
        describe('rows', () => {
          afterEach(() => sinon.restore()); // <-
          it('maps them', () => {});
        });`,
    },
  },
  // https://github.com/garrytan/gstack/pull/2481
  'a variable is saved before each test, and restored only after all': {
    args: '--tests -- mocha',
    victims: ['detect > finds no engine'],
    files: {
      'test/detect.js': `import assert from 'node:assert';
        describe('detect', () => it('finds no engine', () => assert.notEqual(process.env.APP_HOME, '/fixture')));`,
      'test/memory.js': `describe('memory', () => {
          let saved;
          beforeEach(() => { saved = process.env.APP_HOME ?? ''; process.env.APP_HOME = '/fixture'; }); // <-
          after(() => { process.env.APP_HOME = saved; });
          it('reads', () => {});
          it('writes', () => {});
        });`,
    },
  },
  // https://github.com/vitest-dev/vitest/issues/9499
  'without isolation, a module that another file has loaded escapes a mock': {
    args: '--tests -- vitest run --no-isolate --no-file-parallelism',
    victims: ['greets the mocked user'],
    files: {
      'user.js': `export const user = () => 'real';`,
      'greet.js': `import { user } from './user.js'; export const greet = () => 'hi ' + user();`,
      'mocked.test.js': `import { expect, test, vi } from 'vitest'; import { greet } from './greet.js';
        vi.mock('./user.js', () => ({ user: () => 'mock' }));
        test('greets the mocked user', () => expect(greet()).toBe('hi mock'));`,
      'plain.test.js': `import { expect, test } from 'vitest'; import { greet } from './greet.js'; // <-
        test('greets', () => expect(greet()).toMatch(/^hi/));`,
    },
  },
};

// @ordered: as they are written
test.each(Object.entries(REPORTS))('%s', (_, { args, victims, files }) => {
  const project = createProject(files, install('mocha@11', 'sinon@21', 'vitest@4', 'vite@7', 'msw@2'));
  const report = project.report(`shuffle ${args}`);
  expect(report.problems).toEqual([]);
  expect(causesOf(report)).toEqual({ [project.marks[0]]: victims });
  expect(project.run(report.findings[0].replay).status).toBe(1);
});
