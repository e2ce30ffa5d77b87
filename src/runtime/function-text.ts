import { RUNTIME_GLOBAL } from '../hash/running-shuffle.js';

// Captured now, since tests may mock them later.
const { apply } = Reflect;
// eslint-disable-next-line @typescript-eslint/unbound-method -- called through `apply`
const { includes } = String.prototype;

// Node's own loader, since that of Vitest's vm pools cannot load the parser.
const load = process.getBuiltinModule('node:module').createRequire(__filename);

const plainTexts = new Map<string, string>();

function plainTextOf(text: string): string {
  if (!plainTexts.has(text)) {
    try {
      // The parser loads only in a process that turns an instrumented function into text.
      const { uninstrument } = load('./uninstrument.js') as typeof import('./uninstrument.js');
      plainTexts.set(text, uninstrument(text));
    } catch {
      // The text still works wherever the runtime is.
      return text;
    }
  }
  return plainTexts.get(text)!;
}

/** Makes a function's text come without our calls, since it may be compared, or run in a worker, a vm or a browser. */
export function hideInstrumentation({ Function: { prototype } }: typeof globalThis): void {
  // eslint-disable-next-line @typescript-eslint/unbound-method -- called through `apply`
  const original = prototype.toString;
  const toString = new Proxy(original, {
    apply(_, self: unknown): string {
      const text: string = apply(original, self === toString ? original : self, []);
      return apply(includes, text, [`${RUNTIME_GLOBAL}.`]) ? plainTextOf(text) : text;
    },
  });
  Reflect.set(prototype, 'toString', toString);
}
