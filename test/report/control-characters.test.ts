import { spawnSync } from 'node:child_process';
import { beforeAll, expect, test } from 'vitest';
import { printable, wrapWords } from '../../dist/report/text.js';
import { TerminalFormat } from '../../dist/report/formats/terminal.js';
import { createProject } from '../support/project.js';

const TEXT = `it's\n::error::a\r  ::error::b ##[error]c \x1b[2J\0\t\x85\x9b\u2028\u202e \\u0041 !! $HOME\n`;
const FILE = 'a\n::error::b ##[error]\x1b\u202e.test.cjs';
const FORMATS = ['json', 'sarif', 'github', 'junit', 'markdown', 'html'];
const SHELLS = ['sh', 'bash', 'zsh'].filter((shell) => !spawnSync(shell, ['-c', '']).error);

const source = (title) => `const assert = require('node:assert'), text = ${JSON.stringify(TEXT)};
require('node:test')(${JSON.stringify(title)}, () => {
  /* \x1b[2J ##[error] */ assert.deepEqual(Object.keys({ [text]: 1, b: 2 }), [text, 'b'], text);
});`;

function expectInert(output) {
  expect(output).not.toMatch(/[^\P{Cc}\n\t]|[\u2028\u202e]|##\[/u);
  expect(output).not.toMatch(/^\s*::(?!error file=.*,title=orderproof )/m);
}

let project, output;

beforeAll(() => {
  project = createProject({ [FILE]: source(TEXT), [`${FILE}.js`]: '(' });
  const flags = FORMATS.map((name) => `--format ${name}=${name}.out`).join(' ');
  ({ output } = project.run(`orderproof --runs 2 --debug --verbose ${flags} -- node --test`));
}, 120_000);

test('no format lets a title, a key, a message or a file name drive a terminal or a log', () => {
  expect(output).toContain('1 confirmed cause');
  for (const text of [output, ...FORMATS.map((name) => project.read(`${name}.out`))]) expectInert(text);
  expect(JSON.parse(project.read('json.out')).findings[0].tests).toMatchObject([{ file: FILE, name: TEXT }]);
});

test.each(SHELLS)('the replay is one line that %s runs', (shell) => {
  const [, command] = /^ *Replay (.*)$/m.exec(output);
  expect(command).toBe(JSON.parse(project.read('json.out')).findings[0].replay);
  const { status, stdout } = spawnSync(shell, ['-c', command], {
    cwd: project.dir,
    env: project.env,
    encoding: 'utf8',
  });
  expect({ status, stdout }).toEqual({ status: 1, stdout: expect.stringMatching(/^FAIL .* > it's\\n/) });
  expectInert(stdout);
});

test('a replay without --escaped takes its names as they are, less any NUL', () => {
  const plain = createProject({ 'a.test.cjs': source('a\nb\0 \\u0041') });
  const command = `orderproof replay --seed=1 --order=mirrored --file=a.test.cjs --test='a\nb \\u0041' -- node --test`;
  expect(plain.run(command)).toMatchObject({ status: 1, stdout: expect.stringMatching(/^FAIL/) });
});

test('errors, and the headers of a diff that git can still apply', () => {
  for (const args of ['lint "$NAME"', '--seed "$NAME"', '"--$NAME"'])
    expectInert(project.run(`orderproof ${args}`, { NAME: `x${FILE}` }).output);
  const fixable = createProject({ [FILE]: `expect(Object.keys(o)).toEqual(['b', 'a']);\n` });
  expectInert(fixable.run('orderproof fix --dry-run > patch; cat patch; git apply patch').output);
  expect(fixable.read(FILE)).toContain('bag(');
});

test('wrapping brings no command to the start of a line', () => {
  const message = `${'a'.repeat(30)} ::error::b`;
  expect(wrapWords(message, 38)).toMatch(/^::/m);
  const [finding] = JSON.parse(project.read('json.out')).findings;
  const terminal = new TerminalFormat({ cwd: project.dir, width: 40, color: false, verbose: false });
  expectInert(terminal.report({ findings: [{ ...finding, message }], problems: [], summary: {} }));
});

test('ordinary text stays as it is', () => {
  const text = 'std::map a[0] #[derive] 👩‍👩‍👧 שלום\n\tnext';
  expect(printable(text)).toBe(text);
});
