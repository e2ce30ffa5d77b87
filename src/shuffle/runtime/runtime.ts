import { types } from 'node:util';
import { UNORDERED_VIEW, type Part } from '../../analysis/knowledge/sources.js';
import { RUNTIME_GLOBAL, type RunningShuffle } from '../../hash/running-shuffle.js';
import { openChannel } from '../channel.js';
import { WHOLE_RUN, type SiteId } from '../protocol.js';
import { shuffledView, watchedForRemoval, type ViewMethod } from './collections.js';
import { shuffledStringify } from './json.js';
import { shuffledListing } from './listings.js';
import { followNodeTests } from './node-tests.js';
import { isObject, shuffledEnumerator, shuffledForIn } from './objects.js';
import { shapeOf } from './shape.js';
import { Shuffler } from './shuffler.js';

type AnyFunction = (...args: unknown[]) => unknown;

/** What instrumented code calls. Each function takes an expression's value and returns a stand-in for it. */
export interface Runtime {
  shuffler: Shuffler;
  running: RunningShuffle;
  enumerator(id: SiteId, label: string, part: Part, original: AnyFunction): AnyFunction;
  forIn(id: SiteId, subject: unknown): unknown;
  view(id: SiteId, method: ViewMethod, value: unknown): unknown;
  iterable(id: SiteId, value: unknown): unknown;
  declared(id: SiteId, unordered: AnyFunction): AnyFunction;
  stringify(id: SiteId, original: AnyFunction): AnyFunction;
  listing(id: SiteId, label: string, original: AnyFunction): AnyFunction;
  nodeTest(declare: unknown): unknown;
  observe(id: string, value: unknown): unknown;
  removing(value: unknown): unknown;
  pin(value: unknown): unknown;
}

export function createRuntime(shuffler: Shuffler): Runtime {
  // A call from code that is not instrumented has no line of its own to be blamed on.
  let declaredAt: SiteId = 'orderproof/hash:1:1';
  return {
    shuffler,
    running: {
      seed: shuffler.plan.seed,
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
    forIn: (id, subject) => shuffledForIn(shuffler, id, subject),
    view: (id, method, value) => shuffledView(shuffler, id, value, method),
    iterable: (id, value) => shuffledView(shuffler, id, value),
    stringify: (id, original) => shuffledStringify(shuffler, id, original),
    listing: (id, label, original) => shuffledListing(shuffler, id, label, original),
    nodeTest(declare) {
      followNodeTests(shuffler);
      return declare;
    },
    observe(id, value) {
      const report = (seen: unknown): void => shuffler.send({ type: 'value', id, shape: shapeOf(seen) });
      if (types.isPromise(value)) value.then(report, () => {});
      else report(value);
      return value;
    },
    removing: watchedForRemoval,
    pin(value) {
      if (isObject(value)) shuffler.pin(value);
      return value;
    },
  };
}

/** The runtime of this realm, installed on first use. None outside an orderproof run. */
export function installRuntime(): Runtime | undefined {
  const installed = (globalThis as { [RUNTIME_GLOBAL]?: Runtime })[RUNTIME_GLOBAL];
  const channel = installed ? undefined : openChannel();
  if (!channel) return installed;
  const runtime = createRuntime(new Shuffler(channel.plan, channel.send));
  Object.defineProperty(globalThis, RUNTIME_GLOBAL, { value: runtime, configurable: true });
  return runtime;
}

/** Lets code in another realm use this one's runtime. Until its test file begins, it is in no lane. */
export function shareRuntime(realm: object, environment: NodeJS.ProcessEnv): void {
  const runtime = installRuntime();
  if (!runtime) return;
  runtime.shuffler.environment = environment;
  runtime.shuffler.enterLane(WHOLE_RUN);
  // Behind a getter, since Jest empties the objects that it finds on a finished file's global.
  Object.defineProperty(realm, RUNTIME_GLOBAL, { get: () => runtime });
}
