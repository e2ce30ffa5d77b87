import type { EventEmitter } from 'node:events';
import { inspect } from 'node:util';
import type { Channel } from '../../runtime/channel.js';
import { WHOLE_RUN, type Scope, type TestRecord } from '../../runtime/protocol.js';
import { reportContacts } from '../../runtime/repeats/outside.js';
import { installRuntime } from '../../runtime/runtime.js';
import { scopeNamer } from '../../runtime/test-tree.js';
import { beginStep } from '../step.js';

export interface TapeTest extends EventEmitter {
  name: string;
  ended?: boolean;
  _skip?: boolean;
  _cb?: (test: TapeTest) => unknown;
  run(): void;
  error(error: unknown): void;
  end(): void;
}

interface Assertion {
  ok: boolean;
  skip?: boolean;
  todo?: boolean;
  name?: string;
  operator?: string;
  actual?: unknown;
  expected?: unknown;
  error?: { stack?: string };
}

function failureOf({ name, operator, actual, expected, error }: Assertion): Partial<TestRecord> {
  const values = `expected: ${inspect(expected, { depth: 4 })}\nactual:   ${inspect(actual, { depth: 4 })}`;
  return { outcome: 'failed', message: `${name}\n${operator === 'error' ? '' : values}`.trim(), stack: error?.stack };
}

/** tape ends the process at what a test throws, and the tests after it would never be shuffled. */
function catchThrows(test: TapeTest): void {
  const body = test._cb;
  if (!body) return;
  test._cb = (self) => {
    try {
      return body.call(test, self);
    } catch (error) {
      test.error(error);
      return test.end();
    }
  };
}

/** Gives each test a scope, leaves out those that the plan does not want, and reports the others by their own titles. */
export function followTape(prototype: TapeTest, channel: Channel): void {
  const { shuffler } = installRuntime()!;
  reportContacts(shuffler);
  const name = scopeNamer();
  const running: { test: TapeTest; scope: Scope }[] = [];
  const results = new Map<TapeTest, TestRecord>();
  const flush = (isAll: boolean): void => {
    for (const [test, record] of results) if ((isAll || test.ended) && results.delete(test)) channel.send(record);
  };
  const note = (test: TapeTest, scope: Scope, assertion: Assertion): void => {
    const passed: TestRecord = {
      type: 'test',
      lane: WHOLE_RUN,
      file: '',
      titles: [test.name],
      scope,
      outcome: 'passed',
    };
    if (results.get(test)?.outcome !== 'failed')
      results.set(test, { ...passed, ...(assertion.ok ? {} : failureOf(assertion)) });
  };
  const enter = (): void =>
    shuffler.enterScope(
      running.at(-1)?.scope,
      running.slice(0, -1).map(({ scope }) => scope),
    );
  // A replay names a test by its title alone, which does not tell what it lies in.
  const wanted = Object.keys(shuffler.lanePlan.tests ?? {});
  const mayHoldWanted = (path: string): boolean =>
    wanted.some((scope) => !scope.includes('\0') || scope.includes(`\0${path}`));

  const run = Reflect.get(prototype, 'run');
  prototype.run = function (this: TapeTest) {
    flush(false);
    const above = running.map(({ test }) => `${JSON.stringify(test.name)}/`).join('');
    const scope = name([this.name], above);
    if (!shuffler.isWanted(scope) && !mayHoldWanted(`${above}${JSON.stringify(this.name)}/`)) this._skip = true;
    catchThrows(this);
    running.push({ test: this, scope });
    this.on(
      'result',
      (result: Assertion | string) =>
        typeof result === 'object' && !result.skip && !result.todo && note(this, scope, result),
    );
    // Ahead of tape's own listener, which starts the next test.
    this.prependOnceListener('end', () => {
      running.length = Math.max(
        0,
        running.findIndex(({ test }) => test === this),
      );
      enter();
    });
    enter();
    run.call(this);
  };
  process.on('uncaughtExceptionMonitor', (error) => {
    const { test, scope = '' } = running.at(-1) ?? {};
    if (test) note(test, scope, { ok: false, name: String(error), operator: 'error', error });
  });
  beginStep(channel, () => flush(true));
}
