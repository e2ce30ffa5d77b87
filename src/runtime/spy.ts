import fs from 'node:fs';

const FRAME = /^\s*at (?:async )?(?:[^(\n]*\()?(.+):\d+:\d+\)?$/gm;

export type See = (args: unknown[], self: unknown) => void;

/** Tells of each call before it is made. A proxy keeps a function's name, length and promisified form. */
export function spyOn(owner: object, name: string, see: See): void {
  const original: unknown = Reflect.get(owner, name);
  if (typeof original !== 'function') return;
  const watched = new Proxy(original, {
    apply(target, self, args: unknown[]) {
      see(args, self);
      return Reflect.apply(target, self, args) as unknown;
    },
    construct(target, args: unknown[], newTarget) {
      see(args, undefined);
      return Reflect.construct(target, args, newTarget) as object;
    },
  });
  Reflect.set(owner, name, watched);
}

/** A function of `fs` with a callback, without one, and with a promise. */
export const formsOf = (name: string): [owner: object, name: string][] => [
  [fs, name],
  [fs, `${name}Sync`],
  [fs.promises, name],
];

/** The file of each frame on the stack, innermost first. */
export function callingFiles(depth: number): string[] {
  // eslint-disable-next-line @typescript-eslint/unbound-method -- only put back
  const { prepareStackTrace, stackTraceLimit } = Error;
  const holder: { stack?: unknown } = {};
  Error.prepareStackTrace = (_, frames) => frames.map((frame) => frame.getFileName() ?? '');
  Error.stackTraceLimit = depth;
  Error.captureStackTrace(holder);
  // While another stack is being formatted, as by source-map-support, V8 calls no hook and gives text.
  const files = Array.isArray(holder.stack)
    ? (holder.stack as string[])
    : [...String(holder.stack).matchAll(FRAME)].map(([, file]) => file!);
  Object.assign(Error, { prepareStackTrace, stackTraceLimit });
  return files.filter((file) => file !== __filename);
}
