import { expect, test } from 'vitest';
import { fix } from '../../dist/index.js';
import { eslintMessages } from '../support/lint.js';
import { createProject } from '../support/project.js';

const HEAD = `import assert from 'node:assert/strict';\n`;
const withoutTests = (project, options = {}) => fix({ cwd: project.dir, verify: false, ...options });

test('a test stays as it is where code, names, titles or paired values say that its order is meant', async () => {
  const project = createProject({
    'lib.js': `export const plan = (needs) => {
        const done = new Set();
        const visit = (name) => { if (!done.has(name)) { needs[name].forEach(visit); done.add(name); } };
        Object.keys(needs).forEach(visit);
        return done;
      };
      export const sortNames = (ages) => Object.keys(ages);
      export const columns = (row) => Object.keys(row);
      export const params = (row) => Object.values(row);`,
    'a.test.js': `${HEAD}import { columns, params, plan, sortNames } from './lib.js';
      it('plans', () => assert.deepEqual([...plan({ app: ['lib'], lib: [] })], ['lib', 'app']));
      it('works', () => assert.deepEqual(sortNames({ ann: 3, bob: 1 }), ['ann', 'bob']));
      it('is FIFO', () => assert.deepEqual(Object.keys(jobs), ['mail', 'print']));
      it('inserts', () => {
        const row = { id: 1, name: 'x' };
        assert.deepEqual(columns(row), ['id', 'name']);
        assert.deepEqual(params(row), [1, 'x']);
      });`,
  });
  const { fixes, findings } = await withoutTests(project, { relaxPinned: true, strict: true });
  expect(fixes).toEqual([]);
  expect(findings.map(({ reason }) => reason)).toEqual([
    expect.stringMatching(/^A recursive walk adds each item .* \(lib.js:3:\d+\)\. .*@ordered/),
    expect.stringMatching(/^The name `sortNames` promises a sort, and the code has none .* Add the sort/),
    expect.stringMatching(/^The title "is FIFO"/),
    expect.stringMatching(/one bag of pairs/),
    expect.stringMatching(/one bag of pairs/),
  ]);
});

const PINNED = {
  'lib.js': `export const names = (o) => Object.keys(o);\nexport const sizes = (o) => Object.values(o);`,
  'a.test.js': `${HEAD}import { names, sizes } from './lib.js';
it('lists', () => assert.deepEqual(names({ b: 1, a: 2 }), ['b', 'a']));
it('picks', () => assert.equal(names({ b: 1, a: 2 })[0], 'b'));
it('measures', () => assert.deepEqual(sizes({ b: 1, a: 2 }), [1, 2]));`,
};
const linesOf = ({ fixes }) => fixes.map(({ line }) => line);

test('an origin that a test would still pin is left whole, unless a flag or a choice says otherwise', async () => {
  const project = createProject(PINNED);
  const byDefault = await withoutTests(project, { dryRun: true });
  expect(linesOf(byDefault)).toEqual([5]);
  expect(byDefault.findings[0].reason).toMatch(/^a.test.js:4 would still pin the order of lib.js:1:29/);
  expect(linesOf(await withoutTests(project, { dryRun: true, relaxPinned: true }))).toEqual([3, 5]);
  const choose = (...choices) => withoutTests(project, { dryRun: true, choices });
  expect(linesOf(await choose({ origin: 'lib.js:1', way: 'relax' }))).toEqual([3]);
  expect((await choose({ origin: 'lib.js:1', way: 'mark', reason: 'as given' })).diff).toContain(
    '+// @ordered: as given',
  );
  await expect(choose({ origin: 'lib.js:9', way: 'sort' })).rejects.toThrow('no finding has its origin at lib.js:9');
  await expect(choose({ origin: 'lib.js:1', way: 'sort' }, { origin: 'lib.js:1', way: 'relax' })).rejects.toThrow(
    'choose one',
  );
});

test('ESLint applies only the repairs that need no judgement', () => {
  const project = createProject({
    ...PINNED,
    'b.test.js': `${HEAD}import { readdirSync } from 'node:fs';\nimport { names } from './lib.js';
      const files = () => readdirSync('.');
      assert.deepEqual(Object.keys(o), ['b', 'a']);
      assert.deepEqual(files(), ['b', 'a']);
      assert.deepEqual(names(o), ['b', 'a']);
      assert.deepEqual(Object.keys(jobQueue), ['b', 'a']);`,
  });
  const offers = eslintMessages(project, 'b.test.js').map(({ fix, suggestions }) => [
    Boolean(fix),
    suggestions.some(({ desc }) => desc.includes('bag')),
  ]);
  expect(offers).toEqual([
    [true, true],
    [true, true],
    [false, true],
    [false, false],
  ]);
});

test('from a report, one cause is sorted with what that moves in the tests, and another is relaxed', () => {
  const project = createProject({
    'lib.js': `export function generate(fields) {
  let code = '';
  for (const name in fields) code += \`let \${name};\\n\`;
  return code;
}
export const tags = (set) => ({ all: [...set].map((tag) => ({ tag })) });
export const notify = (o, send) => Object.keys(o).forEach((key) => send(key, o[key]));
export const cells = (o) => Object.keys(o).map((key) => ({ text: \`\${key}!\` }));`,
    'a.test.js': `import { expect, test, vi } from 'vitest';
import { cells, generate, notify, tags } from './lib.js';
test('generates', () => {
  expect(generate({ z: 1, a: 1 })).toMatchSnapshot();
  expect(generate({ y: 1, b: 1 })).toMatchInlineSnapshot(\`
    "let y;
    let b;
    "
  \`);
  expect(generate({ x: 1, c: 1 })).toBe('let x;\\nlet c;\\n');
});
test('tags', () => {
  expect(tags(new Set(['q', 'p']))).toEqual({ all: [{ tag: 'q' }, { tag: 'p' }] });
});
test('notifies', () => {
  const send = vi.fn();
  notify({ b: 1, a: 2 }, send);
  expect(send).toHaveBeenNthCalledWith(1, 'b', 1);
  expect(send).toHaveBeenNthCalledWith(2, 'a', 2);
});
test('renders', () => {
  const row = cells({ b: 1, a: 2 });
  expect(row[0].text).toContain('b');
  expect(row[1].text).toContain('a');
});
`,
    '__snapshots__/a.test.js.snap':
      '// Vitest Snapshot v1, https://vitest.dev/guide/snapshot.html\n\nexports[`generates 1`] = `\n"let z;\nlet a;\n"\n`;\n',
  });
  project.write({ 'report.json': JSON.stringify(project.report('shuffle -- vitest run')) });
  const choices = '--sort lib.js:3 --sort lib.js:6 --relax lib.js:7 --relax lib.js:8';
  const { fixes, findings, summary } = project.report(`fix --from report.json ${choices} -- vitest run`);
  expect([fixes.map(({ verified }) => verified), findings, summary.runs]).toEqual([[true, true, true, true], [], 3]);
  expect(project.read('__snapshots__/a.test.js.snap')).toContain('"let a;\nlet z;\n"');
  for (const text of [
    `"let b;\n    let y;`,
    `toBe('let c;\\nlet x;\\n')`,
    `[{ tag: 'p' }, { tag: 'q' }]`,
    `expect(send.mock.calls).toEqual(bag(['b', 1], ['a', 2]));`,
    `assertInAnyOrder(row, [\n    (item) => expect(item.text).toContain('b'),\n    (item) => expect(item.text).toContain('a'),\n  ]);`,
  ])
    expect(project.read('a.test.js')).toContain(text);
  expect(project.run(`orderproof fix --from report.json --sort lib.js:3`).stderr).toContain(
    'has changed since the report',
  );
});
