// Bun's JUnit report has the verdicts. Only its log has every error, and the files that failed outside a test.
import { resolve } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { relativePath } from '../../project/paths.js';
import { WHOLE_RUN, type Scope, type TestRecord } from '../../runtime/protocol.js';
import { scopeNamer } from '../../runtime/test-tree.js';

const TAG = /<(\/?)(testsuite|testcase|failure|error|skipped)\b((?:\s+[\w-]+="[^"]*")*)\s*(\/?)>/g;
const ENTITIES: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };
/** Where Bun puts a failure that is no test's: that of a hook around several, or of the file. */
const NO_TEST = /^\((?:unnamed|unhandled error)\)$/;

const FILE_HEADING = /^(?:::group::)?(\S.*[._](?:test|spec)\.[cm]?[jt]sx?):(?: \(run #\d+\))?$/;
const RESULT = /^(?:(\(fail\)|✗)|\((?:pass|skip|todo)\)|[✓»✎]) (.*?)(?: \[[\d.]+m?s\])?$/;
const UNHANDLED = '# Unhandled error between tests';
const RULE = /^-{20,}$/;

interface Case {
  file: string;
  titles: string[];
  outcome: TestRecord['outcome'] | 'skipped';
}

interface LoggedFailure {
  file: string;
  /** None outside a test. */
  name: string | undefined;
  text: string;
}

function attribute(attributes: string, name: string): string {
  const [, value = ''] = new RegExp(`\\s${name}="([^"]*)"`).exec(attributes) ?? [];
  return value.replace(/&(?:#(\d+)|(\w+));/g, (whole, code?: string, entity?: string) =>
    code ? String.fromCodePoint(Number(code)) : (ENTITIES[entity!] ?? whole),
  );
}

/** The outermost suites are the files. */
function casesIn(report: string): Case[] {
  const cases: Case[] = [];
  const suites: string[] = [];
  for (const [, isEnd, tag, attributes = '', isEmpty] of report.matchAll(TAG)) {
    const name = attribute(attributes, 'name');
    if (tag === 'testsuite' && isEnd) suites.pop();
    else if (isEnd) continue;
    else if (tag === 'testsuite') suites.push(...(isEmpty ? [] : [name]));
    else if (tag === 'testcase')
      cases.push({ file: suites[0]!, titles: [...suites.slice(1), name], outcome: 'passed' });
    else cases.at(-1)!.outcome = tag === 'skipped' ? 'skipped' : 'failed';
  }
  return cases;
}

/** An error stands above its test's line, or between two rules. */
function failuresIn(log: string): LoggedFailure[] {
  const failures: LoggedFailure[] = [];
  let [file, lines] = ['', [] as string[]];
  for (const line of stripVTControlCharacters(log).split(/\r?\n/)) {
    const [, heading] = FILE_HEADING.exec(line) ?? [];
    const [isResult, hasFailed, name] = RESULT.exec(line) ?? [];
    const endsUnhandled = lines[0] === UNHANDLED && lines.length > 1 && RULE.test(line);
    if (file && (hasFailed || endsUnhandled)) failures.push({ file, name, text: lines.join('\n') });
    file = heading ?? file;
    if (heading || isResult || endsUnhandled || line === UNHANDLED) lines = [];
    if (!heading && !isResult && !endsUnhandled) lines.push(line);
  }
  return failures;
}

function errorIn({ text }: Pick<LoggedFailure, 'text'> = { text: '' }): Pick<TestRecord, 'message' | 'stack'> {
  // The lines of source above the error end in a caret.
  const stack = text.replace(/^[^]*?^ *\^\n/m, '').trim();
  return {
    message: stack
      .split(/\n\s+at /)[0]!
      .replace(/^error: /, '')
      .trim(),
    stack,
  };
}

interface Surroundings {
  cwd: string;
  root: string;
  /** Whether the runtime knew a test by this scope. */
  hasScope: (scope: Scope) => boolean;
}

export function testsOf(report: string, log: string, { cwd, root, hasScope }: Surroundings): TestRecord[] {
  const [cases, failures] = [casesIn(report), failuresIn(log)];
  const scopeOf = scopeNamer();
  const common = (file: string) =>
    ({ type: 'test', lane: WHOLE_RUN, file: resolve(cwd, file), runsByFile: true }) as const;
  const takeFailure = (file: string, name: string): LoggedFailure | undefined => {
    const index = failures.findIndex((failure) => failure.file === file && failure.name === name);
    return index < 0 ? undefined : failures.splice(index, 1)[0];
  };
  const isOutsideTests = ({ titles, outcome }: Case): boolean => outcome === 'failed' && NO_TEST.test(titles.at(-1)!);
  const tests = cases.flatMap((test): TestRecord[] => {
    const { file, titles, outcome } = test;
    const scope = scopeOf(titles, relativePath(root, resolve(cwd, file)));
    if (outcome === 'skipped' || isOutsideTests(test)) return [];
    const error = outcome === 'failed' && errorIn(takeFailure(file, titles.join(' > ')));
    return [{ ...common(file), titles, outcome, ...(hasScope(scope) && { scope }), ...error }];
  });
  const outside = failures.filter(({ name }) => name === undefined || NO_TEST.test(name.split(' > ').at(-1)!));
  const files = [...new Set([...cases, ...outside].map(({ file }) => file))].sort().map((file): TestRecord => {
    const failure = outside.find((one) => one.file === file);
    const hasFailed = failure !== undefined || cases.some((test) => test.file === file && isOutsideTests(test));
    return {
      ...common(file),
      titles: [],
      container: true,
      outcome: hasFailed ? 'failed' : 'passed',
      ...(hasFailed && errorIn(failure)),
    };
  });
  return [...tests, ...files];
}
