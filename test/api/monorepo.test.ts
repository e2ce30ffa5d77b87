import { expect, test } from 'vitest';
import { at, createProject } from '../support/project.js';

const BASELINE = 'orderproof-baseline.jsonl';
const PICK = 'Object.keys(o)[0];\n';

function reportIn(project, folder, args) {
  const { status, stdout } = project.run(`cd ${folder} && orderproof ${args} --format json`);
  return { status, ...JSON.parse(stdout) };
}

const packageNamed = (name) => ({
  [`packages/${name}/package.json`]: '{ "scripts": { "test": "node --test" } }',
  [`packages/${name}/lib.js`]: `exports.text = (o) => Object.keys(o).map((k) => k + o[k]).join('');\n${PICK.replace('o)', 'exports)')}`,
  [`packages/${name}/a.test.js`]: `const assert = require('node:assert'), { test } = require('node:test'), lib = require('./lib.js');
test('${name}', () => assert.equal(lib.text({ a: 1, b: 2 }), 'a1b2'));\n`,
});

test("one baseline matches from the root and from a package, which leaves the others' entries alone", () => {
  const project = createProject({
    '.git/HEAD': '',
    'orderproof.config.json': JSON.stringify({ command: ['node', '--test', 'packages'] }),
    ...packageNamed('web'),
    ...packageNamed('api'),
  });
  expect(project.report('--update-baseline').baseline.accepted).toBe(6);
  const accepted = project.read(BASELINE);
  project.run('rm packages/api/a.test.js');
  expect(reportIn(project, 'packages/web', '--update-baseline')).toMatchObject({
    status: 0,
    baseline: { file: `../../${BASELINE}`, accepted: 3, stale: [] },
  });
  expect(project.read(BASELINE)).toBe(accepted);

  project.write({ 'packages/web/src/new.js': PICK });
  expect(reportIn(project, 'packages/web', 'lint').findings.map(at)).toEqual(['src/new.js:1']);
  reportIn(project, 'packages/web/src', 'lint --update-baseline');
  expect(project.report('lint').status).toBe(0);
});

test("a config's paths, patterns and baseline start from its own folder, and the nearest comes first", () => {
  const project = createProject({
    '.git/HEAD': '',
    'orderproof.config.json': JSON.stringify({
      paths: ['packages/*/src/**', 'tools'],
      ignore: ['/packages/web/src/old.js', 'samples/'],
      baseline: 'ci/accepted.jsonl',
    }),
    'packages/web/src/a.js': PICK,
    'packages/web/src/old.js': PICK,
    'packages/web/build.js': PICK,
    'packages/api/src/b.js': PICK,
    'packages/api/own.js': PICK,
    'packages/api/orderproof.config.json': '{}',
    'tools/deep/c.js': PICK,
    'samples/d.js': PICK,
  });
  const found = (folder, flags = '') => reportIn(project, folder, `lint ${flags}`).findings.map(at);
  expect(found('packages/web', '--no-baseline')).toEqual(['src/a.js:1']);
  expect(found('tools/deep', '--no-baseline')).toEqual(['c.js:1']);
  expect(found('packages/api')).toEqual(['own.js:1', 'src/b.js:1']);
  expect(found('samples')).toEqual(['d.js:1']);
  project.report('lint --update-baseline');
  expect(found('packages/web')).toEqual([]);
  project.write({ [`packages/web/${BASELINE}`]: '{"orderproofBaseline":1}\n' });
  expect(found('packages/web')).toEqual(['src/a.js:1']);
});

test('the search ends at the top of the repository', () => {
  const project = createProject({ [BASELINE]: 'damaged', 'inner/.git/HEAD': '', 'inner/a.js': PICK });
  expect(reportIn(project, 'inner', 'lint').findings.map(at)).toEqual(['a.js:1']);
});
