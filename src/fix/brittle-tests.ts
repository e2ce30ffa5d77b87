import { resolve } from 'node:path';
import type { Assertion } from '../analysis/assertions/recognise.js';
import { declaresTest } from '../analysis/fixed/test-titles.js';
import type { FileAnalysis } from '../analysis/reliance/file-analysis.js';
import { formatPlace } from '../order.js';
import type { BrokenTest, Finding } from '../report/finding.js';
import { contains, findAncestor, isFunction, stringOf, type Node } from '../syntax/ast.js';

/** A test that a confirmed cause breaks, and the assertions in which it may do so. */
export interface BrittleTest {
  key: string;
  shown: BrokenTest;
  /** Its causes, each by `formatPlace`. */
  origins: string[];
  assertions: Assertion[];
  /** Those on the lines at which it was seen to fail. */
  failedAt: Assertion[];
}

export const keyOfTest = ({ file, name }: BrokenTest): string => `${file}\0${name}`;

/** The assertions on a line. A stack trace names the line of the matcher, which may lie below that of `expect`. */
export function assertionsAt({ module, assertions }: FileAnalysis, line: number): Assertion[] {
  const onLine = [...assertions.values()].filter(
    ({ call }) => module.lines.at(call.range[0]).line <= line && line <= module.lines.at(call.range[1]).line,
  );
  return onLine.filter((outer) => !onLine.some((inner) => inner !== outer && contains(outer.call, inner.call)));
}

/** The call that declares the innermost test or suite around a node. */
export const testAround = ({ module }: FileAnalysis, node: Node): Node | undefined =>
  findAncestor(node, (outer) => outer.type === 'CallExpression' && declaresTest(module, outer));

/** The calls that may declare a test: the one that it failed in, or else those with its title. */
function declarationsOf(file: FileAnalysis, { name, at, file: path }: BrokenTest): Node[] {
  const { module } = file;
  const tests = module.index.all('CallExpression').filter((call) => declaresTest(module, call));
  const innermost = (calls: readonly Node[]): Node[] =>
    calls.filter((outer) => !calls.some((inner) => inner !== outer && contains(outer, inner)));
  const lineOf = (offset: number): number => module.lines.at(offset).line;
  const around = innermost(
    tests.filter(({ range }) => at?.file === path && lineOf(range[0]) <= at.line && at.line <= lineOf(range[1])),
  );
  const titled = tests.filter(({ arguments: [title] }) => ` > ${name}`.endsWith(` > ${stringOf(title)}`));
  const both = around.filter((call) => (titled as Node[]).includes(call));
  // A failure in a suite, but in none of its tests, is in a helper.
  const inTest = around.filter((outer) => !tests.some((inner) => inner !== outer && contains(outer, inner)));
  return [both, inTest, titled, around].find(({ length }) => length > 0) ?? [];
}

/** The assertions of a test, and of the helpers in its file that it names. */
function assertionsIn(file: FileAnalysis, test: Node): Assertion[] {
  const isInNamedHelper = (call: Node): boolean =>
    findAncestor(call, (outer) => {
      if (!isFunction(outer)) return false;
      const id = outer.parent.type === 'VariableDeclarator' ? outer.parent.id : outer.id;
      return file.module.bindings.isMentioned(id, test);
    }) !== undefined;
  return [...file.assertions.values()].filter(({ call }) => contains(test, call) || isInNamedHelper(call));
}

/** `analysisOf` knows only the files that may be repaired. */
export function brittleTests(
  cwd: string,
  causes: readonly Finding[],
  analysisOf: (file: string) => FileAnalysis | undefined,
): BrittleTest[] {
  const tests = new Map<string, BrittleTest>();
  for (const cause of causes) {
    for (const shown of cause.tests) {
      const key = keyOfTest(shown);
      let test = tests.get(key);
      if (!test) {
        const own = analysisOf(resolve(cwd, shown.file));
        const assertions = own ? declarationsOf(own, shown).flatMap((call) => assertionsIn(own, call)) : [];
        tests.set(key, (test = { key, shown, origins: [], assertions, failedAt: [] }));
      }
      const failedIn = shown.at && analysisOf(resolve(cwd, shown.at.file));
      test.origins.push(formatPlace(cause.origin));
      test.failedAt.push(...(failedIn ? assertionsAt(failedIn, shown.at!.line) : []));
      test.assertions = [...new Set([...test.assertions, ...test.failedAt])];
    }
  }
  return [...tests.values()];
}
