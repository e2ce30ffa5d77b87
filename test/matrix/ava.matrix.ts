import { beforeAll, describe, expect, test } from 'vitest';
import { createProject } from '../support/project.js';
import { expectOneCause, imports, LIBRARY } from '../support/runner-cases.js';
import { install, node } from './install.js';

const TESTS = `
test('names', (t) => t.deepEqual(names({ a: 1, b: 2 }), ['a', 'b']));
test('counts', (t) => t.is(count(new Map([[1, 1], [2, 2]])), 2));`;
const manifest = (script, ava = {}) => ({
  'package.json': JSON.stringify({ type: 'module', scripts: { test: script }, ava }),
});
const SUITE = {
  'lib.js': LIBRARY.esm,
  'a.test.js': `import test from 'ava'; ${imports('./lib.js')}${TESTS}`,
  'b.test.js': `import test from 'ava'; test('names', (t) => t.pass());`,
};

describe.each([[['ava@5']], [['ava@6']], [['ava@8', node(24)]]])('%s', (packages) => {
  let parent;
  beforeAll(() => void (parent = install(...packages)));

  test.each([
    ['threads', manifest('ava')],
    ['processes', manifest('ava', { workerThreads: false })],
    ['TAP, and failing fast', manifest('ava --tap --serial', { failFast: true })],
    [
      'CommonJS',
      {
        ...manifest('ava'),
        'lib.js': '',
        'lib.cjs': LIBRARY.cjs,
        'a.test.js': SUITE['a.test.js'].replace('lib.js', 'lib.cjs'),
      },
    ],
  ])('names the test and its file: %s', (_, files) => {
    const { findings, summary } = expectOneCause({ ...SUITE, ...files }, undefined, { name: 'names', parent });
    expect(summary).toMatchObject({ runner: 'AVA', tests: 3 });
    expect(findings[0].tests).toMatchObject([
      { file: 'a.test.js', at: { line: 2 }, message: expect.stringContaining("'b'") },
    ]);
  });

  test('neither watches nor writes', () => {
    const snapshot = `import test from 'ava'; test('new', (t) => t.snapshot(1));`;
    const project = createProject({ ...SUITE, 'c.test.js': snapshot, ...manifest('ava --watch -u') }, parent);
    const before = project.contents();
    expect(project.report('shuffle --runs 2', { CI: '' })).toMatchObject({
      findings: [{ tests: [{ name: 'names' }] }],
      problems: [{ file: 'c.test.js' }],
    });
    expect(project.contents()).toEqual(before);
  });

  test('of two shards of one file, one has the cause and the other is clean', () => {
    const project = createProject({ ...SUITE, ...manifest('ava a.test.js') }, parent);
    expect([1, 2].map((index) => project.report(`shuffle --runs 2 --shard ${index}/2`).status).sort()).toEqual([0, 1]);
  });
});
