import type { EventEmitter } from 'node:events';
import { inspect } from 'node:util';
import { append } from '../../multimap.js';
import { openChannel } from '../../runtime/channel.js';
import { WHOLE_RUN, type TestRecord } from '../../runtime/protocol.js';
import { installRuntime } from '../../runtime/runtime.js';
import { isInShard } from '../adapter.js';
import { beginStep } from '../step.js';

interface Runnable {
  type?: 'test' | 'hook';
  file?: string;
  parent?: Runnable;
  title: string;
  tests?: Runnable[];
  suites?: Runnable[];
  titlePath(): string[];
}

type Failure = Error & { showDiff?: boolean; actual?: unknown; expected?: unknown };

const scopeOf = (test: Runnable): string => JSON.stringify([test.file, test.titlePath()]);

function describe({ message, showDiff, actual, expected }: Failure): string {
  // chai shortens the values in its message, and leaves the diff to the reporter.
  return showDiff
    ? `${message}\nexpected: ${inspect(expected, { depth: 4 })}\nactual:   ${inspect(actual, { depth: 4 })}`
    : String(message);
}

/** The top-level members of all files lie side by side in the root suite. Each file keeps its place among the others. */
function arrangeFiles({ tests = [], suites = [] }: Runnable): void {
  const runtime = installRuntime();
  const plan = runtime?.shuffler.plan;
  if (!runtime || !plan || !(plan.testOrder ?? plan.shard)) return;
  for (const list of [tests, suites]) {
    const byFile = new Map<string, Runnable[]>();
    for (const member of list.filter(({ file = '' }) => isInShard(plan, file)))
      append(byFile, member.file ?? '', member);
    for (const [file, members] of byFile) {
      runtime.arrangeTests(file, [members], {
        titleOf: ({ title }) => title,
        membersOf: (item) => item.tests && [item.tests, item.suites ?? []],
      });
    }
    list.splice(0, Infinity, ...[...byFile.values()].flat());
  }
}

/** Mocha's files share one module cache, so they all run in one lane, and always all of them. */
class Reporter {
  constructor(runner: EventEmitter & { suite: Runnable }) {
    arrangeFiles(runner.suite);
    const channel = openChannel()!;
    beginStep(channel);
    const shuffler = installRuntime()?.shuffler;
    const results = new Map<Runnable, TestRecord>();
    const record = (runnable: Runnable, error?: Failure): void => {
      const isTest = runnable.type === 'test';
      if (results.get(runnable)?.outcome === 'failed') return;
      results.set(runnable, {
        type: 'test',
        lane: WHOLE_RUN,
        file: runnable.file ?? '',
        titles: runnable.titlePath(),
        ...(isTest ? { scope: scopeOf(runnable) } : { container: true }),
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
    runner.on('test', (test: Runnable) => shuffler?.enterScope(scopeOf(test)));
    runner.on('test end', () => {
      shuffler?.enterScope(undefined);
      channel.send({ type: 'alive' });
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
