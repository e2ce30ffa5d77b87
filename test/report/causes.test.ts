import { XMLParser } from 'fast-xml-parser';
import { expect, test } from 'vitest';
import { lint } from '../../dist/index.js';
import { entriesByOrigin } from '../../dist/report/causes.js';
import { formatGithub } from '../../dist/report/formats/github.js';
import { formatJunit } from '../../dist/report/formats/junit.js';
import { formatMarkdown } from '../../dist/report/formats/markdown.js';
import { TerminalFormat } from '../../dist/report/formats/terminal.js';
import { joinFindings } from '../../dist/report/join.js';
import { labelItems } from '../../dist/runtime/item-labels.js';
import { findingAt } from '../support/findings.js';
import { createProject } from '../support/project.js';

const reportOf = (findings) => ({ findings, problems: [], summary: { filesLinted: 1 } });
const terminal = (findings, verbose = false) =>
  new TerminalFormat({ cwd: '.', width: 100, color: false, verbose }).report(reportOf(findings));
const times = (count, make) => Array.from({ length: count }, (_, n) => make(n));
const sign = (kind, scope = 'origin') => [
  { kind, scope, strength: 'suggestive', place: { file: 'lib.js', line: 1, column: 1 }, sentence: kind },
];

test('what can flake comes first, then the brittle by their tests, the meant, and what no test bore out', () => {
  const ranked = entriesByOrigin([
    findingAt(1, { status: 'unreached', risk: 'unspecified' }),
    findingAt(2, { tests: 9, meant: sign('name') }),
    findingAt(3, { tests: 1 }),
    findingAt(4, { tests: 5 }),
    findingAt(5, { tests: 1, risk: 'unspecified', meant: sign('words') }),
    findingAt(6, { tests: 2, meant: sign('missing-sort') }),
  ]).map(({ cause }) => `${cause.origin.line} ${cause.rank}`);
  expect(ranked).toEqual(['5 flaky', '4 brittle', '6 brittle', '3 brittle', '2 meant', '1 unproven']);
});

test('signs in tests rank a cause as meant only if half of its tests have one', () => {
  const rankWith = (count) => {
    const cause = findingAt(1, { tests: 4, meant: sign('words', 'test') });
    for (const broken of cause.tests.slice(0, count)) broken.looksMeant = true;
    return entriesByOrigin([cause])[0].cause.rank;
  };
  expect([1, 2].map(rankWith)).toEqual(['brittle', 'meant']);
});

test('127 findings of one Map are one entry in each format for people', () => {
  const findings = times(127, (n) => ({ ...findingAt(1), line: n + 1 }));
  expect(terminal(findings)).toMatch(/lib\.js:1:1 {2}a Map, relied on in 127 places[^]*127 findings at 1 origin\./);
  expect(terminal(findings).split('\n').length).toBeLessThan(15);
  expect(terminal(findings, true).match(/Relied on at/g)).toHaveLength(127);
  expect(formatMarkdown(reportOf(findings)).match(/^#### /gm)).toHaveLength(1);
  expect(formatGithub(reportOf(findings), String).match(/^::/gm)).toHaveLength(1);
});

test('a long report fits a screen, counts what no test bore out, and ends with the next command', () => {
  const findings = [
    ...times(60, (n) => findingAt(n + 1, { tests: 60 - n })),
    ...times(98, (n) => findingAt(n + 100, { status: 'unconfirmed' })),
  ];
  const text = terminal(findings);
  expect(text.split('\n').length).toBeLessThan(45);
  expect(text).toContain('lib.js:2:1  a Map, breaks 59 tests\n  a.test.js > t2.0\n  passes with a, b; fails with b, a');
  expect(text).toMatch(/And 48 more[^]*98 findings at 98 origins[^]*\nNext: orderproof review.*\n$/);
  expect(text).not.toContain('lib.js:100:1');
  expect(terminal(findings, true).match(/^lib\.js/gm)).toHaveLength(158);
  expect(terminal(findings.slice(60))).toContain('lib.js:100:1');
});

test('JUnit fails only what --fail-on does', () => {
  const findings = [findingAt(1, { tests: 1 }), findingAt(2, { status: 'unreached' })];
  const xml = formatJunit({ ...reportOf(findings), failOn: ['confirmed'] });
  const { testsuite } = new XMLParser({ ignoreAttributes: false }).parse(xml).testsuites;
  expect(testsuite).toMatchObject({ '@_tests': '2', '@_failures': '1', '@_skipped': '1' });
  expect(testsuite.testcase.map((one) => ['failure' in one, 'skipped' in one])).toEqual([
    [true, false],
    [false, true],
  ]);
});

test('an assertion in a file whose tests did not break does not head a cause', () => {
  const cause = findingAt(1, { tests: 1, rule: 'order-dependent-test' });
  const [joined] = joinFindings([findingAt(1, { file: 'other.test.js' })], [cause], () => true);
  expect(joined).toMatchObject({ file: 'a.test.js', uses: [{ file: 'other.test.js' }] });
});

test('the JSON report has the causes and their signs, and messages name files from the project', async () => {
  const project = createProject({
    'lib/x.js': 'export const names = (o) => Object.keys(o);\nexport const tasks = (queue) => Object.keys(queue);',
    'test/deep/a.test.js': `import { names, tasks } from '../../lib/x.js';
      test('a', () => expect(tasks(o)).toEqual(['a', 'b']));
      test('b', () => expect(names(o)).toEqual(['a', 'b']));
      test('c', () => expect(names(p)).toEqual(['c', 'd']));`,
  });
  const { causes, findings, failOn } = await lint({ cwd: project.dir, failOn: ['static'], strict: true });
  expect(failOn).toEqual(['static']);
  expect(findings[0].message).toContain(' in lib/x.js:2.');
  expect(causes).toMatchObject([
    { origin: { line: 1 }, rank: 'brittle', findings: [1, 2], meant: [] },
    { origin: { line: 2 }, rank: 'meant', findings: [0], meant: [{ kind: 'name', place: { file: 'lib/x.js' } }] },
  ]);
});

test('objects are shown by what tells them apart, and none of their code runs', () => {
  const labels = (...items) => {
    const byPosition = labelItems(items, [...items.keys()]);
    return items.map((_, position) => byPosition.get(position));
  };
  const trap = () => expect.unreachable();
  expect(labels({ id: 1, name: 'ada' }, { id: 2, name: 'bo' })).toEqual(['{name: ada}', '{name: bo}']);
  expect(labels({ type: 'a', token: 'x', size: 1 }, { type: 'a', token: 'y', size: 2 })).toEqual([
    '{size: 1}',
    '{size: 2}',
  ]);
  expect(
    labels(
      function auth() {},
      function log() {},
      'text',
    ),
  ).toEqual(['auth()', 'log()', 'text']);
  expect(labels(['a', 1], ['b', 1])).toEqual(['[a, …]', '[b, …]']);
  const proxy = new Proxy({}, new Proxy({}, { get: trap }));
  const guarded = Object.defineProperty({ toString: trap }, 'name', { get: trap, enumerable: true });
  expect(labels(proxy, guarded, Object.create(proxy), new Date(0))).toEqual([
    'object 1',
    'object 2',
    'object 3',
    'Date',
  ]);
});
