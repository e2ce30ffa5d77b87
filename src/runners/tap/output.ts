import { WHOLE_RUN, type TestRecord } from '../../runtime/protocol.js';

const POINT = /^(\s*)(not )?ok\b(?: \d+)?(?: -)? ?(.*)$/;
const HEADING = /^(\s*)# (Subtest: )?(.*)$/;

/**
 * The tests in a command's TAP output. tape prints a heading for each test and a point for each assertion; other
 * producers print a point for each test, and nest them under "Subtest" headings.
 */
export function testsInTap(output: string, errorOutput: string, crashed: boolean): TestRecord[] {
  if (!/^(?:TAP version \d+|\d+\.\.\d+)/m.test(output)) return [];
  const tests: TestRecord[] = [];
  const suites: { indent: number; name: string; failuresBefore: number }[] = [];
  const failures = (): number => tests.filter(({ outcome }) => outcome === 'failed').length;
  const add = (titles: string[]): TestRecord => {
    tests.push({ type: 'test', lane: WHOLE_RUN, file: '', titles, outcome: 'passed' });
    return tests.at(-1)!;
  };
  let heading: { name: string; test?: TestRecord } | undefined;
  const lines = output.split(/\r?\n/);

  for (let i = 0; i < lines.length; i++) {
    const [isHeading, headingIndent = '', isSubtest, name = ''] = HEADING.exec(lines[i]!) ?? [];
    if (isSubtest) suites.push({ indent: headingIndent.length, name, failuresBefore: failures() });
    if (isHeading) heading = isSubtest || suites.length > 0 ? undefined : { name };
    const [isPoint, indent = '', not, description = ''] = POINT.exec(lines[i]!) ?? [];
    if (!isPoint) continue;
    const end =
      lines[i + 1]?.trim() === '---'
        ? lines.findIndex((line, index) => index > i && line === lines[i + 1]!.replace('---', '...'))
        : -1;
    const details = lines.slice(i + 2, Math.max(end, 0)).join('\n');
    i = Math.max(i, end);
    const closed = suites.at(-1)?.indent === indent.length ? suites.pop() : undefined;
    if (/# *(?:skip|todo)\b/i.test(description)) continue;
    // A suite that failed because a test in it did is no further failure.
    const isOwnFailure = not && !(closed && failures() > closed.failuresBefore);
    const title = description.replace(/ # time=.*/, '');
    const test = heading ? (heading.test ??= add([heading.name])) : add([...suites.map((suite) => suite.name), title]);
    if (isOwnFailure && test.outcome === 'passed') {
      Object.assign(test, {
        outcome: 'failed',
        message: `${title}\n${details.split(/\n\s*(?:at|stack):/)[0]}`,
        stack: details,
      });
    }
  }

  const error = crashed && !/^\d+\.\.\d+/m.test(output) ? /^\w*Error\b[^]*/m.exec(errorOutput)?.[0] : undefined;
  // tape does not catch what a test throws, so the last heading names the test that ended the run.
  if (error && heading)
    Object.assign(heading.test ?? add([heading.name]), {
      outcome: 'failed',
      message: error.split(/\n\s+at /)[0],
      stack: error,
    });
  return tests;
}
