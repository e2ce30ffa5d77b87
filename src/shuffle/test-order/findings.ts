import { declaresTest, titlesAround } from '../../analysis/fixed/test-titles.js';
import { formatPlace, type Place } from '../../order.js';
import { relativePath } from '../../project/paths.js';
import { Project } from '../../syntax/project.js';
import { stringOf, type Call } from '../../syntax/ast.js';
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
function declarationOf(project: Project, cwd: string, { file, titles }: Test): Place {
  const module = project.tryOpen(file);
  const fitting = module?.index
    .all('CallExpression')
    .filter((call) => declaresTest(module, call) && titlePattern(call).test(titles.at(-1) ?? ''));
  const fit = (call: Call): number =>
    Number(stringOf(call.arguments[0]) === titles.at(-1)) * 2 +
    Number(titlesAround(module!, call).reverse().join() === titles.slice(0, -1).join());
  const [best] = fitting?.sort((a, b) => fit(b) - fit(a)) ?? [];
  return { ...(best ? module!.placeOf(best) : { line: 1, column: 1 }), file: relativePath(cwd, file) };
}

/** One finding for each test that others depend on. */
export function testOrderFindings(dependences: readonly Dependence[], options: RunOptions): Finding[] {
  const project = new Project();
  const placeOf = (test: Test): Place => declarationOf(project, options.cwd, test);
  const byCause = new Map<string, Dependence[]>();
  for (const dependence of dependences)
    append(byCause, dependence.kind + formatPlace(placeOf(dependence.others[0]!)), dependence);
  return [...byCause.values()].map((group): Finding => {
    const shown = (dependence: Dependence): BrokenTest => ({
      ...brokenTest(options.cwd, dependence.victim),
      replay: testOrderReplay(dependence.victim, dependence.kind === 'polluted' ? dependence.others : [], options),
    });
    const entries = group
      .map((dependence) => ({ dependence, test: shown(dependence) }))
      .sort((a, b) => compareTests(a.test, b.test));
    const { victim, kind, others } = entries[0]!.dependence;
    const [cause, ...partners] = others as [Test, ...Test[]];
    const tests = entries.map(({ test }) => test);
    const message =
      kind === 'polluted'
        ? `This test passes alone, and fails when "${nameOf(cause)}" runs before it. Undo what that test leaves behind, such as shared state or a mock's implementation, in an afterEach.`
        : `This test fails alone, and passes only when "${nameOf(cause)}" runs before it. Move the set-up that it needs into the test, or into a beforeEach.`;
    return {
      rule: 'test-order-dependence',
      risk: 'unspecified',
      status: 'confirmed',
      ...(tests[0]!.at ?? placeOf(victim)),
      origin: placeOf(cause),
      source: `the test "${nameOf(cause)}"`,
      message,
      tests,
      fingerprint: fingerprintAt(project.tryOpen(cause.file), placeOf(cause)),
      replay: tests[0]!.replay!,
      ...(partners.length > 0 && { together: partners.map(placeOf) }),
    };
  });
}
