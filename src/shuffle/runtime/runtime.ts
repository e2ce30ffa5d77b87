import type { Part } from '../../analysis/knowledge/sources.js';
import { openChannel } from '../channel.js';
import { RUNTIME_GLOBAL, type SiteId } from '../protocol.js';
import { shuffledView, watchedForRemoval, type ViewMethod } from './collections.js';
import { isObject, shuffledEnumerator, shuffledForIn } from './objects.js';
import { Shuffler } from './shuffler.js';

type AnyFunction = (...args: unknown[]) => unknown;

/** What instrumented code calls. Each function takes an expression's value and returns a stand-in for it. */
export interface Runtime {
  shuffler: Shuffler;
  enumerator(id: SiteId, label: string, part: Part, original: AnyFunction): AnyFunction;
  forIn(id: SiteId, subject: unknown): unknown;
  view(id: SiteId, method: ViewMethod, value: unknown): unknown;
  iterable(id: SiteId, value: unknown): unknown;
  removing(value: unknown): unknown;
  pin(value: unknown): unknown;
}

export function createRuntime(shuffler: Shuffler): Runtime {
  return {
    shuffler,
    enumerator: (id, label, part, original) => shuffledEnumerator(shuffler, id, label, part, original),
    forIn: (id, subject) => shuffledForIn(shuffler, id, subject),
    view: (id, method, value) => shuffledView(shuffler, id, value, method),
    iterable: (id, value) => shuffledView(shuffler, id, value),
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
