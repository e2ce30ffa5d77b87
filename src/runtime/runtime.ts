import { types } from 'node:util';
import { enumeratorNamed, UNORDERED_VIEW, V_FOR, type Part } from '../libraries/sources.js';
import { RUNTIME_GLOBAL, type RunningShuffle } from '../hash/running-shuffle.js';
import { Asks, type Ask } from './asks.js';
import { openChannel } from './channel.js';
import { nameOfPass, TEMPLATE_GLOBAL, WHOLE_RUN, type SiteId } from './protocol.js';
import { OptionalChains } from './chains.js';
import { shuffledView, watchedForRemoval, type ViewMethod } from './collections.js';
import { CompletionShuffler } from './completion.js';
import { DriverTap } from './driver-tap.js';
import { hideInstrumentation } from './function-text.js';
import { HandOvers } from './hand-overs.js';
import { shuffledStringify } from './json.js';
import { shuffledListing } from './listings.js';
import { isNative } from './native.js';
import { followNodeTests } from './node-tests.js';
import { isObject, shuffledEnumerator, shuffledForIn, withShuffledKeys } from './objects.js';
import { PatternKey } from './patterns.js';
import { Pools, type WorkForm } from './pools.js';
import { RowShuffler } from './rows.js';
import { shapeOf } from './shape.js';
import { Shuffler } from './shuffler.js';
import { Stamps } from './stamps.js';
import { shuffledVisitor } from './visitors.js';

// Captured now, since tests may mock them later.
const { parse } = JSON;
const { apply } = Reflect;

type AnyFunction = (...args: unknown[]) => unknown;

export type FunctionWrap = 'enumerator' | 'visitor' | 'alias' | 'declared' | 'stringify' | 'listing';

/** What instrumented code calls. Each function takes an expression's value and returns a stand-in for it. */
export interface Runtime {
  shuffler: Shuffler;
  running: RunningShuffle;
  handOvers: HandOvers;
  /** Readies a realm for instrumented code. */
  adaptRealm(realm: typeof globalThis): void;
  enumerator(id: SiteId, label: string, part: Part, original: AnyFunction): AnyFunction;
  visitor(id: SiteId, label: string, original: AnyFunction): AnyFunction;
  /** For an alias of `Object.keys`, its family or `JSON.stringify`. Any other function behind it stays as it is. */
  alias(id: SiteId, name: string, original: AnyFunction): AnyFunction;
  /** Applies one of the functions above to a method, which keeps its `this`. The last argument is the method's owner. */
  method(call: FunctionWrap, name: string, ...rest: unknown[]): unknown;
  forIn(id: SiteId, subject: unknown): unknown;
  chainLink(value: unknown): unknown;
  chainOwner(value: unknown): unknown;
  chainEnd(method: string, value: unknown): unknown;
  view(id: SiteId, method: ViewMethod, value: unknown): unknown;
  iterable(id: SiteId, value: unknown): unknown;
  /** What `v-for` goes through. */
  listed(id: SiteId, value: unknown): unknown;
  pattern(id: SiteId, literal: object): symbol;
  declared(id: SiteId, unordered: AnyFunction): AnyFunction;
  stringify(id: SiteId, original: AnyFunction): AnyFunction;
  /** `promise` is a `ListingPromise` as JSON. */
  listing(id: SiteId, label: string, promise: string, original: AnyFunction): AnyFunction;
  nodeTest(declare: unknown): unknown;
  observe(id: string, value: unknown): unknown;
  /** For a request of supertest. */
  observeBody(id: string, request: unknown): unknown;
  observeCalls(id: string, mock: unknown): unknown;
  handOver(id: string, argument: unknown): unknown;
  driver(id: SiteId, method: string, receiver: unknown): unknown;
  builder(id: SiteId, builder: unknown): unknown;
  sql(id: SiteId, text: unknown): unknown;
  /** Comes before a call that may lead to a driver, and `asked` after it. */
  asking(id: SiteId, method: string): Ask | undefined;
  asked(ask: Ask | undefined, result: unknown): unknown;
  driverLoaded(path: string, exports: unknown): unknown;
  made(specifier: string, value: unknown): unknown;
  declaredResult(id: SiteId, label: string, result: unknown): unknown;
  /** Each call of the callback is a concurrent branch. */
  branches(id: SiteId, callback: unknown): unknown;
  branchesOver(id: SiteId, receiver: unknown): unknown;
  /** One concurrent branch, at a position in a written list or on its way into an array. */
  branch(id: SiteId, where: unknown, work: () => unknown): unknown;
  /** The work that a function of a concurrency library runs. */
  work(id: SiteId, form: WorkForm, style: 'callbacks' | 'promises', work: unknown): unknown;
  /** What may be handed to a pool. Whether `pool` is one shows only now. */
  task(id: SiteId, pool: unknown, task: unknown): unknown;
  wait(awaited: unknown): unknown;
  /** A callback for I/O that is about to start. */
  afterIo(callback: unknown): unknown;
  fetcher(fetch: unknown): unknown;
  /** A sort that the linter may report. It only says that a test got there. */
  sorting(id: SiteId, list: unknown): unknown;
  removing(value: unknown): unknown;
  pin(value: unknown): unknown;
  shared(value: unknown): unknown;
}

export function createRuntime(shuffler: Shuffler): Runtime {
  // A call from code that is not instrumented has no line of its own to be blamed on.
  let declaredAt: SiteId = 'orderproof/hash:1:1';
  const adapted = new WeakSet<object>();
  const chains = new OptionalChains(shuffler);
  const asks = new Asks();
  const rows = new RowShuffler(shuffler, asks);
  const stamps = shuffler.plan.coarseClock ? new Stamps(shuffler) : undefined;
  const tap = new DriverTap(shuffler, asks, rows, stamps);
  const completion = new CompletionShuffler(shuffler);
  const pools = new Pools(completion);
  const handOvers = new HandOvers(shuffler);
  const patternKey = new PatternKey(shuffler);
  return {
    shuffler,
    handOvers,
    adaptRealm(realm) {
      if (adapted.has(realm.Function)) return;
      adapted.add(realm.Function);
      hideInstrumentation(realm);
      Object.defineProperty(realm[TEMPLATE_GLOBAL], RUNTIME_GLOBAL, { get: () => this, configurable: true });
      if (shuffler.plan.instrument) stamps?.watch(realm);
      if (shuffler.plan.refills) handOvers.watchFreezing(realm);
    },
    running: {
      get seed() {
        return shuffler.trial.seed;
      },
      adopt(view) {
        const id = declaredAt;
        // Its order is decided here, and not again wherever it is enumerated.
        shuffler.pin(view);
        const identity = {};
        return (keys, shown) => shuffler.order(id, UNORDERED_VIEW, keys, identity, shown);
      },
    },
    declared:
      (id, unordered) =>
      (...args) => {
        const outer = declaredAt;
        declaredAt = id;
        try {
          return unordered(...args);
        } finally {
          declaredAt = outer;
        }
      },
    enumerator: (id, label, part, original) => shuffledEnumerator(shuffler, id, label, part, original),
    visitor: (id, label, original) => shuffledVisitor(shuffler, id, label, original),
    alias(id, name, original) {
      if (!isNative(original) || !name.endsWith(`.${original.name}`)) return original;
      const enumerator = enumeratorNamed(name);
      return enumerator
        ? shuffledEnumerator(shuffler, id, enumerator.label, enumerator.part, original)
        : shuffledStringify(shuffler, id, original);
    },
    method(call, name, ...rest) {
      const owner = rest.pop() as Record<string, unknown>;
      const standIn = (this[call] as AnyFunction)(...rest, owner[name]);
      return {
        [name]:
          typeof standIn === 'function' ? (...args: unknown[]) => apply(standIn, owner, args) as unknown : standIn,
      };
    },
    chainLink: (value) => chains.link(value),
    chainOwner: (value) => chains.owner(value),
    chainEnd: (method, value) => chains.end(method, value),
    forIn: (id, subject) => shuffledForIn(shuffler, id, subject),
    view: (id, method, value) => shuffledView(shuffler, id, value, method),
    iterable: (id, value) => shuffledView(shuffler, id, value),
    listed(id, value) {
      if (typeof value !== 'object' || value === null) return value;
      return Symbol.iterator in value
        ? shuffledView(shuffler, id, value)
        : withShuffledKeys(shuffler, id, V_FOR, value);
    },
    pattern: (id, literal) => patternKey.for(id, literal),
    stringify: (id, original) => shuffledStringify(shuffler, id, original),
    listing: (id, label, promise, original) =>
      shuffledListing(shuffler, id, label, parse(promise) as Parameters<typeof shuffledListing>[3], original),
    nodeTest(declare) {
      return followNodeTests(shuffler, declare);
    },
    observe(id, value) {
      const where = { id, lane: shuffler.lane, scope: shuffler.scope, pass: nameOfPass(shuffler.trial) };
      const report = (seen: unknown): void => shuffler.send({ type: 'value', ...where, shape: shapeOf(seen) });
      if (types.isPromise(value)) value.then(report, () => {});
      else report(value);
      return value;
    },
    observeBody(id, request) {
      (request as { expect(check: (response: { body: unknown }) => void): void }).expect(
        ({ body }) => void this.observe(id, body),
      );
      return request;
    },
    observeCalls(id, mock) {
      this.observe(id, (mock as { mock?: { calls?: unknown } } | undefined)?.mock?.calls);
      return mock;
    },
    handOver(id, argument) {
      handOvers.visit(id, argument);
      return argument;
    },
    driver: (id, method, receiver) => rows.receiver(id, method, receiver),
    builder: (id, builder) => rows.builder(id, builder),
    asking: (id, method) => asks.enter(id, method),
    asked(ask, result) {
      asks.leave(ask, result);
      return result;
    },
    driverLoaded: (path, exports) => tap.loaded(path, exports),
    made: (specifier, value) => tap.made(specifier, value),
    declaredResult: (id, label, result) => rows.declared(id, label, result),
    sql(id, text) {
      rows.noteText(id, text);
      return text;
    },
    branches: (id, callback) => completion.eachCall(id, callback),
    branchesOver: (id, receiver) => completion.noteReceiver(id, receiver),
    branch: (id, where, work) => completion.branch(id, where, work),
    work: (id, form, style, work) => pools.work(id, form, style === 'callbacks', work),
    task: (id, pool, task) => pools.task(id, pool, task),
    wait: (awaited) => completion.wait(awaited),
    afterIo: (callback) => completion.afterIo(callback),
    fetcher: (fetch) => completion.requests.fetcher(fetch),
    sorting(id, list) {
      shuffler.touch(id, { kind: 'keys', label: 'sort()' });
      return list;
    },
    removing: watchedForRemoval,
    shared(value) {
      shuffler.observer?.share();
      return value;
    },
    pin(value) {
      if (isObject(value)) shuffler.pin(value);
      return value;
    },
  };
}

/** The runtime of this realm, installed on first use. None outside an orderproof run. */
export function installRuntime(): Runtime | undefined {
  const installed = (globalThis as { [RUNTIME_GLOBAL]?: Runtime })[RUNTIME_GLOBAL];
  // Vitest's vm pools copy the global into a new realm.
  installed?.adaptRealm(globalThis);
  const channel = installed ? undefined : openChannel();
  if (!channel) return installed;
  const runtime = createRuntime(new Shuffler(channel.plan, channel.send));
  Object.defineProperty(globalThis, RUNTIME_GLOBAL, { value: runtime, configurable: true });
  runtime.adaptRealm(globalThis);
  return runtime;
}

/** Lets code in another realm use this one's runtime. Until its test file begins, it is in no lane. */
export function shareRuntime(realm: typeof globalThis): void {
  const runtime = installRuntime();
  if (!runtime) return;
  runtime.shuffler.realm = realm;
  runtime.adaptRealm(realm);
  runtime.shuffler.enterLane(WHOLE_RUN);
  // Behind a getter, since Jest empties the objects that it finds on a finished file's global.
  Object.defineProperty(realm, RUNTIME_GLOBAL, { get: () => runtime });
}
