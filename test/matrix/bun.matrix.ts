import { mkdirSync, symlinkSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { causesOf, createProject } from '../support/project.js';
import { expectOneCause, imports, LIBRARY, requires, SUITE } from '../support/runner-cases.js';
import { install } from './install.js';

const BINARY = `@oven/bun-${process.platform}-${process.arch === 'arm64' ? 'aarch64' : 'x64'}`;
const script = (test) => ({ 'package.json': JSON.stringify({ scripts: { test } }) });
const TS_SUITE = {
  'lib.ts': LIBRARY.ts,
  'a.test.ts': `import { describe, it } from 'bun:test';${imports('./lib')}${SUITE}`,
  'b.test.ts': `it('b', () => {});`,
};
const FIRST = `Object.keys({ a: 1, b: 2 })[0]`;

function withBun(version) {
  const parent = install(`${BINARY}@${version}`);
  const folders = [join(parent, 'node_modules', BINARY, 'bin'), join(parent, 'node_modules/.bin'), process.env.PATH];
  return { parent, env: { PATH: folders.join(delimiter), CI: '' } };
}

describe.each(['1.3', '1.5'])('Bun %s', (version) => {
  let parent, env;
  beforeAll(() => void ({ parent, env } = withBun(version)));

  test.each([
    ['TypeScript', TS_SUITE, 'bun test'],
    ['a script that Bun runs', { ...TS_SUITE, ...script('bun --bun test --bail --coverage --dots') }, 'bun run test'],
    ['a script that npm runs', { ...TS_SUITE, ...script('bun test b.test && bun test --timeout 9000 a.test') }],
    [
      'CommonJS and globals',
      { ...script(), 'lib.js': LIBRARY.cjs, 'a.test.js': requires('./lib') + SUITE },
      'bun test',
    ],
    ['isolated files', TS_SUITE, 'bun test --isolate'],
    ['workers', TS_SUITE, 'bun test --parallel=2'],
    [
      'what a preload imports',
      {
        ...TS_SUITE,
        'setup.ts': `import 'bun:test'; import './lib';`,
        'bunfig.toml': '[test]\npreload = "./setup.ts"',
      },
      'bun test',
    ],
  ])('%s', (_, files, command) => {
    const { findings, summary } = expectOneCause(files, command, { parent, env });
    expect([summary.runner, findings[0].replay]).toEqual(['Bun', expect.stringContaining('--in-test')]);
    expect(findings[0].tests).toMatchObject([{ message: expect.stringContaining('b,a') }]);
  });

  test('each way to declare and to fail has its own cause, whose replay passes once it is cured', () => {
    const source = `import { describe, expect, mock, test } from 'bun:test';
      import { readdirSync } from 'node:fs';
      import { size } from './other';
      mock.module('./other', () => ({ size: 2 }));
      test('mocks', () => expect(size).toBe(2));
      test('lists', () => expect(readdirSync('data').join()).toBe(listed)); const listed = Array.from(new Bun.Glob('*').scanSync('data')).join(); // <-
      describe.skipIf(false)('a <"suite">', () => {
        describe('inner', () => test('twin', () => expect(${FIRST}).toBe('a'))); // <-
        test('twin', () => {});
        test.if(true)('twin', (done) => void setTimeout(() => (expect(${FIRST}).toBe('a'), done()))); // <-
        test.skip('skipped', () => expect(1).toBe(2));
        test.todo('later');
        test.failing('fails', () => expect(1).toBe(2));
      });
      test.each([1, 2])('row %d', (n) => expect(n === 1 || ${FIRST} === 'a').toBe(true)); // <-
      describe.each(['x'])('table %s', () => test('in', () => expect(${FIRST}).toBe('a'))); // <-
      test('counts', () => { expect.assertions(1); if (${FIRST} === 'a') expect(1).toBe(1); }); // <-
      test('child', () => { expect(String(Bun.spawnSync(['bun', 'cli.ts']).stdout)).toBe('a\\n'); }, 60_000);`;
    const project = createProject(
      {
        'a.test.ts': source,
        'cli.ts': `console.log(${FIRST}); // <-`,
        'load.test.ts': `if (${FIRST} !== 'a') throw new Error('at load'); // <-\ntest('b', () => {});`,
        'hook.test.ts': `beforeAll(() => expect(${FIRST}).toBe('a')); // <-\ntest('c', () => {});`,
        'other.ts': 'export const size = 0;',
        'data/a': '',
        'data/b': '',
      },
      parent,
    );
    const report = project.report('shuffle -- bun test', env);
    const names = [
      'lists',
      'a <"suite"> > inner > twin',
      'a <"suite"> > twin',
      'row 2',
      'table x > in',
      'counts',
      'child',
      '(the file itself)',
      '(the file itself)',
    ];
    expect([report.problems, causesOf(report)]).toEqual([
      [],
      Object.fromEntries(project.marks.map((mark, index) => [mark, [names[index]]])),
    ]);
    expect(report.findings.find(({ tests }) => tests[0].name === 'child')).toMatchObject({
      file: 'a.test.ts',
      line: 18,
    });
    for (const { replay } of report.findings) expect([replay, project.run(replay, env).status]).toEqual([replay, 1]);
    const { replay } = report.findings.find(({ tests }) => tests[0].name.includes('inner'));
    project.write({ 'a.test.ts': source.replace(`${FIRST}).toBe('a')));`, `${FIRST}).toBeString()));`) });
    expect(project.run(replay, env).status).toBe(0);
  });

  test('neither watches nor writes, and the tests do not take it for CI', () => {
    const project = createProject(
      {
        'a.test.ts': `test('new', () => expect(1).toMatchSnapshot());
          test('inline', () => expect(1).toMatchInlineSnapshot());
          test('here', () => expect(process.env.CI).toBe(''));`,
        'bunfig.toml': '[test]\ncoverage = true\ncoverageReporter = "lcov"\n[test.reporter]\njunit = "j.xml"',
      },
      parent,
    );
    const before = project.contents();
    const { problems, summary } = project.report('shuffle -- bun test --watch -u', env);
    expect([summary.tests, problems.map(({ message }) => message.split('"')[1]).sort()]).toEqual([
      3,
      ['inline', 'new'],
    ]);
    // Bun makes the file before it refuses the snapshot.
    expect(project.contents(/\.snap$/)).toEqual(before);
    expect(Object.values(project.contents()).join()).not.toContain('exports[');
  });

  test('of two shards of one file, one has the cause and the other is clean', () => {
    const project = createProject(TS_SUITE, parent);
    const statuses = [1, 2].map((index) => project.report(`shuffle --shard ${index}/2 -- bun test a.test`, env).status);
    expect(statuses.sort()).toEqual([0, 1]);
  });

  test('with no script, a project that has its types gets `bun test`, and `fix` repairs it', () => {
    const project = createProject(
      {
        'package.json': '{ "devDependencies": { "@types/bun": "*" } }',
        'lib.ts': `export const names = (o: object) => Object.keys(o);`,
        'a.test.ts': `import { expect, test } from 'bun:test'; import { names } from './lib';
          test('names', () => { expect(names({ a: 1, b: 2 })).toEqual(['a', 'b']); });`,
      },
      parent,
    );
    expect(project.report('shuffle', env).findings).toHaveLength(1);
    expect(project.run('orderproof fix', env).status).toBe(0);
    expect(project.report('shuffle', env)).toMatchObject({ status: 0, summary: { tests: 1 } });
  });

  test('nothing is cached, since what the tests read is not seen', () => {
    const project = createProject({ 'a.test.ts': `test('a', () => void ${FIRST});` }, parent);
    const cached = () => project.report('shuffle --cache -- bun test', env).summary.testsCached;
    expect([cached(), cached()]).toEqual([undefined, undefined]);
  });

  test('a Bun that is started past the PATH is never green', () => {
    const project = createProject({ ...TS_SUITE, ...script('bun test') }, parent);
    mkdirSync(join(project.dir, 'node_modules/.bin'), { recursive: true });
    symlinkSync(join(parent, 'node_modules', BINARY, 'bin/bun'), join(project.dir, 'node_modules/.bin/bun'));
    expect(project.run('orderproof shuffle -- bun run test', env)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('Tests that Bun ran were not shuffled'),
    });
    expect(project.report('shuffle', env).findings).toHaveLength(1);
  });
});

test('Bun 1.2 is refused by name', () => {
  const { parent, env } = withBun('1.2');
  expect(createProject(TS_SUITE, parent).run('orderproof shuffle -- bun test', env)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('Bun 1.3 or later, and found 1.2.'),
  });
});
