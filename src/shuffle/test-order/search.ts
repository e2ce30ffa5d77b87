import { smallestSet, type Search } from '../../runtime/search/smallest-set.js';
import { Budget } from '../budget.js';
import type { InvestigationOptions } from '../investigation.js';
import type { Outcome } from '../outcome.js';
import { WHOLE_RUN, type TestOrder } from '../../runtime/protocol.js';
import { nameOf } from '../replay-command.js';
import { filesOf, type RunResult, type Test } from '../run-result.js';
import { UNTOUCHED, type RunRequest, type TestRuns } from '../test-runs.js';
import { listedRun, reorderedRun, type Listed } from './requests.js';

/** A test whose result depends on which tests ran before it. */
export interface Dependence {
  /** As it failed. It is a suite or a file where a hook or an import did. */
  victim: Test;
  /** `polluted`: it fails after the others. `brittle`: it fails without them. */
  kind: 'polluted' | 'brittle';
  others: Test[];
  /** The hooks around the first of the others are enough, or even the loading of its file. */
  part?: Listed['only'];
}

/** A run, and the order of its files. */
interface Ran {
  run: RunResult;
  files: readonly string[];
}

const SEEDED_ORDERS = 2;

const listed = (test: Test): Listed => ({ file: test.file, name: test.titles.length > 0 ? nameOf(test) : undefined });
const testsOf = (run: RunResult): Test[] => [...run.tests.values()].filter(({ container }) => !container);
const isInside = (test: Test, outer: Test): boolean =>
  test.file === outer.file && outer.titles.every((title, depth) => title === test.titles[depth]);

function testsBefore(test: Test, { run, files }: Ran): Test[] {
  // @ordered: as they ran
  const all = [...run.tests.values()].filter(({ project }) => project === test.project);
  const earlier = all.slice(
    0,
    all.findIndex(({ id }) => id === test.id),
  );
  return [
    ...files.slice(0, Math.max(files.indexOf(test.file), 0)).flatMap((file) => all.filter((one) => one.file === file)),
    ...earlier.filter((one) => one.file === test.file && !isInside(one, test)),
  ].filter(({ container }) => !container);
}

/** Reruns the files and their tests in other orders, and finds the tests that each failure hangs on. */
export class TestOrderSearch {
  readonly found: Dependence[] = [];
  /** The tests that have failed in another order, and have no verdict yet. */
  readonly open = new Set<Test>();
  private readonly budget: Budget;
  /** As a plain run takes them. */
  private readonly files: string[];
  /** Set once something that a run left in a database or a folder has reached the next: a run that clears it away. */
  private reset: RunRequest | undefined;

  constructor(
    private readonly runs: TestRuns,
    /** A run of the whole suite in its written order. */
    private readonly first: RunResult,
    private readonly options: Pick<InvestigationOptions, 'onProgress'> & {
      seed: number;
      budget: number;
      onFound?: (dependence: Dependence) => void;
    },
    /** Tests that are known to be unsound are left out, and those that prove so here are added. */
    private readonly doubts: Outcome['doubts'],
  ) {
    this.budget = new Budget(options.budget);
    // A test that a helper declared may be reported under the helper's file.
    const isTestFile = (file: string): boolean => (first.lanes.size > 0 ? first.lanes.has(file) : file !== '');
    // @ordered: as they ran
    this.files = [...new Set(testsOf(first).map(({ file }) => file))].filter(isTestFile);
  }

  async run(): Promise<Dependence[]> {
    const seeded = Array.from({ length: SEEDED_ORDERS }, (_, round): TestOrder => ({
      kind: 'seeded',
      seed: this.options.seed + round,
    }));
    const orders: TestOrder[] = [{ kind: 'reversed' }, ...seeded];
    for (const [index, order] of orders.entries()) {
      this.options.onProgress?.(`Test order ${index + 1} of ${orders.length}: running the tests`);
      await this.clearMess();
      const { failures } = await this.runs.run(reorderedRun(order, this.files, this.runs.options.cwd));
      const suspects = failures.filter((test) => this.isSuspect(test));
      if (suspects.length === 0) continue;
      for (const test of suspects) this.open.add(test);
      // Most causes are in the file of the test, which is quicker to run than the suite.
      const files = filesOf(suspects);
      if (files && files.length < this.files.length) await this.judge(order, files);
      if (this.open.size > 0) await this.judge(order, undefined);
    }
    if (this.reset) await this.runs.run(UNTOUCHED);
    return this.found;
  }

  private isSuspect(test: Test): boolean {
    if (this.doubts.has(test.id) || this.found.some(({ victim }) => victim.id === test.id)) return false;
    return !test.container || testsOf(this.first).some((inner) => isInside(inner, test));
  }

  private async clearMess(signal?: AbortSignal): Promise<void> {
    if (this.reset) await this.runs.run(this.reset, { signal });
  }

  /** Settles the open tests whose failure these files repeat. The whole suite settles all. */
  private async judge(order: TestOrder, only: readonly string[] | undefined): Promise<void> {
    const files = this.files.filter((file) => only?.includes(file) ?? true);
    const plain: RunRequest = { ...UNTOUCHED, testOrder: {}, files: only };
    const written = [await this.runs.run(plain), await this.runs.run(plain)];
    // @ordered: as they failed
    const suspects = [...this.open];
    if (!only && suspects.some(({ id }) => written[0]!.failed(id) && written[1]!.passed(id))) {
      this.reset = UNTOUCHED;
      written[0] = await this.runs.run(plain);
    }
    const passesOf = ({ id }: Test): number => written.filter((run) => run.passed(id)).length;
    if (only && suspects.every((test) => passesOf(test) < written.length)) return;
    const request = { ...reorderedRun(order, files, this.runs.options.cwd), files: only };
    const again = await this.runs.run(request);
    for (const test of suspects) {
      const passes = passesOf(test);
      if (passes === written.length && again.failed(test.id))
        await this.explain(
          test,
          { run: again, files: request.fileOrder?.files ?? [] },
          { run: written[0]!, files },
          request,
        );
      else if (only) continue;
      else {
        const doubt = passes === 0 ? 'failing' : passes < written.length ? 'flaky' : 'unrepeatable';
        this.doubts.set(test.id, { test, doubt });
      }
      this.open.delete(test);
    }
  }

  private async explain(test: Test, reordered: Ran, written: Ran, reordering: RunRequest): Promise<void> {
    this.options.onProgress?.(`Looking for what "${nameOf(test)}" depends on`);
    let victim = test;
    const failsAfter = async (others: readonly Listed[]): Promise<boolean | undefined> => {
      const run = await this.budget.spendOn(async (signal) => {
        await this.clearMess(signal);
        return this.runs.run(listedRun([...others, listed(test)]), { signal });
      });
      if (run?.failed(test.id)) victim = run.tests.get(test.id)!;
      return run?.failed(test.id);
    };
    const failsAlone = await failsAfter([]);
    if (failsAlone === undefined) return void this.doubts.set(test.id, { test, doubt: 'out-of-time' });
    const kind = failsAlone ? 'brittle' : 'polluted';
    const before = testsBefore(test, failsAlone ? written : reordered);
    let others = await this.smallestAmong(before, failsAlone, failsAfter);
    // If what the search has left behind decides the result by now, it has found the wrong test.
    for (const reset of [UNTOUCHED, reordering, undefined]) {
      if (others === 'out-of-time') break;
      const failsAloneNow = await failsAfter([]);
      if (failsAloneNow === undefined) others = 'out-of-time';
      else if (failsAloneNow === failsAlone) {
        if (reset !== UNTOUCHED) others = await this.smallestAmong(before, failsAlone, failsAfter);
        break;
      } else [this.reset, others] = [reset, 'unexplained'];
    }
    if (typeof others === 'string') return void this.doubts.set(test.id, { test, doubt: others });
    const [cause, ...partners] = others as [Test, ...Test[]];
    const isEnough = async (only: Listed['only']): Promise<boolean> =>
      (await failsAfter([{ ...listed(cause), only }, ...partners.map(listed)])) === !failsAlone;
    // Where all files share a lane, they are all loaded in any case.
    const mayBeLoad = cause.file !== test.file && cause.lane !== WHOLE_RUN;
    // With no suite or file of its own, its hooks are the victim's too.
    const hasOwnHooks = !isInside(test, { ...cause, titles: cause.titles.slice(0, -1) });
    const isHooks = hasOwnHooks && (await isEnough('hooks'));
    const part = !isHooks ? undefined : mayBeLoad && (await isEnough('load')) ? 'load' : 'hooks';
    this.found.push({ victim, kind, others, part });
    this.options.onFound?.(this.found.at(-1)!);
  }

  /** The fewest of these tests that turn the result of the victim. */
  private async smallestAmong(
    before: readonly Test[],
    failsAlone: boolean,
    failsAfter: (others: readonly Listed[]) => Promise<boolean | undefined>,
  ): Promise<Test[] | 'unexplained' | 'out-of-time'> {
    const inOrder = (tests: readonly Test[]): Test[] => {
      const chosen = new Set(tests);
      return before.filter((earlier) => chosen.has(earlier));
    };
    // One polluter tends to have many victims, so those that are known already are tried first.
    const isKnown = ({ id }: Test): number =>
      Number(this.found.some(({ others }) => others.some((other) => other.id === id)));
    const ranking = before.toReversed().sort((a, b) => isKnown(b) - isKnown(a));
    const search = smallestSet(ranking, new Set(ranking), function* (tests): Search<Test[], boolean> {
      return (yield inOrder(tests)) !== failsAlone;
    });
    const answers = new Map<string, boolean>();
    let step = search.next(false);
    while (!step.done) {
      const key = step.value.map(({ id }) => id).join();
      const answer = answers.get(key) ?? (await failsAfter(step.value.map(listed)));
      if (answer === undefined) return 'out-of-time';
      answers.set(key, answer);
      step = search.next(answer);
    }
    return step.value ? inOrder(step.value) : 'unexplained';
  }
}
