import { readFileSync } from 'node:fs';
import { InputError } from '../project/input-error.js';

/** The parser's tree, its JSON and the objects made from that, at their peak, for dense code. */
const BYTES_PER_CHARACTER = 500;
/** Shorter text fits wherever Node itself does. */
const LEAST_RISKY_LENGTH = 500_000;

/** What `ulimit -v` still allows this process. Only Linux enforces that limit, and tells of it. */
function freeAddressSpace(): number {
  try {
    const [, limit] = /^Max address space\s+(\d+)/m.exec(readFileSync('/proc/self/limits', 'utf8')) ?? [];
    const [, used] = /^VmSize:\s+(\d+) kB/m.exec(readFileSync('/proc/self/status', 'utf8')) ?? [];
    return limit && used ? Number(limit) - Number(used) * 1024 : Infinity;
  } catch {
    return Infinity;
  }
}

const inMegabytes = (bytes: number): string => `${Math.round(bytes / 1e6)} MB`;

/**
 * A parser that runs out of memory takes the process down, and with it the results of every other file.
 * @throws {InputError} for text that may not fit.
 */
export function requireRoomToParse({ length }: string): void {
  if (length < LEAST_RISKY_LENGTH) return;
  const [needed, free] = [length * BYTES_PER_CHARACTER, freeAddressSpace()];
  if (needed > free)
    throw new InputError(
      `is too large for the memory limit (ulimit -v): it may need ${inMegabytes(needed)}, and ${inMegabytes(free)} are left`,
    );
}
