import { resolve } from 'node:path';
import { inspect } from 'node:util';
import { relativePath } from '../../project/paths.js';
import { arrangeTests, inFileOrder } from '../../runtime/arrange-tests.js';
import { openChannel } from '../../runtime/channel.js';
import { WHOLE_RUN, type Plan, type Scope, type TestRecord } from '../../runtime/protocol.js';
import { installRuntime } from '../../runtime/runtime.js';
import { itemsIn, keepOnly, scopeNamer, scopesIn } from '../../runtime/test-tree.js';
import { append } from '../../multimap.js';
import { isInShard } from '../adapter.js';
import { beginStep } from '../step.js';
import { startedRepeater } from './adapter.js';
import { Rounds } from './rounds.js';
import { originalOf, RUNNABLES, type Runnable, type Runner } from './runnables.js';

type Failure = Error & { showDiff?: boolean; actual?: unknown; expected?: unknown };

function describe({ message, showDiff, actual, expected }: Failure): string {
  // chai shortens the values in its message, and leaves the diff to the reporter.
  return showDiff
    ? `${message}\nexpected: ${inspect(expected, { depth: 4 })}\nactual:   ${inspect(actual, { depth: 4 })}`
    : String(message);
}

/** The top-level members of all files lie side by side in the root suite. */
function arrangeFiles({ tests = [], suites = [] }: Runnable, plan: Plan, setupFiles: readonly string[]): void {
  if (!(plan.testOrder ?? plan.shard ?? plan.files)) return;
  // `--file` asks for a file to run before all others.
  const leading = plan.testOrder ? setupFiles.map((file) => resolve(file)) : [];
  const isSelected = (file: string): boolean =>
    leading.includes(file) || (plan.files?.includes(file) ?? isInShard(plan, file));
  for (const list of [tests, suites]) {
    const byFile = new Map<string, Runnable[]>();
    for (const member of list.filter(({ file = '' }) => isSelected(file))) append(byFile, member.file ?? '', member);
    for (const [file, members] of byFile) arrangeTests(plan, file, [members], RUNNABLES);
    const ordered = inFileOrder(plan, [...byFile.values()].flat(), ({ file = '' }) => file);
    const rankOf = ({ file = '' }: Runnable): number => leading.indexOf(file);
    list.splice(
      0,
      Infinity,
      ...ordered.sort((a, b) => Number(rankOf(b) >= 0) - Number(rankOf(a) >= 0) || rankOf(a) - rankOf(b)),
    );
  }
}

function scopesUnder(root: Runnable, plan: Plan): (test: Runnable) => Scope {
  const fileOf = ({ file }: Runnable): string => (file ? relativePath(plan.root, file) : '');
  const scopes = scopesIn(RUNNABLES.membersOf(root)!, RUNNABLES, fileOf);
  const nameLater = scopeNamer();
  return (runnable) => {
    const test = originalOf(runnable);
    // A hook may add tests.
    if (!scopes.has(test)) scopes.set(test, nameLater(test.titlePath(), `${fileOf(test)}+`));
    return scopes.get(test)!;
  };
}

/** Mocha's files share one module cache, so they all run in one lane. */
class Reporter {
  constructor(runner: Runner, options?: { file?: string[] }) {
    const channel = openChannel()!;
    beginStep(channel);
    const { shuffler } = installRuntime()!;
    const root = runner.suite;
    const scopeOf = scopesUnder(root, channel.plan);
    arrangeFiles(root, channel.plan, options?.file ?? []);
    if (shuffler.lanePlan.tests)
      keepOnly(RUNNABLES.membersOf(root)!, RUNNABLES, (test) => shuffler.isWanted(scopeOf(test)));
    const due = [...itemsIn(RUNNABLES.membersOf(root)!, RUNNABLES)].filter(
      ([{ type, pending }]) => type === 'test' && !pending,
    );
    channel.send({ type: 'planned', tests: due.length });
    const repeater = startedRepeater();
    const rounds = repeater && new Rounds(repeater, runner, scopeOf);
    const results = new Map<Runnable, TestRecord>();
    const record = (runnable: Runnable, error?: Failure): void => {
      const scope = runnable.type === 'test' ? scopeOf(runnable) : undefined;
      if (scope) rounds?.outcomes.set(scope, error ? { failure: String(error.message) } : {});
      if (rounds?.isRepeating || results.get(runnable)?.outcome === 'failed') return;
      results.set(runnable, {
        type: 'test',
        lane: WHOLE_RUN,
        file: runnable.file ?? '',
        runsByFile: Boolean(runnable.file),
        titles: runnable.titlePath(),
        ...(scope ? { scope } : { container: true }),
        outcome: error ? 'failed' : 'passed',
        message: error && describe(error),
        stack: error?.stack,
      });
    };
    // A test can still fail after it has passed, so results are sent at the end.
    const flush = (): void => {
      for (const result of results.values()) channel.send(result);
      results.clear();
    };
    runner.on('suite', ({ file }: Runnable) => file && repeater?.enterFile(file));
    runner.on('test', (test: Runnable) => {
      repeater?.enterFile(test.file ?? '');
      shuffler.enterScope(scopeOf(test));
    });
    runner.on('test end', (test: Runnable) => {
      shuffler.enterScope(undefined);
      channel.send({ type: 'alive', result: rounds?.isRepeating ? undefined : results.get(test) });
    });
    runner.on('pass', (test: Runnable) => record(test));
    runner.on('fail', (runnable: Runnable, error: Failure) =>
      record(runnable.type === 'test' ? runnable : (runnable.parent ?? runnable), error),
    );
    runner.on('suite end', (suite: Runnable) => record(suite));
    runner.on('end', flush);
    process.once('exit', flush);
  }
}

export = Reporter;
