import { expect, test } from 'vitest';
import { causesOf, createProject } from './project.js';

const HEAD = `const assert = require('node:assert'), fs = require('node:fs');
  const once = globalThis.beforeAll ?? before, finally_ = globalThis.afterAll ?? after;\n`;
// Under seed 1, `by-key` leaves the first as written and swaps the second.
export const [KEPT, SWAPPED] = ['{ b: 1, a: 2 }', '{ a: 1, b: 2 }'];

export function shuffle(command, files, flags = '', parent = undefined) {
  const sources = Object.entries(files).map(([name, text]) => [name, name.endsWith('.test.js') ? HEAD + text : text]);
  const project = createProject({ 'package.json': '{}', ...Object.fromEntries(sources.sort()) }, parent);
  const report = project.report(`shuffle ${flags} -- ${command}`);
  const causes = Object.entries(causesOf(report)).map(([at, tests]) => [project.marks.indexOf(at), tests]);
  // By the number of each mark, and -1 for an innocent line.
  return { project, report, causes: Object.fromEntries(causes) };
}

/** What every release of a runner that repeats must do. `parent` gives the folder in which it is installed. */
export function testFewStarts(command, parent = () => undefined) {
  test('a clean suite takes one start, though each order is tried', () => {
    const { report } = shuffle(
      command,
      {
        'a.test.js': `const seen = new Set();
        describe('a', () => {
          let row;
          beforeEach(() => void (row = ${KEPT}));
          it('counts', () => void seen.add([Object.keys(row), Object.keys({ ...row })].join(' ')));
          describe('inner', () => { once(() => void Object.keys(${KEPT})); it('nothing', () => {}); });
        });
        finally_(() => assert.ok(seen.has('b,a b,a') && seen.has('a,b a,b') && seen.size === 3));`,
      },
      '',
      parent(),
    );
    expect(report).toMatchObject({ status: 0, problems: [], summary: { tests: 2, passes: 3, runs: 1 } });
  });

  test('any number of causes that all tests meet, under any of the orders, take a few starts', () => {
    const names = Array.from({ length: 12 }, (_, n) => `f${n}`);
    const { project, report, causes } = shuffle(
      command,
      {
        'lib.js': `${names.map((name, n) => `exports.${name} = () => Object.keys(${n % 2 ? KEPT : SWAPPED}); // <-\n`).join('')}`,
        'z.test.js': `const all = () => Object.values(require('./lib')).map((f) => f()); // @ordered: as exported
        ${names.map((name, n) => `it('${name}', () => assert.equal(all()[${n}][0], '${n % 2 ? 'b' : 'a'}'));`).join('\n')}
        const cells = (row) => Object.values(row); // <-
        it('rows', () => assert.deepEqual(cells({ x: 1, y: 2 }), cells({ x: 1, y: 2 })));`,
      },
      '',
      parent(),
    );
    expect(causes).toEqual({ ...names.map((name) => [name]), 12: ['rows'] });
    expect(report.problems).toEqual([]);
    expect(report.summary.runs).toBeLessThanOrEqual(3);
    for (const { replay } of [report.findings[1], report.findings[12]]) expect(project.run(replay).status).toBe(1);
  });
}
