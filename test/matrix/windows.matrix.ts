import { execFileSync } from 'node:child_process';
import { setTimeout } from 'node:timers/promises';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { causesOf, createProject } from '../support/project.js';
import { imports, LIBRARY, requires, SUITE } from '../support/runner-cases.js';
import { cmd, PROJECTS, startWindows, stopWindows } from './wine.js';

beforeAll(() => startWindows('mocha@11', 'jest@29', 'vitest@3', 'vite@6', 'cross-env@7'));
afterAll(stopWindows);

const crlf = (text) => text.replaceAll('\n', '\r\n');
const script = (test, type) => ({ 'package.json': JSON.stringify({ type, scripts: { test } }) });

function onWindows(files) {
  const project = createProject(files, PROJECTS);
  for (const name of Object.keys(files)) project.write({ [name]: crlf(project.read(name)) });
  const run = (line) => cmd(line, project.dir);
  const report = (args) => {
    const { status, stdout, stderr } = run(`..\\node_modules\\.bin\\orderproof ${args} --format json`);
    if (!stdout.startsWith('{')) throw new Error(`no report (exit ${status}): ${stderr}`);
    return { status, ...JSON.parse(stdout) };
  };
  return { ...project, run, report };
}

const CJS = { 'my src/lib.js': LIBRARY.cjs, 'test/a.test.js': requires('../my src/lib') + SUITE };
const ESM = { 'my src/lib.js': LIBRARY.esm, 'test/a.test.js': imports('../my src/lib.js') + SUITE };

test('lint follows an import, takes a path with backslashes, and reports paths with slashes', () => {
  const project = onWindows({
    'my src/list.ts': `import { readdirSync } from 'node:fs';\nexport const list = () => readdirSync('.');`,
    'my src/first.ts': `import { list } from './list';\n\nexport const first = () => list()[0];`,
  });
  for (const path of ['', '"my src\\first.ts"', `"c:\\my projects\\${project.dir.split('/').at(-1)}\\my src"`])
    expect(project.report(`lint ${path}`)).toMatchObject({
      status: 1,
      problems: [],
      findings: [{ file: 'my src/first.ts', line: 3, origin: { file: 'my src/list.ts', line: 2 } }],
    });
});

test.each([
  ['Mocha, through cross-env', { ...ESM, ...script('cross-env NODE_OPTIONS=--no-warnings mocha', 'module') }],
  ['Jest', { ...CJS, ...script('jest') }],
  ['Vitest', { ...ESM, ...script('vitest run --globals', 'module') }],
  [
    'node:test',
    {
      ...CJS,
      'test/a.test.js': `const { describe, it } = require('node:test');${CJS['test/a.test.js']}`,
      ...script('node --test'),
    },
  ],
])('shuffle and replay under %s', (_, files) => {
  const project = onWindows(files);
  const report = project.report('shuffle --runs 2');
  expect([report.problems, causesOf(report)]).toEqual([[], { 'my src/lib.js:2': ['lib > names'] }]);
  expect(report.findings[0]).toMatchObject({ file: 'test/a.test.js', line: 3 });
  expect(project.run(report.findings[0].replay)).toMatchObject({
    status: 1,
    stdout: expect.stringContaining('FAIL test/a.test.js > lib > names'),
  });
});

test('a replay pastes into cmd and PowerShell, whatever a test is called', () => {
  const name = 'says "100%" of %PATH% & $HOME `x` ^ (a|b)! “c:\\';
  const project = onWindows({
    ...script('mocha'),
    'test/a&b,c.js': `it(${JSON.stringify(name)}, () => require('assert').equal(Object.keys({ a: 1, b: 2 })[0], 'a'));`,
    'words.js': 'console.log(JSON.stringify(process.argv.slice(2)));',
    // As the shims that npm writes for PowerShell do.
    'words.ps1': '& node words.js $args',
  });
  const { replay } = project.report('shuffle --runs 2').findings[0];
  expect(project.run(replay)).toMatchObject({
    status: 1,
    stdout: expect.stringContaining(`FAIL test/a&b,c.js > ${name}`),
  });

  // PowerShell does not run under Wine 8, but reads a line alike everywhere. `Legacy` is the way of Windows PowerShell.
  const lines = ['Standard', 'Legacy'].flatMap((way) => [
    `$PSNativeCommandArgumentPassing = '${way}'`,
    ...['node words.js', './words.ps1'].map((program) => replay.replace('npx', program)),
  ]);
  project.write({ 'paste.ps1': lines.join('\n') });
  const env = { ...process.env, POWERSHELL_TELEMETRY_OPTOUT: '1', POWERSHELL_UPDATECHECK: 'Off' };
  const read = execFileSync('pwsh', ['-NoProfile', 'paste.ps1'], { cwd: project.dir, env, encoding: 'utf8' });
  expect(read).toBe(project.run(replay.replace('npx', 'node words.js')).stdout.repeat(4));
});

test('fix repairs a test, verifies it, and keeps its line endings', () => {
  const project = onWindows({
    ...script('jest'),
    'my src/lib.js': 'exports.names = (o) => Object.keys(o);\n',
    'test/a.test.js': `const { names } = require('../my src/lib');\n\nit('names', () => {\n  expect(names({ a: 1, b: 2 })).toEqual(['a', 'b']);\n});\n`,
  });
  expect(project.report('fix')).toMatchObject({ status: 0, problems: [] });
  const fixed = project.read('test/a.test.js');
  expect(fixed).toContain(`toEqual(bag.array('a', 'b'))`);
  expect(fixed).not.toMatch(/[^\r]\n/);
});

test('a run that hangs is ended with all that it has started', async () => {
  const project = onWindows({
    ...script('node hang.js'),
    'hang.js': `require('child_process').spawn('node beat.js', { shell: true }); setInterval(() => {}, 1000);`,
    'beat.js': `setInterval(() => require('fs').appendFileSync('beats', '.'), 100);`,
  });
  expect(project.run('npx orderproof replay --timeout 45').status).toBe(1);
  await setTimeout(3000);
  const beats = project.read('beats');
  await setTimeout(2000);
  expect(project.read('beats')).toBe(beats);
});
