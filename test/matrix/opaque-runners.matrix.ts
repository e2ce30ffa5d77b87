import { beforeAll, expect, test } from 'vitest';
import { causesOf, createProject } from '../support/project.js';
import { imports, LIBRARY, SUITE } from '../support/runner-cases.js';
import { install } from './install.js';

const script = (test) => ({ 'package.json': JSON.stringify({ type: 'module', scripts: { test } }) });
const UNIT = { 'lib.js': LIBRARY.esm, 'a.test.js': imports('./lib.js') + SUITE };
const FLAKY = `import { readdirSync } from 'node:fs';\nexport const first = () => readdirSync('.')[0];`;
const BROWSER = `{ name: 'b', include: ['*.page.js'], browser: { enabled: true, provider: playwright(), instances: [{ browser: 'chromium' }] } }`;
const vitestConfig = (test) => ({
  'vitest.config.js': `import { playwright } from '@vitest/browser-playwright'; export default { test: ${test} };`,
  'b.page.js': `import { it } from 'vitest'; it('b', () => void Object.keys({ a: 1, b: 2 }));`,
});

let parent;
beforeAll(() => {
  parent = install('@playwright/test@1', 'cypress@15', 'deno@2', 'vitest@4', 'vite@7', '@vitest/browser-playwright@4');
});

const RUNNERS = [
  ['Playwright', 'playwright test', {}],
  ['Cypress', 'cypress run', {}],
  ['Deno', 'deno test b.js', { 'b.js': `Deno.test('b', () => {});` }],
];

test.each([...RUNNERS, ["Vitest's browser mode", 'vitest run', vitestConfig(BROWSER)]])(
  'with %s alone, the lint stands, and a problem says that no test was shuffled',
  (name, command, files) => {
    const project = createProject({ ...files, ...script(command), 'first.js': FLAKY }, parent);
    const before = project.contents();
    const message = expect.stringContaining(`The tests under ${name} were not shuffled`);
    expect(project.report('check')).toMatchObject({
      findings: [{ file: 'first.js', status: 'static' }],
      problems: [{ message }],
    });
    expect(project.run('orderproof shuffle')).toMatchObject({ status: 2, stderr: message });
    expect(project.contents(/^node_modules/)).toEqual(before);
  },
);

test.each([
  ...RUNNERS.map(([name, command, files]) => [name, `${command} && vitest run --globals`, files]),
  [
    "Vitest's browser mode",
    'vitest run',
    vitestConfig(`{ projects: [{ test: { globals: true } }, { test: ${BROWSER} }] }`),
  ],
])('beside %s, the other tests are shuffled, and a note names it', (name, command, files) => {
  const project = createProject({ ...UNIT, ...files, ...script(command) }, parent);
  const report = project.report('shuffle --runs 2');
  expect([report.problems, report.summary.unshuffledRunners, causesOf(report)]).toEqual([
    [],
    [name],
    { [project.marks[0]]: ['lib > names'] },
  ]);
  project.write({ 'a.test.js': `it('a', () => {});` });
  expect(project.run('orderproof shuffle')).toMatchObject({
    status: 0,
    stdout: expect.stringContaining(`Note: The tests under ${name} were not shuffled`),
  });
});
