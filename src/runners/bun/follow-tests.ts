// Runs in `bun test` before the project's own preloads. Its hooks do not say which test is running, so each test's function does.
import { appendFileSync } from 'node:fs';
import { relativePath } from '../../project/paths.js';
import { openChannel } from '../../runtime/channel.js';
import type { Scope } from '../../runtime/protocol.js';
import { reportContacts } from '../../runtime/repeats/outside.js';
import { installRuntime } from '../../runtime/runtime.js';
import { scopeNamer } from '../../runtime/test-tree.js';
import { isInShard, selectionOf } from '../adapter.js';
import { leaveOut, runningTestFile } from './plugin.js';
import './preload.js';
import { SETTINGS_VARIABLE, type Settings } from './settings.js';

type AnyFunction = (...args: unknown[]) => unknown;
type Declare = AnyFunction & { skip: AnyFunction };

/** What gives a way to declare, as `test.skipIf(x)` does. */
const CONDITIONS = /^(?:if|\w+If)$/;
/** Bun makes up the titles of these, and reads the source of the functions. */
const TABLES = /^(?:each|for|extend)$/;

// Captured now, since tests may mock them later.
const append = appendFileSync;
const { stringify } = JSON;
const { apply } = Reflect;

const { plan, send } = openChannel()!;
const { shuffler } = installRuntime()!;
const { scopesFile, setupFiles, ci } = JSON.parse(process.env[SETTINGS_VARIABLE]!) as Settings;
const api = module.require('bun:test') as Record<'test' | 'it' | 'describe', Declare> & { afterEach: AnyFunction };
const name = scopeNamer();
/** The titles of the suites that are being declared. None inside a table. */
let suites: readonly string[] | undefined = [];
let running: Scope | undefined;

/** Bun tells by a function's length whether it wants a `done`. */
const like = (original: AnyFunction, standIn: AnyFunction): AnyFunction =>
  Object.defineProperty(standIn, 'length', { value: original.length });

const withBody = (args: unknown[], wrap: (body: AnyFunction) => AnyFunction): unknown[] =>
  args.map((arg, index) =>
    index > 0 && typeof arg === 'function' ? like(arg as AnyFunction, wrap(arg as AnyFunction)) : arg,
  );

/** Bun calls the suites one after another, each when the one around it has returned. */
const inSuite = (titles: typeof suites, args: unknown[]): unknown[] =>
  withBody(args, (body) => (...given) => {
    suites = titles;
    const leave = (): void => void (suites = []);
    let result: unknown;
    try {
      return (result = body(...given));
    } finally {
      if (result instanceof Promise) result.then(leave, leave);
      else leave();
    }
  });

function declareSuite(declare: Declare, args: unknown[]): unknown {
  const [title] = args;
  return declare(...inSuite(suites && typeof title === 'string' ? [...suites, title] : undefined, args));
}

function enter(scope: Scope | undefined): void {
  if (running !== undefined && scope !== undefined) send({ type: 'overlap', lane: shuffler.lane });
  shuffler.enterScope((running = scope));
}

function declareTest(declare: Declare, args: unknown[]): unknown {
  const [title] = args;
  if (!suites || typeof title !== 'string') return declare(...args);
  const scope = name([...suites, title], relativePath(plan.root, runningTestFile()));
  append(scopesFile, `${stringify(scope)}\n`);
  if (!shuffler.isWanted(scope)) return skip(...args);
  return declare(
    ...withBody(
      args,
      (body) =>
        function (this: unknown, ...given) {
          enter(scope);
          return apply(body, this, given);
        },
    ),
  );
}

/** Stands in for `test` or `describe`, and for all that is chained to it. */
function following(declare: Declare, declareOne: typeof declareTest): Declare {
  return new Proxy(declare, {
    apply: (target, _, args: unknown[]) => declareOne(target, args),
    get(target, key) {
      const member: unknown = Reflect.get(target, key);
      if (typeof member !== 'function' || typeof key !== 'string' || key in Function.prototype) return member;
      const call = (args: unknown[]): Declare => apply(member, target, args) as Declare;
      if (CONDITIONS.test(key)) return (...args: unknown[]) => following(call(args), declareOne);
      if (!TABLES.test(key))
        return 'each' in member
          ? following(member as unknown as Declare, declareOne)
          : (...args: unknown[]) => call(args);
      return (...table: unknown[]) =>
        declareOne === declareSuite ? (...args: unknown[]) => call(table)(...inSuite(undefined, args)) : call(table);
    },
  });
}

const { skip } = api.test;
api.test = api.it = following(api.test, declareTest);
api.describe = following(api.describe, declareSuite);
api.afterEach(() => {
  enter(undefined);
  send({ type: 'alive' });
});

if (ci === undefined) delete process.env['CI'];
else process.env['CI'] = ci;
reportContacts(shuffler);
if (plan.files ?? plan.unaffected ?? plan.shard) {
  const isSelected = selectionOf(plan, setupFiles);
  leaveOut((file) => file === runningTestFile() && !(isSelected(file) && isInShard(plan, file)));
}
