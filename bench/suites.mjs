// Made-up test suites for bench/shuffle.mjs.
import { mkdirSync, mkdtempSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const RUNNERS = {
  Vitest: { command: ['vitest', 'run', '--globals'], head: '' },
  Jest: { command: ['jest'], head: '' },
  Mocha: { command: ['mocha', 'test'], head: '' },
  'node:test': { command: ['node', '--test'], head: `const { it } = require('node:test');` },
  tape: {
    command: ['tape', 'test/*.js'],
    head: `const it = (title, body) => require('tape')(title, (t) => (body(), t.pass(), t.end()));`,
  },
};

/** Work is counted in turns of a loop, some 0.2 million to a millisecond. `share` of the tests meet an order. */
export const SHAPES = {
  typical: { loadTurns: 28e6, testTurns: 1.6e6, share: 0.5, atLoad: false },
  'an order at load': { loadTurns: 28e6, testTurns: 1.6e6, share: 0.5, atLoad: true },
  'all in test bodies': { loadTurns: 0, testTurns: 5e6, share: 1, atLoad: false },
};

const TESTS_IN_A_FILE = 10;
const BROKEN_BY_A_CAUSE = 2;
const range = (length) => Array.from({ length }, (_, n) => n);

/** Each cause breaks two tests, and those lie in as many files as there are. */
export function writeSuite(runner, { loadTurns, testTurns, share, atLoad }, { tests = 240, causes = 0 } = {}) {
  const directory = mkdtempSync(join(tmpdir(), 'orderproof-bench-'));
  symlinkSync(fileURLToPath(new URL('../node_modules', import.meta.url)), join(directory, 'node_modules'), 'junction');
  mkdirSync(join(directory, 'test'));
  const write = (name, lines) => writeFileSync(join(directory, name), `${lines.join('\n')}\n`);
  write('package.json', ['{}']);
  write('lib.js', [
    // In Jest's sandbox each reading of a global costs many turns.
    'const { imul } = Math;',
    'exports.work = (turns) => { let x = 1; for (let i = 0; i < turns; i++) x = (imul(x, 48271) ^ (x >>> 7)) % 1000003; return x; };',
    'exports.total = (row) => Object.values(row).reduce((sum, n) => sum + n, 0);',
    'exports.size = (map) => [...map.keys()].length;',
    ...range(causes).map((n) => `exports.names${n} = (row) => Object.keys(row);`),
    atLoad ? 'exports.limit = exports.total({ low: 1, middle: 2, high: 3, top: 4 });' : '',
  ]);
  const spacing = Math.floor(tests / (causes * BROKEN_BY_A_CAUSE || 1));
  const testAt = (n) => {
    const cause = n % spacing === 0 && n / spacing < causes * BROKEN_BY_A_CAUSE ? (n / spacing) % causes : undefined;
    const meetsOrder = cause !== undefined || (n * share) % 1 === 0;
    return [
      `it('case ${n}', () => {`,
      `  assert.ok(Number.isInteger(lib.work(${testTurns})));`,
      `  const row = { id: 1, name: 2, mail: 3, key${n}: 4 };`,
      meetsOrder ? `  assert.equal(lib.total(row) + lib.size(new Map([['a', 1], ['b', 2], ['c', 3]])), 13);` : '',
      cause === undefined ? '' : `  assert.deepEqual(lib.names${cause}(row), ['id', 'name', 'mail', 'key${n}']);`,
      '});',
    ];
  };
  for (const file of range(tests / TESTS_IN_A_FILE)) {
    write(`test/part${file}.test.js`, [
      `const assert = require('node:assert'), lib = require('../lib.js');`,
      RUNNERS[runner].head,
      `lib.work(${loadTurns});`,
      ...range(TESTS_IN_A_FILE).flatMap((n) => testAt(file * TESTS_IN_A_FILE + n)),
    ]);
  }
  return directory;
}
