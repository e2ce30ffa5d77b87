import { spawnSync } from 'node:child_process';
import { resolve } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { describe, expect, test } from 'vitest';
import { lineMoves } from '../../dist/api/review/line-moves.js';
import { createProject } from '../support/project.js';

const BASELINE = 'orderproof-baseline.jsonl';
const hasTerminal = process.platform !== 'win32' && !spawnSync('python3', ['-c', '']).error;
const MENU = '[q]';

/** Runs `orderproof review` in a pseudo-terminal. Each step is the keys to type at a menu, or `[text to wait for, keys]`. */
function review(project, steps, flags = []) {
  const { status, stdout } = spawnSync(
    'python3',
    [resolve('test/support/terminal.py'), 'orderproof', 'review', ...flags],
    {
      cwd: project.dir,
      env: { ...project.env, TERM: 'xterm' },
      input: JSON.stringify(steps.map((step) => (typeof step === 'string' ? [MENU, step] : step))),
      encoding: 'utf8',
    },
  );
  return { status, screen: stripVTControlCharacters(stdout).replaceAll('\r', '') };
}

const NAMES = ['tags', 'text', 'cols', 'cells'];
const FILES = {
  'lib.cjs': `exports.tags = (o) => Object.keys(o);
exports.text = (o) => Object.keys(o).join('&');
exports.cols = (o) => Object.values(o);
exports.cells = (o) => Object.values(o);
`,
  'a.test.cjs': `const assert = require('node:assert');
const { test } = require('node:test');
const { ${NAMES.join(', ')} } = require('./lib.cjs');
test('tags', () => assert.deepStrictEqual(tags({ b: 1, a: 2 }), ['b', 'a']));
test('text', () => assert.strictEqual(text({ b: 1, a: 2 }), 'b&a'));
test('cols', () => assert.deepStrictEqual(cols({ b: 1, a: 2 }), [1, 2]));
test('cells', () => assert.deepStrictEqual(cells({ b: 1, a: 2 }), [1, 2]));
`,
};

function linted(files = FILES) {
  const project = createProject(files);
  expect(project.run('orderproof lint').status).toBe(1);
  return project;
}

describe.skipIf(!hasTerminal)('in a terminal', () => {
  test('one key for each cause leads from the first run to a green gate', () => {
    const project = createProject(FILES);
    const check = 'orderproof --runs 2 -- node --test';
    expect(project.run(check).stdout).toMatch(/4 confirmed causes[^]*Next: npx orderproof review/);
    const { status, screen } = review(project, ['\r', 'r', 's', 'm', ['meant?', 'as declared\r'], 'a']);
    expect(screen).toMatch(
      /1\/4 [^]*lib\.cjs:1:23[^]*Passes with b, a\n {2}Fails with {2}a, b[^]*\+test.*bag\('b', 'a'\)/,
    );
    expect(screen).toMatch(/Made 3 edits in a\.test\.cjs, lib\.cjs\.\n2 of them verified[^]*Every cause is settled/);
    expect(status).toBe(0);
    expect(project.read('lib.cjs')).toMatch(/keys\(o\)\.sort\(\)\.join.*\n\/\/ @ordered: as declared\nexports\.cols/);
    expect(project.read('a.test.cjs')).toMatch(/bag\('b', 'a'\)[^]*'a&b'/);
    expect(project.run(check)).toMatchObject({ status: 0, stdout: expect.not.stringContaining('Stale') });
  });

  test('Ctrl-C keeps what was decided, even over a new run, and skipped causes follow their lines', () => {
    const project = linted();
    const first = review(project, ['m', ['meant?', 'why\r'], 'a', '\x03']);
    expect([first.status, project.read('lib.cjs')]).toEqual([130, FILES['lib.cjs']]);
    expect(project.read(BASELINE).trim().split('\n')).toHaveLength(2);
    project.run('orderproof lint');
    expect(review(project, [['start over', 'k'], 'q']).status).toBe(1);
    expect(project.read('lib.cjs')).toBe(`// @ordered: why\n${FILES['lib.cjs']}`);
    const last = review(project, ['r', 'r']);
    expect(last.screen).toContain('lib.cjs:5:24');
    expect([last.status, project.run('orderproof lint').status]).toEqual([0, 0]);
  });

  test('a cause that its edit leaves comes up again, and a marked one does not', () => {
    const project = createProject({
      'lib.cjs': `exports.tags = (o) => Object.keys(o).join();\nexports.cells = (o) => Object.values(o).join();\n`,
      'a.test.cjs': `const { tags, cells } = require('./lib.cjs'), assert = require('node:assert');
        require('node:test')('both', () => assert.ok(tags({ b: 1, a: 2 }) + cells({ d: 1, c: 2 }) === 'b,a1,2'));`,
    });
    const check = 'orderproof shuffle --runs 2 -- node --test';
    expect(project.run(check).stdout).toContain('2 confirmed causes');
    const { status, screen } = review(project, ['m', ['meant?', 'why\r'], 'r', 'a']);
    expect(screen).toMatch(/1 cause is not settled[^]*1\/1 .*\nlib\.cjs:3:24[^]*The edit left this/);
    expect([status, project.run(check).status]).toEqual([0, 0]);
  });

  test('a file that has changed since the run is named, and not edited', () => {
    const project = linted();
    project.write({ 'lib.cjs': `\n${FILES['lib.cjs']}` });
    const { status, screen } = review(project, ['rsmA']);
    expect(screen).toContain('Changed since the run: lib.cjs');
    expect(screen).not.toMatch(/\[[rsm]\]/);
    expect([status, project.run('orderproof lint').status]).toEqual([0, 0]);
  });
});

test('without a terminal, review names the commands that do the same', () => {
  const project = linted();
  const { status, stdout } = project.run('orderproof review');
  expect(status).toBe(2);
  for (const words of ['fix --relax lib.cjs:1:23', 'fix --sort lib.cjs:1:23', 'mark lib.cjs:1:23 --reason'])
    expect(stdout).toContain(`npx orderproof ${words}`);
  expect(project.run(/orderproof review --accept .*/.exec(stdout)[0]).status).toBe(0);
  expect(project.report('lint').causes.map(({ origin }) => origin.line)).toEqual([2, 3, 4]);
  expect(project.run('orderproof review --accept lib.cjs:9').stderr).toContain(
    'no finding has its origin at lib.cjs:9',
  );
  expect(createProject({}).run('orderproof review')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('run orderproof first'),
  });
});

test('lines are followed through an edit', () => {
  expect(lineMoves('a\nb\nc\nd', 'new\na\nB\nB\nc\nd')).toEqual([
    { line: 2, isEdited: false },
    { line: 3, isEdited: true },
    { line: 5, isEdited: false },
    { line: 6, isEdited: false },
  ]);
});
