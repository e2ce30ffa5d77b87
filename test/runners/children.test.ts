import { expect, test } from 'vitest';
import { causesOf, createProject } from '../support/project.js';

const KEYS = `Object.keys({ a: 1, b: 2 }).join()`;
const FILES = {
  'sync.mjs': `console.log(${KEYS}); // <-`,
  'async.cjs': `console.log(${KEYS}); // <-`,
  'thread.mjs': `import { parentPort } from 'node:worker_threads';\nparentPort.postMessage(${KEYS}); // <-`,
  'own.mjs': `import { parentPort } from 'node:worker_threads';\nparentPort.postMessage(${KEYS}); // <-`,
  'a.test.cjs': `const { equal } = require('node:assert');
    const { execFile, execSync } = require('node:child_process');
    const { once } = require('node:events');
    const { Worker } = require('node:worker_threads');
    const answer = async (...args) => (await once(new Worker(...args), 'message'))[0];
    it('shell', () => equal(String(execSync('node sync.mjs', { env: { PATH: process.env.PATH } })), 'a,b\\n'));
    it('options', async () => {
      const env = { ...process.env, NODE_OPTIONS: '--no-warnings' };
      equal((await require('node:util').promisify(execFile)(process.execPath, ['async.cjs'], { env })).stdout, 'a,b\\n');
    });
    it('thread', async () => equal(await answer('./thread.mjs'), 'a,b'));
    it('own', async () => equal(await answer('./own.mjs', { env: {}, execArgv: [] }), 'a,b'));`,
};

test('processes and threads that tests start are shuffled, whatever their environment, as part of that test', () => {
  const project = createProject(FILES);
  const report = project.report('shuffle --runs 2 -- mocha --timeout 60000 a.test.cjs');
  expect([report.problems, causesOf(report)]).toEqual([
    [],
    { 'sync.mjs:1': ['shell'], 'async.cjs:1': ['options'], 'thread.mjs:2': ['thread'], 'own.mjs:2': ['own'] },
  ]);
  const { replay } = report.findings.find(({ origin }) => origin.file === 'thread.mjs');
  expect([replay, project.run(replay).status]).toEqual([expect.stringContaining('--in-test'), 1]);
});
