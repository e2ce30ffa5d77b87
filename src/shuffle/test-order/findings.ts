import { basename } from 'node:path';
import { declaresTest, titlesAround } from '../../analysis/fixed/test-titles.js';
import { formatPlace, type Place } from '../../order.js';
import { relativePath } from '../../project/paths.js';
import { Project } from '../../syntax/project.js';
import { calleeName, contains, enclosingFunction, stringOf, type Call } from '../../syntax/ast.js';
import type { SourceModule } from '../../syntax/source-module.js';
import { append } from '../../multimap.js';
import { compareTests, type BrokenTest, type Finding } from '../../report/finding.js';
import { fingerprintAt } from '../../report/fingerprint.js';
import { brokenTest } from '../findings.js';
import { nameOf, testOrderReplay } from '../replay-command.js';
import type { Test } from '../run-result.js';
import type { RunOptions } from '../test-runs.js';
import type { Dependence } from './search.js';

/** A title as a pattern, in which what `test.each` or a template fills in matches anything. */
function titlePattern({ arguments: [title] }: Call): RegExp {
  const pieces =
    title?.type === 'TemplateLiteral'
      ? title.quasis.map(({ value }) => value.cooked ?? '')
      : (stringOf(title)?.split(/%[\w#$]|\$[\w.]+/) ?? ['', '']);
  return new RegExp(`^${pieces.map((piece) => piece.replace(/[^\w\s]/g, '\\$&')).join('.*')}$`, 's');
}

/** Where a test is declared. Runners do not all say, so it is looked up by its titles. */
function declarationOf(module: SourceModule | undefined, { titles }: Test): Call | undefined {
  const fitting = module?.index
    .all('CallExpression')
    .filter((call) => declaresTest(module, call) && titlePattern(call).test(titles.at(-1) ?? ''));
  const fit = (call: Call): number =>
    Number(stringOf(call.arguments[0]) === titles.at(-1)) * 2 +
    Number(titlesAround(module!, call).reverse().join() === titles.slice(0, -1).join());
  return fitting?.sort((a, b) => fit(b) - fit(a))[0];
}

const HOOK = /^(?:(?:before|after)(?:All|Each)?|suiteSetup|suiteTeardown|setup|teardown)$/;

/** The test, or the part around it that has proved to be enough. */
function culpritOf(project: Project, { others, victim, part }: Dependence): { call?: Call | undefined; words: string } {
  const cause = others[0]!;
  const module = project.tryOpen(cause.file);
  const call = declarationOf(module, cause);
  if (part === 'load') return { words: `the top-level code of ${basename(cause.file)}` };
  if (!part || !module || !call) return { call, words: `the test "${nameOf(cause)}"` };
  const victimCall = victim.file === cause.file ? declarationOf(module, victim) : undefined;
  const isAround = (hook: Call, test: Call): boolean => contains(enclosingFunction(hook) ?? module.program, test);
  const hooks = module
    .callsNamed(HOOK)
    .filter((hook) => isAround(hook, call) && !(victimCall && isAround(hook, victimCall)));
  const ownerOf = (hook: Call): string => {
    const titles = cause.titles.slice(0, titlesAround(module, hook).length);
    return titles.length > 0 ? `"${titles.join(' > ')}"` : basename(cause.file);
  };
  const [hook] = hooks;
  if (!hook) return { call, words: `a hook around the test "${nameOf(cause)}"` };
  return {
    call: hook,
    words:
      hooks.length > 1
        ? `a hook around the test "${nameOf(cause)}"`
        : `the ${calleeName(hook)} hook of ${ownerOf(hook)}`,
  };
}

/** One finding for each test that others depend on. */
export function testOrderFindings(dependences: readonly Dependence[], options: RunOptions): Finding[] {
  const project = new Project();
  const placeIn = (file: string, call: Call | undefined): Place => ({
    ...(call ? project.tryOpen(file)!.placeOf(call) : { line: 1, column: 1 }),
    file: relativePath(options.cwd, file),
  });
  const placeOf = (test: Test): Place => placeIn(test.file, declarationOf(project.tryOpen(test.file), test));
  const byCause = new Map<string, Dependence[]>();
  for (const dependence of dependences)
    append(byCause, dependence.kind + formatPlace(placeOf(dependence.others[0]!)), dependence);
  // @ordered: as they were found
  return [...byCause.values()].map((group): Finding => {
    const shown = (dependence: Dependence): BrokenTest => ({
      ...brokenTest(options.cwd, dependence.victim),
      replay: testOrderReplay(dependence.victim, dependence.kind === 'polluted' ? dependence.others : [], options),
    });
    const entries = group
      .map((dependence) => ({ dependence, test: shown(dependence) }))
      .sort((a, b) => compareTests(a.test, b.test));
    const { victim, kind, others, part } = entries[0]!.dependence;
    const { call, words } = culpritOf(project, entries[0]!.dependence);
    const [cause, ...partners] = others as [Test, ...Test[]];
    const tests = entries.map(({ test }) => test);
    const where = cause.file === victim.file || part === 'load' ? '' : ` in ${relativePath(options.cwd, cause.file)}`;
    const culprit = (part ? words : `"${nameOf(cause)}"`) + where;
    const undo = part
      ? 'that code leaves behind, such as shared state or a stub, in a hook after its tests'
      : "that test leaves behind, such as shared state or a mock's implementation, in an afterEach";
    const message =
      kind === 'polluted'
        ? `This test passes alone, and fails when ${culprit} runs before it. Undo what ${undo}.`
        : `This test fails alone, and passes only when ${culprit} runs before it. Move the set-up that it needs into the test, or into a beforeEach.`;
    return {
      rule: 'test-order-dependence',
      risk: 'unspecified',
      status: 'confirmed',
      ...(tests[0]!.at ?? placeOf(victim)),
      origin: placeIn(cause.file, call),
      source: words,
      message,
      tests,
      // Of the test even where a hook is named, as in the baselines that users have.
      fingerprint: fingerprintAt(project.tryOpen(cause.file), placeOf(cause)),
      replay: tests[0]!.replay!,
      ...(partners.length > 0 && { together: partners.map(placeOf) }),
    };
  });
}
