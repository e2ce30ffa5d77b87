import { spawnSync } from 'node:child_process';
import { readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { fix, lint } from '../../dist/index.js';
import { createProject } from '../support/project.js';

const source = (name) => `const ${name} = load('é');\nuse('é'); expect(Object.keys(${name})).toEqual(['b', 'a']);\n`;
const utf16 = (text) => Buffer.from(`\uFEFF${text}`, 'utf16le');

const FORMS = [
  ['UTF-8', (text) => Buffer.from(text)],
  ['a byte-order mark', (text) => Buffer.from(`\uFEFF${text}`)],
  ['CRLF', (text) => Buffer.from(text.replaceAll('\n', '\r\n'))],
  ['UTF-16, little-endian', utf16],
  ['UTF-16, big-endian', (text) => utf16(text).swap16()],
  ['Latin-1', (text) => Buffer.from(text, 'latin1')],
];

test.each(FORMS)('a file with %s gives the same finding, and is written back in its own form', async (_, encode) => {
  const { dir: cwd } = createProject({ 'a.test.js': encode(source('café')) });
  expect((await lint({ cwd })).findings).toMatchObject([{ line: 2, column: 11 }]);
  await fix({ cwd });
  const fixed = `import { bag } from 'orderproof/matchers';\n\n${source('café').replace("['b', 'a']", "bag('b', 'a')")}`;
  expect(readFileSync(join(cwd, 'a.test.js'))).toEqual(encode(fixed));
});

test.each([
  ['emoji before the finding', 'a.test.js', `// 😀\nuse('😀');expect(Object.keys(o)).toEqual(['b', 'a']);`],
  ['a shebang', 'a.test.mjs', `#!/usr/bin/env node\nuse('ab');expect(Object.keys(o)).toEqual(['b', 'a']);`],
  ['JSX in .js', 'a.test.js', `render(<a b={1}>it's</a>);\nuse('ab');expect(Object.keys(o)).toEqual(['b', 'a']);`],
  [
    'decorators',
    'a.test.ts',
    `@sealed class A { @log m(@inject() a: string) {} }\nuse('ab');expect(Object.keys(o)).toEqual(['b', 'a']);`,
  ],
  [
    'a return at the top of CommonJS',
    'a.test.cjs',
    `if (done) return;\nuse('ab');expect(Object.keys(o)).toEqual(['b', 'a']);`,
  ],
  ['an awkward path', 'app/[id]/(é b)/a.test.js', `\nuse('ab');expect(Object.keys(o)).toEqual(['b', 'a']);`],
])('%s', async (_, file, text) => {
  const project = createProject({ [file]: text });
  expect(await lint({ cwd: project.dir, paths: [file] })).toMatchObject({
    findings: [{ file, line: 2, column: 11 }],
    problems: [],
  });
  expect(await fix({ cwd: project.dir })).toMatchObject({ findings: [], problems: [] });
  expect(project.read(file)).toContain("toEqual(bag('b', 'a'));");
  expect(project.read(file).startsWith('#!')).toBe(text.startsWith('#!'));
});

test('links are followed once, loops end, and a repair keeps the link', async () => {
  const project = createProject({ 'src/a.test.js': source('o') });
  for (const [target, link] of [
    ['..', 'src/up'],
    ['src/a.test.js', 'b.test.js'],
    ['self', 'self'],
    ['gone', 'dead'],
  ])
    symlinkSync(target, join(project.dir, link));
  expect(await lint({ cwd: project.dir })).toMatchObject({ findings: [{ file: 'src/a.test.js' }], problems: [] });
  await fix({ cwd: project.dir });
  expect(project.read('b.test.js')).toContain('bag(');
});

test('what we do not read is named as skipped, until the config ignores it', async () => {
  const project = createProject({
    'a.js': '',
    'App.marko': '',
    'typed.js': '// @flow\nexport type A = {| a: ?string |};',
  });
  expect(
    (await lint({ cwd: project.dir })).problems.map(({ file, message }) => `${file} ${message.slice(0, 8)}`),
  ).toEqual(['App.marko skipped:', 'typed.js skipped:']);
  project.write({ 'orderproof.config.json': '{ "ignore": ["*.marko", "typed.js"] }' });
  expect(await lint({ cwd: project.dir })).toMatchObject({ exitStatus: 0, summary: { filesLinted: 1 } });
});

test('input beyond the limits is refused by name, and input within them is judged', () => {
  const lines = (count, line) => Array.from({ length: count }, (_, n) => line(n)).join('\n');
  const { findings, problems } = createProject({
    'brackets.js': `x = ${'['.repeat(50_000)}${']'.repeat(50_000)}`,
    'chain.js': `Object.keys(o)${'.map(f)'.repeat(10_000)}[0]`,
    'curried.js': `f${'()'.repeat(20_000)}`,
    'else.js': Array(10_000).fill('if (a) {}').join(' else '),
    'huge.js': 'x'.repeat(8_000_001),
    'negated.js': `${'!'.repeat(50_000)}a`,
    'calls.js': `${lines(10_000, (n) => `function f${n}(o) { return ${n ? `f${n - 1}` : 'Object.keys'}(o) }`)}\nf9999(o)[0]\nf3(o)[0]`,
    'icons.jsx': lines(2000, (n) => `export const Icon${n} = () => <>icon</>`),
    'minified.js': readFileSync('node_modules/prettier/plugins/acorn.js', 'utf8'),
  }).report('lint');
  expect(problems.map(({ file, message }) => `${file} ${/limit of \d+/.exec(message)}`)).toEqual([
    'brackets.js limit of 2500',
    'chain.js limit of 2500',
    'curried.js limit of 2500',
    'else.js limit of 2500',
    'huge.js limit of 8000000',
    'negated.js limit of 2500',
  ]);
  expect(findings).toContainEqual(expect.objectContaining({ file: 'calls.js', line: 10_002 }));
});

test.runIf(process.platform === 'linux')(
  'without address space for the shared buffer, the findings are the same',
  () => {
    const project = createProject({ 'a.js': `f('é😀', /ü/u, 1n); Object.keys(é)[0];` });
    const limited = project.run('ulimit -v 2000000 && orderproof lint --format json');
    expect(JSON.parse(limited.stdout).findings).toMatchObject([{ line: 1, column: 21 }]);
    expect(limited.stdout).toBe(project.run('orderproof lint --format json').stdout);
  },
);

test.each(['latin1', 'utf16le'])('a JSON config in %s is read', async (encoding) => {
  const config = Buffer.from(`${encoding === 'latin1' ? '' : '\uFEFF'}{ "ignore": ["é.js"] }`, encoding);
  const project = createProject({ 'a.js': '', 'é.js': 'Object.keys(o)[0];', 'orderproof.config.json': config });
  expect(await lint({ cwd: project.dir })).toMatchObject({ exitStatus: 0, summary: { filesLinted: 1 } });
});

test.runIf(process.platform === 'linux')(
  'a file that may not fit under ulimit -v is refused, and the rest are read',
  () => {
    const project = createProject({ 'dense.js': 'f(a,[1]);'.repeat(880_000), 'small.js': 'use(Object.keys(a)[0]);' });
    const bin = fileURLToPath(new URL('../../dist/cli/bin.js', import.meta.url));
    const script = 'ulimit -v 2500000 && exec "$0" "$1" lint --format json';
    const { stdout } = spawnSync('sh', ['-c', script, process.execPath, bin], { cwd: project.dir, encoding: 'utf8' });
    const { findings, problems } = JSON.parse(stdout);
    expect(findings.map(({ file }) => file)).toEqual(['small.js']);
    expect(problems).toMatchObject([{ file: 'dense.js', message: expect.stringContaining('ulimit -v') }]);
  },
);
