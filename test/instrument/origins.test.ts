import ts from 'typescript';
import { expect, test } from 'vitest';
import { at, causesOf, createProject } from '../support/project.js';

const HEAD = `const assert = require('node:assert'), { test } = require('node:test');\n`;

test.each([
  ['sourceMap', 'vitest run --globals'],
  ['inlineSourceMap', 'node --test'],
])('a cause in built code lies in its source, by %s under %s', (kind, command) => {
  const isVitest = command.startsWith('vitest');
  const source = `interface Gap {\n  between: 1;\n}
export const first = (o: object) => Object.keys(o)[0]; // <-
export const meant = (o: object) => Object.values(o)[0]; // @ordered: as given`;
  const compilerOptions = {
    [kind]: true,
    module: isVitest ? 'esnext' : 'commonjs',
    removeComments: true,
    sourceRoot: '../src',
  };
  const { outputText, sourceMapText = '' } = ts.transpileModule(source, { compilerOptions, fileName: 'lib.ts' });
  const project = createProject({
    'package.json': '{}',
    '.gitignore': 'build',
    'src/lib.ts': source,
    'build/lib.js': outputText,
    'build/lib.js.map': sourceMapText,
    'a.test.js': `${isVitest ? `import assert from 'node:assert'; import { first, meant } from './build/lib.js';` : `${HEAD}const { first, meant } = require('./build/lib.js');`}
      test('first', () => assert.equal(first({ a: 1, b: 2 }), 'a'));
      test('meant', () => assert.equal(meant({ a: 1, b: 2 }), 1));`,
  });
  const report = project.report(`check --runs 2 -- ${command}`);
  expect([causesOf(report), report.findings.length]).toEqual([{ [project.marks[0]]: ['first'] }, 1]);
  expect(project.run(report.findings[0].replay).status).toBe(1);
});

test('a finding has one status, and is unreached only if no test got there', () => {
  const project = createProject({
    'a.test.cjs': `${HEAD}const one = { a: 1, b: 2 }, other = { a: 1, b: 2 };
      test('texts', () => assert.equal(JSON.stringify(one), JSON.stringify(other))); // <-
      test('counts', () => assert.equal([2, 1].sort((a, b) => a > b).length, 2)); // <-
      exports.never = (list) => list.sort((a, b) => a > b); // <-`,
  });
  const { findings } = project.report('check -- node --test');
  expect(findings.map((finding) => [at(finding), finding.status])).toEqual(
    ['confirmed', 'unconfirmed', 'unreached'].map((status, n) => [project.marks[n], status]),
  );
});

test('in nested TAP, a failure does not make the tests around it look cut off', () => {
  const project = createProject({
    'a.cjs': `const not = Object.keys({ a: 1, b: 2 })[0] === 'a' ? '' : 'not '; // <-
      console.log(['TAP version 13', '# Subtest: keys', \`    \${not}ok 1 - first\`, '    1..1', \`\${not}ok 1 - keys\`, '1..1'].join('\\n'));
      process.exitCode = not ? 1 : 0;`,
  });
  const [byKey, mirrored] = ['by-key', 'mirrored'].map((order) =>
    project.report(`shuffle --order ${order} --runs 1 -- node a.cjs`),
  );
  expect({ ...causesOf(byKey), ...causesOf(mirrored) }).toEqual({ [project.marks[0]]: ['keys > first'] });
  expect([...byKey.problems, ...mirrored.problems]).toEqual([]);
});
