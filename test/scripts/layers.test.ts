import { ESLint } from 'eslint';
import { expect, test } from 'vitest';
import typescript from 'typescript-eslint';
import { layers } from '../../scripts/layers.mjs';
import { createProject } from '../support/project.js';

async function complaints(files) {
  const eslint = new ESLint({
    cwd: createProject(files).dir,
    overrideConfigFile: true,
    overrideConfig: {
      files: ['**/*.{ts,mts}'],
      languageOptions: { parser: typescript.parser },
      plugins: { local: { rules: { layers } } },
      rules: { 'local/layers': 'error' },
    },
  });
  return (await eslint.lintFiles('src')).flatMap(({ messages }) => messages.map(({ message }) => message)).sort();
}

const LOADS = [
  `import { a } from 'PATH.js';`,
  `import type { A } from 'PATH.js';`,
  `export * from 'PATH.js';`,
  `type A = typeof import('PATH.js');`,
  `await import('PATH.js');`,
  `module.require('PATH.js');`,
  'new Module(__filename).require(`${__dirname}/PATH.js`);',
];
const NAMES = `require.resolve('PATH.js');`;

test.each([...LOADS, NAMES])('%s may lead up the list of parts, but not down', async (code) => {
  const found = await complaints({
    'src/project/a.ts': code.replace('PATH', '../syntax/b'),
    'src/syntax/c.ts': code.replace('PATH', '../project/d'),
  });
  expect(found).toEqual([expect.stringContaining('src/project may not use src/syntax')]);
});

const circleThrough = (code) =>
  complaints({
    'src/fix/a.ts': code.replace('PATH', './b'),
    'src/fix/b.ts': `import './c.mjs';`,
    'src/fix/c.mts': `import './a.js';`,
    'src/fix/outside.ts': `import './a.js';`,
  });

test.each(LOADS)('%s closes a circle', async (code) => {
  expect(await circleThrough(code)).toEqual([
    expect.stringContaining('fix/a.ts > fix/b.ts > fix/c.mts > fix/a.ts'),
    expect.stringContaining('fix/b.ts > fix/c.mts > fix/a.ts > fix/b.ts'),
    expect.stringContaining('fix/c.mts > fix/a.ts > fix/b.ts > fix/c.mts'),
  ]);
});

test('a path that is only named closes no circle', async () => expect(await circleThrough(NAMES)).toEqual([]));

test('shared files use no part, no part uses the entry, and a new folder needs a place', async () => {
  const found = await complaints({
    'src/order.ts': `import './hash/a.js';`,
    'src/cli/a.ts': `import '../index.js'; import '../order.js';`,
    'src/extra/a.ts': '',
  });
  expect(found).toEqual([
    expect.stringContaining('src/cli may not use src/index.ts'),
    expect.stringContaining('src/extra is not among the parts'),
    expect.stringContaining('src/order.ts may not use src/hash'),
  ]);
});

test("this repository's configuration applies the rule", async () => {
  expect((await new ESLint().calculateConfigForFile('src/project/files.ts')).rules['local/layers']).toEqual([2]);
});
