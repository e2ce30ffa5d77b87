import { readFileSync } from 'node:fs';
import Ajv from 'ajv';
import { XMLParser, XMLValidator } from 'fast-xml-parser';
import { beforeAll, expect, test } from 'vitest';
import { lint } from '../../dist/index.js';
import { formatSarif } from '../../dist/report/formats/sarif.js';
import { RULES } from '../../dist/rules/index.js';
import { createProject } from '../support/project.js';

const TITLE = 'a <b> & "c" ``` [x](y) \\[z](1) {0} {{1}} 100%\n::error::\x07';
const FILE = 'a, b: [1]#.test.cjs';
let project, stdout;

beforeAll(() => {
  project = createProject({
    [FILE]: `const keys = Object.keys({ a: 1, b: 2 });\nrequire('node:test')(${JSON.stringify(TITLE)}, () => require('node:assert').deepEqual(keys, ['a', 'b']));`,
    'broken.js': '(',
  });
  const files = ['sarif', 'junit', 'markdown'].map((name) => `--format ${name}=out/${name}`).join(' ');
  ({ stdout } = project.run(`orderproof --runs 2 --format github ${files} -- node --test`, { GITHUB_WORKSPACE: '' }));
}, 120_000);

test('SARIF fits the 2.1.0 schema, with the origin as a related location', () => {
  const schema = JSON.parse(
    readFileSync('node_modules/@microsoft/jest-sarif/lib/schemas/sarif-2.1.0-rtm.5.json', 'utf8'),
  );
  const validate = new Ajv({ schemaId: 'auto', validateSchema: false, format: 'full' }).compile(schema);
  const log = JSON.parse(project.read('out/sarif'));
  expect(validate(log) || validate.errors).toBe(true);
  expect(validate({ ...log, runs: [{ ...log.runs[0], results: [{ level: 'loud' }] }] })).toBe(false);
  const { artifactLocation, region } = log.runs[0].results[0].relatedLocations[0].physicalLocation;
  expect([decodeURIComponent(artifactLocation.uri), region.startLine]).toEqual([FILE, 1]);
});

test('SARIF with a problem is one that GitHub takes, and its only link leads to the origin', () => {
  const [{ invocations, results, tool }] = JSON.parse(project.read('out/sarif')).runs;
  expect(invocations).toMatchObject([{ executionSuccessful: true, toolExecutionNotifications: [{ level: 'error' }] }]);
  const markup = results[0].message.text.replace(/\\[\\[\]]|\{\{|\}\}/g, '');
  expect(markup.match(/\[.*?\]\(.*?\)|[{}]/g)).toEqual([expect.stringMatching(/\.test\.cjs:1:\d+\]\(1\)$/)]);
  expect(results[0].relatedLocations).toMatchObject([{ id: 1 }]);
  const text = { text: expect.stringMatching(/^.{1,1024}$/) };
  for (const rule of tool.driver.rules)
    expect(rule).toMatchObject({ shortDescription: text, fullDescription: text, help: text });
});

test("SARIF's fingerprints tell twins apart and survive a move, and its results stay within GitHub's limit", async () => {
  const twins = createProject({ 'a.js': 'Object.keys(o)[0]; Object.keys(o)[0];' });
  const runOf = (report) => JSON.parse(formatSarif(report, RULES, (file) => file)).runs[0];
  const hashesOf = (report) =>
    runOf(report).results.map((result) => result.partialFingerprints.primaryLocationLineHash);
  const report = await lint({ cwd: twins.dir });
  expect(new Set(hashesOf(report)).size).toBe(2);
  twins.write({ 'a.js': '\nObject.keys( o )[0];\n\nObject.keys(o)[0];\nmore();' });
  expect(hashesOf(await lint({ cwd: twins.dir }))).toEqual(hashesOf(report));

  const [warning] = report.findings;
  const { results, invocations } = runOf({
    ...report,
    findings: [...Array(25_000).fill(warning), { ...warning, risk: 'unspecified' }],
  });
  expect([results.length, results[0].level]).toEqual([25_000, 'error']);
  expect(invocations[0].toolExecutionNotifications[0].message.text).toContain('25000 of 25001');
});

test('GitHub annotations are one line each, whatever the names hold', () => {
  expect(stdout.trimEnd().split('\n')).toEqual([
    expect.stringMatching(
      /^::error file=a%2C b%3A \[1\]#\.test\.cjs,line=2,col=\d+,title=[^:]+::This assertion.*100%25/,
    ),
    expect.stringMatching(/^::error file=broken\.js,title=orderproof problem::does not parse/),
  ]);
});

test('JUnit is well-formed, and keeps names as text', () => {
  const xml = project.read('out/junit');
  expect(XMLValidator.validate(xml)).toBe(true);
  const { testcase } = new XMLParser({ ignoreAttributes: false, htmlEntities: true }).parse(xml).testsuites.testsuite;
  expect(testcase).toMatchObject([
    { '@_file': FILE, failure: { '#text': expect.stringContaining('a <b> & "c"') } },
    { '@_file': 'broken.js' },
  ]);
});

test('Markdown has no markup of the user outside a fence', () => {
  const outside = project.read('out/markdown').replace(/^(`{3,})text\n[^]*?^\1$/gm, '');
  expect(outside).toContain('1 confirmed cause breaking 1 test');
  expect(outside).not.toMatch(/<b>|\[x\]|\[1\]|`/);
});
