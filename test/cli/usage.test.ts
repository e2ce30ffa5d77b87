import { expect, test } from 'vitest';
import { createProject } from '../support/project.js';

const FAULTY = 'export const first = (o) => Object.keys(o)[0];\n';

test.each([
  ['lint nowhere', /no such file or directory: nowhere/],
  ['lint --stric', /unknown option '--stric' \(Did you mean --strict\?\)/],
  ['--seed soon', /--seed.*Expected a whole number/],
  ['lint docs', /no JavaScript or TypeScript files in docs/],
  ['shuffle', /no test command/],
  ['shuffle -- no-such-runner', /cannot run `no-such-runner`: command not found/],
  ['shuffle -- vitest run', /`vitest run` ran no test/],
])('`orderproof %s` gets one clear line', (args, message) => {
  const { status, stdout, stderr } = createProject({ 'a.js': '', 'docs/a.md': '' }).run(`orderproof ${args}`);
  expect(stderr).toMatch(message);
  expect(stderr.trimEnd().split('\n')).toHaveLength(1);
  expect({ status, stdout }).toEqual({ status: 2, stdout: '' });
});

test('a file that does not parse is a problem, and the rest are still linted', () => {
  const project = createProject({ 'broken.js': '\nlet = = 1;', 'fine.js': '' });
  expect(project.report('lint')).toMatchObject({
    status: 2,
    problems: [{ file: 'broken.js', message: expect.stringContaining('line 2') }],
    summary: { filesLinted: 1 },
  });
  project.write({ 'faulty.js': FAULTY });
  expect(project.report('lint')).toMatchObject({
    status: 1,
    findings: [{ file: 'faulty.js', line: 1, column: 29, status: 'static' }],
  });
});

test('the terminal report has a code frame, and colour only on request', () => {
  const project = createProject({ 'a.js': FAULTY });
  const { stdout } = project.run('orderproof lint', { NO_COLOR: '' });
  expect(stdout).toContain(`Object.keys(), relied on in 1 place\n  > 1 | ${FAULTY}`);
  expect(stdout).toContain('Relied on at a.js:1:29  no-positional-access');
  expect(stdout).not.toContain('\x1b');
  expect(project.run('orderproof lint --color').stdout).toContain('\x1b[');
});

test('--help has examples and the exit statuses', () => {
  expect(createProject({}).run('orderproof --help')).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/Examples:[^]*Exit status:/),
  });
});

test('what git ignores is left out, unless it is asked for by name', () => {
  const project = createProject({
    '.gitignore': 'out\n*.gen.js\n',
    'src/.gitignore': '!kept.gen.js\n',
    'out/a.js': FAULTY,
    'src/a.gen.js': FAULTY,
    'src/kept.gen.js': FAULTY,
  });
  expect(project.report('lint').findings.map(({ file }) => file)).toEqual(['src/kept.gen.js']);
  expect(project.report('lint out').findings.map(({ file }) => file)).toEqual(['out/a.js']);
});
