// node bench/repairs.mjs <checkouts> [--tuning] [--list]: which tests of real repositories the fixer relaxes
// The folder holds each repository of repairs.json as owner+name, at its commit. Nothing is installed, run or changed.
// The tests were model-labelled before the fixer first saw them. --tuning leaves out those that are kept aside.
import { existsSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { declaresTest } from '../dist/analysis/fixed/test-titles.js';
import { fix } from '../dist/index.js';
import { Project } from '../dist/syntax/project.js';

const options = { tuning: { type: 'boolean' }, list: { type: 'boolean' } };
const { positionals, values } = parseArgs({ options, allowPositionals: true });
if (positionals.length !== 1) throw new Error('usage: node bench/repairs.mjs <checkouts> [--tuning] [--list]');
const repositories = JSON.parse(readFileSync(new URL('repairs.json', import.meta.url), 'utf8'));

/** The first and last line of the innermost test around a line. */
function linesOfTest(module, line) {
  const spans = module.index
    .all('CallExpression')
    .filter((call) => declaresTest(module, call))
    .map(({ range }) => range.map((offset) => module.lines.at(offset).line));
  return spans.findLast(([first, last]) => first <= line && line <= last) ?? [line, line];
}

const results = [];
for (const [name, { commit, tests: all }] of Object.entries(repositories)) {
  const cwd = resolve(positionals[0], name.replace('/', '+'));
  if (!existsSync(cwd)) throw new Error(`${cwd} is missing: check out ${name} at ${commit} there`);
  const tests = all
    .filter(({ keptAside }) => !(values.tuning && keptAside))
    .map((test) => ({ ...test, file: test.at.split(':')[0], line: Number(test.at.split(':')[1]) }));
  if (tests.length === 0) continue;
  const run = (relaxPinned) =>
    fix({ cwd, paths: [...new Set(tests.map(({ file }) => file))], dryRun: true, style: 'bag', relaxPinned });
  const reports = { byCause: await run(false), byTest: await run(true) };
  const project = new Project();
  for (const test of tests) {
    const [first, last] = linesOfTest(project.open(join(cwd, test.file)), test.line);
    const inTest = (places) => places.filter(({ file, line }) => file === test.file && first <= line && line <= last);
    const outcomeIn = ({ fixes, findings }) =>
      inTest(fixes).length === 0 ? 'untouched' : inTest(findings).length === 0 ? 'repaired' : 'edited';
    const reason = inTest(reports.byTest.findings)[0]?.reason ?? '';
    results.push({ ...test, name, byCause: outcomeIn(reports.byCause), byTest: outcomeIn(reports.byTest), reason });
  }
}

const rows = [];
for (const label of ['brittle', 'meant', 'undecidable']) {
  for (const isKeptAside of values.tuning ? [false] : [false, true]) {
    const some = results.filter((test) => test.label === label && Boolean(test.keptAside) === isKeptAside);
    // Any edit to a test whose order may be meant counts against the fixer.
    const count = (way) =>
      some.filter((test) => (label === 'brittle' ? test[way] === 'repaired' : test[way] !== 'untouched')).length;
    rows.push({
      label,
      part: isKeptAside ? 'kept aside' : 'tuning',
      tests: some.length,
      relaxed: count('byCause'),
      'with --relax-pinned': count('byTest'),
    });
  }
}
console.table(rows);
for (const { label, name, at, byTest, reason } of values.list ? results : [])
  if (label === 'brittle' ? byTest !== 'repaired' : label === 'meant' && byTest !== 'untouched')
    console.log(`${label} but ${byTest}: ${name} ${at} ${reason}`);
