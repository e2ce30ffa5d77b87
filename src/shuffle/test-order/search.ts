import { smallestSet, type Search } from '../../runtime/search/smallest-set.js';
import { Budget } from '../budget.js';
import type { InvestigationOptions } from '../investigation.js';
import type { Outcome } from '../outcome.js';
import { WHOLE_RUN, type TestOrder } from '../../runtime/protocol.js';
import { nameOf } from '../replay-command.js';
import { filesOf, type RunResult, type Test } from '../run-result.js';
import { UNTOUCHED, type TestRuns } from '../test-runs.js';

/** A test whose result depends on which tests ran before it. */
export interface Dependence {
  /** As it failed. */
  victim: Test;
  /** `polluted`: it fails after the others. `brittle`: it fails without them. */
  kind: 'polluted' | 'brittle';
  others: Test[];
}

const SEEDED_ORDERS = 2;

/** Reruns each file's tests in other orders, and finds the tests that each failure hangs on. */
export class TestOrderSearch {
  readonly found: Dependence[] = [];
  /** The tests that have failed in another order, and have no verdict yet. */
  readonly open = new Set<Test>();
  private readonly budget: Budget;

  constructor(
    private readonly runs: TestRuns,
    private readonly options: Pick<InvestigationOptions, 'onProgress'> & {
      seed: number;
      budget: number;
      onFound?: (dependence: Dependence) => void;
    },
    /** Tests that are known to be unsound are left out, and those that prove so here are added. */
    private readonly doubts: Outcome['doubts'],
  ) {
    this.budget = new Budget(options.budget);
  }

  async run(): Promise<Dependence[]> {
    const seeded = Array.from({ length: SEEDED_ORDERS }, (_, round): TestOrder => ({
      kind: 'seeded',
      seed: this.options.seed + round,
    }));
    const orders: TestOrder[] = [{ kind: 'reversed' }, ...seeded];
    for (const [index, order] of orders.entries()) {
      this.options.onProgress?.(`Test order ${index + 1} of ${orders.length}: running the tests`);
      const request = { ...UNTOUCHED, testOrder: { [WHOLE_RUN]: order } };
      const reordered = await this.runs.run(request);
      const isNew = ({ id, container }: Test): boolean =>
        !container && !this.doubts.has(id) && !this.found.some(({ victim }) => victim.id === id);
      const suspects = reordered.failures.filter(isNew);
      if (suspects.length === 0) continue;
      for (const test of suspects) this.open.add(test);
      const files = filesOf(suspects);
      const written = [await this.runs.run({ ...UNTOUCHED, files }), await this.runs.run({ ...UNTOUCHED, files })];
      const again = await this.runs.run({ ...request, files });
      for (const test of suspects) {
        const passes = written.filter((run) => run.passed(test.id)).length;
        if (passes < written.length) this.doubts.set(test.id, { test, doubt: passes === 0 ? 'failing' : 'flaky' });
        else if (!again.failed(test.id)) this.doubts.set(test.id, { test, doubt: 'unrepeatable' });
        else await this.explain(test, reordered, written[0]!);
        this.open.delete(test);
      }
    }
    return this.found;
  }

  private async explain(test: Test, reordered: RunResult, written: RunResult): Promise<void> {
    this.options.onProgress?.(`Looking for what "${nameOf(test)}" depends on`);
    let victim = test;
    const failsAfter = async (others: readonly Test[]): Promise<boolean | undefined> => {
      const order: TestOrder = { kind: 'listed', names: [...others, test].map(nameOf) };
      const request = { ...UNTOUCHED, files: filesOf([test]), testOrder: { [test.file]: order } };
      const run = await this.budget.spendOn((signal) => this.runs.run(request, { signal }));
      if (run?.failed(test.id)) victim = run.tests.get(test.id)!;
      return run?.failed(test.id);
    };
    const failsAlone = await failsAfter([]);
    if (failsAlone === undefined) return void this.doubts.set(test.id, { test, doubt: 'out-of-time' });
    const kind = failsAlone ? 'brittle' : 'polluted';
    const inFile = [...(kind === 'brittle' ? written : reordered).tests.values()].filter(
      ({ file, container, project }) => file === test.file && project === test.project && !container,
    );
    const before = inFile.slice(
      0,
      inFile.findIndex(({ id }) => id === test.id),
    );
    const inOrder = (tests: readonly Test[]): Test[] => before.filter((earlier) => tests.includes(earlier));
    // One polluter tends to have many victims, so those that are known already are tried first.
    const isKnown = ({ id }: Test): number =>
      Number(this.found.some(({ others }) => others.some((other) => other.id === id)));
    const ranking = before.toReversed().sort((a, b) => isKnown(b) - isKnown(a));
    const search = smallestSet(ranking, new Set(ranking), function* (tests): Search<Test[], boolean> {
      return (yield inOrder(tests)) === (kind === 'polluted');
    });
    const answers = new Map<string, boolean>();
    let step = search.next(false);
    while (!step.done) {
      const key = step.value.map(({ id }) => id).join();
      const answer = answers.get(key) ?? (await failsAfter(step.value));
      if (answer === undefined) break;
      answers.set(key, answer);
      step = search.next(answer);
    }
    if (!step.done || !step.value)
      return void this.doubts.set(test.id, { test, doubt: step.done ? 'unexplained' : 'out-of-time' });
    this.found.push({ victim, kind, others: inOrder(step.value) });
    this.options.onFound?.(this.found.at(-1)!);
  }
}
