import { expect, test } from 'vitest';
import { lint } from '../../dist/index.js';
import { eslintMessages, expectMarkedFindings } from '../support/lint.js';
import { at, createProject } from '../support/project.js';
import { symlinkSync } from 'node:fs';
import { join } from 'node:path';

test('ES modules, barrels, tsconfig paths and import cycles', async () => {
  const findings = await expectMarkedFindings({
    'tsconfig.json': '{ /* a comment */ "compilerOptions": { "paths": { "@/*": ["./src/*"] }, }, }',
    'src/index.ts': `export * from './names.js'; export * from './index.js'; export { default as tags } from './tags'; export * as all from './names.js';`,
    'src/names.ts': `import { tags } from './index.js';
      export const names = (o) => Object.keys(o);
      export const canonical = (o) => Object.fromEntries(Object.entries(o).sort());
      export const loop = () => loop() ?? tags();`,
    'src/tags.tsx': `const known = new Set(['a', 'b']); export default function () { return [...known].map((tag) => <b>{tag}</b>); }`,
    'a.test.mts': `import { all, canonical, missing, names, tags } from '@/index';
      import * as everything from '@/names';
      expect(names(o)).toEqual(['a', 'b']); // <-
      expect(all.names(o)).toEqual(['a', 'b']); // <-
      expect(tags()).toMatchSnapshot(); // <-
      expect(Object.keys(everything)).toEqual(['a', 'b']); // <-
      expect(Object.keys(canonical(o))).toEqual(['a', 'b']);
      expect(missing()).toEqual(['a', 'b']);`,
  });
  expect(findings[0].message).toContain('Object.keys() in src/names.ts:2');
  expect(findings.map(({ risk }) => risk)).toEqual(['incidental', 'incidental', 'incidental', 'unspecified']);
});

test('CommonJS, and mocked modules', async () => {
  await expectMarkedFindings({
    'one.cjs': 'module.exports = function (o) { return Object.keys(o); };',
    'many.js': `function Store() {} Store.prototype.names = function () { return Object.keys(this.data); };
      module.exports = { Store, one: require('./one.cjs') }; module.exports.values = (o) => Object.values(o);`,
    'a.test.cjs': `const { Store, one, values } = require('./many');
      expect(one(o)).toEqual(['a', 'b']); // <-
      expect(values(o)).toEqual([1, 2]); // <-
      expect(new Store().names()).toEqual(['a', 'b']); // <-`,
    'b.test.cjs': `jest.mock('./many'); expect(require('./many').values(o)).toEqual([1, 2]);`,
  });
});

test('workspace packages', async () => {
  const project = createProject({
    'packages/lib/package.json': '{ "name": "lib", "exports": "./index.ts" }',
    'packages/lib/index.ts': 'export const names = (o) => Object.keys(o);',
    'node_modules/.keep': '',
    'packages/app/a.ts': `import { names } from 'lib'; names(o)[0];`,
  });
  symlinkSync('../packages/lib', join(project.dir, 'node_modules/lib'));
  expect((await lint({ cwd: project.dir })).findings.map(({ origin }) => at(origin))).toEqual([
    'packages/lib/index.ts:1',
  ]);
});

test('an editor sees an imported file appear and change', () => {
  const project = createProject({ 'a.ts': `import { names } from './names.js'; names(o)[0];` });
  const counts = ['', 'Object.keys(o)', 'Object.keys(o).sort()'].map((body) => {
    if (body) project.write({ 'names.ts': `export const names = (o) => ${body};` });
    return eslintMessages(project, 'a.ts').length;
  });
  expect(counts).toEqual([0, 1, 0]);
});
