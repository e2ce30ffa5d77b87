import { beforeAll, describe, expect, test } from 'vitest';
import { createProject } from '../support/project.js';
import { expectOneCause, imports, LIBRARY, requires, SUITE } from '../support/runner-cases.js';
import { install, node } from './install.js';

// The docblock below is written in pieces, or Vitest would take it for this file's own.
const CJS = { 'package.json': '{}' };
const ESM_SUITE = { 'lib.js': LIBRARY.esm, 'a.test.js': imports('./lib.js') + SUITE };
const CJS_SUITE = { ...CJS, 'lib.js': LIBRARY.cjs, 'a.test.js': requires('./lib') + SUITE };
const TS_SUITE = { 'lib.ts': LIBRARY.ts, 'a.test.ts': imports('./lib') + SUITE };
const jestWith = (config) => ({ 'package.json': JSON.stringify({ jest: config }) });

function withInstalled(packages, cases) {
  describe(packages.join(' '), () => {
    let parent;
    beforeAll(() => void (parent = install(...packages)));
    test.each(cases)('%s', (_, files, command, options) => void expectOneCause(files, command, { ...options, parent }));
  });
}

const CHILDREN = {
  ...CJS,
  'thread.mjs': `import { execFileSync } from 'node:child_process'; import { parentPort } from 'node:worker_threads';
    parentPort.postMessage(String(execFileSync(process.execPath, ['cli.mjs'], { env: {} })));`,
  'cli.mjs': 'console.log(Object.keys({ a: 1, b: 2 }).join()); // <-',
  'a.test.js': `const { once } = require('node:events'), { Worker } = require('node:worker_threads');
    it('prints', async () => expect(await once(new Worker('./thread.mjs'), 'message')).toEqual(['a,b\\n']), 60_000);`,
};
const withChildren = (command) => [`a process in a thread, under ${command}`, CHILDREN, command, { name: 'prints' }];

const VITEST = [
  withChildren('vitest run --globals --pool=threads'),
  ...['forks', 'threads', 'vmForks', 'vmThreads'].map((pool) => [
    pool,
    TS_SUITE,
    `vitest run --globals --pool=${pool}`,
  ]),
  ['jsdom', TS_SUITE, 'vitest run --globals --environment=jsdom'],
  ['no isolation', TS_SUITE, 'vitest --globals --no-isolate'],
  [
    'projects',
    {
      ...TS_SUITE,
      'vitest.config.js': `export default { test: { projects: [{ test: { name: 'a', globals: true, fsModuleCache: true, experimental: { fsModuleCache: true } } }] } };`,
    },
    'vitest run',
  ],
  ['require', CJS_SUITE, 'vitest run --globals'],
  [
    'a file that is left to Node',
    { ...ESM_SUITE, 'vitest.config.js': 'export default { test: { server: { deps: { external: [/lib\\.js/] } } } };' },
    'vitest run --globals',
  ],
];
withInstalled(['vitest@3', 'vite@6', 'jsdom@26'], VITEST);
const WITHOUT_VITE = ["without Vite's runner", ESM_SUITE, 'vitest run --globals --experimental.viteModuleRunner=false'];
withInstalled(['vitest@4', 'vite@7', 'jsdom@26'], [...VITEST, WITHOUT_VITE]);
withInstalled(['vitest@5', 'jsdom@26', node(22)], [...VITEST, WITHOUT_VITE]);

const TSCONFIG = {
  'tsconfig.json': '{ "compilerOptions": { "target": "es2022", "module": "commonjs", "esModuleInterop": true } }',
};
for (const major of [29, 30]) {
  const compilers = ['@babel/core@7', '@babel/preset-env@7', 'ts-jest@29', 'typescript@5', '@swc/core@1', '@swc/jest'];
  withInstalled(
    [`jest@${major}`, `jest-environment-jsdom@${major}`, `@types/jest@${major}`, ...compilers],
    [
      ['babel-jest, down to ES5', { ...ESM_SUITE, ...CJS, '.babelrc': '{ "presets": ["@babel/preset-env"] }' }, 'jest'],
      withChildren('jest'),
      ['ts-jest', { ...TS_SUITE, ...TSCONFIG, ...jestWith({ preset: 'ts-jest' }) }, 'jest'],
      [
        'ts-jest, with the cause in the test file',
        {
          'a.test.ts': `import assert from 'node:assert';${LIBRARY.ts}${SUITE}`,
          // The longer file runs first, in the same process.
          'b.test.ts': `it('b', () => void Object.keys({ a: 1 })); // ${'.'.repeat(999)}`,
          ...TSCONFIG,
          ...jestWith({ preset: 'ts-jest' }),
        },
        'jest -i',
      ],
      ['@swc/jest', { ...TS_SUITE, ...jestWith({ transform: { '\\.ts$': '@swc/jest' } }) }, 'jest --coverage'],
      [
        'jsdom for one file',
        { ...CJS_SUITE, 'a.test.js': `/** @${'jest'}-environment jsdom */ document.title;${CJS_SUITE['a.test.js']}` },
        'jest',
      ],
      [
        'projects, in workers',
        { ...CJS_SUITE, 'b.test.js': `it('b', () => {});`, ...jestWith({ projects: [{ displayName: 'a' }] }) },
        'jest -w 2 --workerIdleMemoryLimit=1G',
      ],
      [
        'ES modules',
        { ...ESM_SUITE, 'jest.config.js': 'export default { transform: {} };' },
        'jest',
        { env: { NODE_OPTIONS: '--experimental-vm-modules' } },
      ],
    ],
  );
}

withInstalled(['jest@28'], [['babel-jest', CJS_SUITE, 'jest']]);
withInstalled(
  ['react-scripts@5', 'react@18', 'react-dom@18'],
  [
    [
      'Jest 27, which would watch',
      {
        'package.json': '{ "scripts": { "test": "react-scripts test" } }',
        'src/lib.js': `import './lib.css'; export const List = () => <ul />;${LIBRARY.esm}`,
        'src/lib.css': 'ul { margin: 0 }',
        'src/setupTests.js': 'document.title;',
        'src/a.test.js': imports('./lib').replace('node:', '') + SUITE,
      },
      undefined,
      { plainEnv: { CI: 'true' }, env: { CI: '' } },
    ],
  ],
);

test.each([
  ['jest@26', 'jest', 'Jest 27 or later, and the project has 26.'],
  ['vitest@2', 'vitest run', 'Vitest 3 or later, and the project has 2.'],
])('%s is refused by name', (runner, command, words) => {
  const project = createProject(CJS_SUITE, install(runner));
  expect(project.run(`orderproof shuffle -- ${command}`)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(words),
  });
});

const NODE_TEST = `import { describe, it } from 'node:test';`;
const NATIVE = [
  ['Mocha, ES modules', ESM_SUITE, 'mocha a.test.js'],
  ['Mocha, CommonJS', CJS_SUITE, 'mocha a.test.js'],
  ['Mocha, tsx', TS_SUITE, 'mocha --import=tsx a.test.ts'],
  ['node:test, ES modules', { ...ESM_SUITE, 'a.test.js': NODE_TEST + ESM_SUITE['a.test.js'] }, 'node --test'],
  [
    'node:test, CommonJS',
    { ...CJS_SUITE, 'a.test.js': `const { describe, it } = require('node:test');${CJS_SUITE['a.test.js']}` },
    'node --test',
  ],
  ['node:test, tsx', { ...TS_SUITE, 'a.test.ts': NODE_TEST + TS_SUITE['a.test.ts'] }, 'tsx --test a.test.ts'],
  [
    'node:test, tsx as an import',
    { ...TS_SUITE, 'a.test.ts': NODE_TEST + TS_SUITE['a.test.ts'] },
    'node --import tsx --test a.test.ts',
  ],
  [
    'node:test, tsx as CommonJS',
    { ...TS_SUITE, ...CJS, 'a.test.ts': NODE_TEST + TS_SUITE['a.test.ts'] },
    'node --import tsx --test a.test.ts',
  ],
];
const BABEL = ['@babel/core@7', '@babel/preset-env@7', '@babel/register@7'];
const THROUGH_BABEL = [
  'Mocha, @babel/register, with the cause in the test file',
  {
    ...CJS,
    '.babelrc': '{ "presets": ["@babel/preset-env"] }',
    'a.test.js': `const assert = require('node:assert');${LIBRARY.cjs}${SUITE}`,
  },
  'mocha -r @babel/register a.test.js',
];
withInstalled(['mocha@10', 'tsx@4', ...BABEL], [...NATIVE.slice(0, 3), THROUGH_BABEL]);
withInstalled(['mocha@11', 'tsx@4', ...BABEL, node(22)], [...NATIVE, THROUGH_BABEL]);
withInstalled(['mocha@12', 'tsx@4', ...BABEL, node(24)], [...NATIVE, THROUGH_BABEL]);

const script = (line) => ({ ...CJS_SUITE, 'package.json': JSON.stringify({ scripts: { test: line } }) });
withInstalled(
  ['mocha@11', 'cross-env@7', 'c8@10', 'nyc@17', 'ts-node@10', 'typescript@5', 'pnpm@9', 'yarn@1'],
  [
    ['npm, cross-env and c8', script('cross-env A=1 c8 mocha a.test.js'), 'npm test'],
    ['pnpm', script('mocha a.test.js && echo done'), 'pnpm test'],
    ['yarn and nyc', script('nyc --temp-dir coverage/tmp mocha a.test.js'), 'yarn test'],
    ['ts-node', { ...TS_SUITE, ...CJS, ...TSCONFIG }, 'mocha -r ts-node/register/transpile-only a.test.ts'],
  ],
);

test.each([8, 9, 10])('ESLint %i reports and fixes', (major) => {
  const project = createProject(
    {
      'eslint.config.js': `import orderproof from 'orderproof/eslint'; export default [orderproof.configs.strict];`,
      'a.test.js': `import { expect } from 'vitest';\nexpect(Object.keys(o)).toEqual(['b', 'a']);\nObject.keys(o)[0];\n`,
    },
    install(`eslint@${major}`),
  );
  expect(project.run('eslint --fix .')).toMatchObject({
    status: 1,
    stdout: expect.stringContaining('orderproof/no-positional-access'),
  });
  expect(project.read('a.test.js')).toContain("toEqual(bag('b', 'a'))");
});
