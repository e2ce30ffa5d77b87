// A bag around a list whose order is partly chosen would let a bug in that part pass.
import { expect, test } from 'vitest';
import { createProject } from '../support/project.js';

const HEAD = `import assert from 'node:assert';\nimport { test } from 'node:test';\nconst o = { b: 2, a: 1 };\n`;
const suite = (bodies) => HEAD + bodies.map((body, n) => `test('case ${n}', () => { ${body} });`).join('\n');

const SHOWN_BY_THE_SOURCE = [
  `assert.deepEqual(['git', ...Object.keys(o)], ['git', 'b', 'a']);`,
  `assert.deepEqual(Object.keys(o).concat('end'), ['b', 'a', 'end']);`,
  `assert.deepEqual(Object.entries(o).flatMap(([key, value]) => [key, value]), ['b', 2, 'a', 1]);`,
  `const lines = []; for (const key in o) lines.push(key); lines.push('end'); assert.deepEqual(lines, ['b', 'a', 'end']);`,
  `assert.deepEqual(Object.keys({ a: 1, bb: 1 }).sort((x, y) => y.length - x.length), ['bb', 'a']);`,
  `const list = (isSorted) => (isSorted ? Object.keys(o).sort() : Object.keys(o)); assert.deepEqual(list(process.pid > 0), ['a', 'b']);`,
  `assert.equal(Object.entries(o).map((pair) => pair.join(' ')).join(' '), 'b 2 a 1');`,
  `const needs = { app: ['lib'], lib: [] }, built = [];
   function build(name) { if (built.includes(name)) return; needs[name].forEach(build); built.push(name); }
   for (const name of Object.keys(needs)) build(name);
   assert.deepEqual(built, ['lib', 'app']);`,
];

const SHOWN_BY_A_RUN = [
  `const flags = Object.keys(o).flatMap((key) => \`-e \${key}\`.split(' ')); assert.deepEqual(flags, ['-e', 'b', '-e', 'a']);`,
  `assert.deepEqual(structuredClone({ all: JSON.parse(JSON.stringify([0, ...Object.values(o)])) }).all, [0, 2, 1]);`,
  `assert.equal(Object.entries(o).map(([key, value]) => key + ',' + value).join(), 'b,2,a,1');`,
];

const isKept = { reason: expect.stringMatching(/^The code fixes some or all/) };

test('without tests, what the source shows to be chosen is kept', () => {
  const project = createProject({ 'a.test.js': suite(SHOWN_BY_THE_SOURCE) });
  expect(project.report('fix')).toMatchObject({ fixes: [], findings: SHOWN_BY_THE_SOURCE.map(() => isKept) });
});

test('a run shows what is chosen, and what only looks so, also behind an assertion that fails', () => {
  const free = `assert.deepEqual([...[].values(), ...Object.keys(o)], ['b', 'a']);`;
  const project = createProject({
    'a.test.js': suite([...SHOWN_BY_A_RUN, `assert.deepEqual(Object.keys(o), ['b', 'a']);\n${free}`]),
  });
  const { fixes, findings } = project.report('fix --runs 2 -- node --test');
  expect(findings).toMatchObject(SHOWN_BY_A_RUN.map(() => isKept));
  expect(fixes).toMatchObject([{ verified: true }, { verified: true }]);
  expect(project.read('a.test.js')).toContain(suite(SHOWN_BY_A_RUN).slice(HEAD.length));
});
