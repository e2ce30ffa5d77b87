import { realpathSync } from 'node:fs';
import type { SourceKind } from '../analysis/order.js';
import type { Settings } from '../analysis/settings.js';
import type { OrderName } from '../hash/seeded-order.js';

export interface CommonOptions {
  /** Paths are relative to this. Default: the working directory. */
  cwd?: string | undefined;
  /** Told what is going on during long runs. */
  onProgress?: ((message: string) => void) | undefined;
}

export interface LintOptions extends CommonOptions {
  /** Files, directories or glob patterns. Default: everything under `cwd`. */
  paths?: readonly string[] | undefined;
  /** Use the `strict` preset rather than `recommended`. */
  strict?: boolean | undefined;
  /** Ask the type checker about values whose kind the source does not show. Much slower. */
  types?: boolean | undefined;
  settings?: Settings | undefined;
}

export interface CommandOptions extends CommonOptions {
  /** The program and its arguments. Default: taken from `package.json`. */
  command?: readonly string[] | undefined;
  /** Default: 1. Seed 0 shuffles nothing. */
  seed?: number | undefined;
  /** Shuffle only these kinds of source. */
  only?: readonly SourceKind[] | undefined;
  /** Packages in `node_modules` to instrument too. */
  includeDeps?: readonly string[] | undefined;
  /** Seconds without any sign of progress after which a run counts as hung. */
  timeout?: number | undefined;
  /** Ends the running tests and removes all temporary files. */
  signal?: AbortSignal | undefined;
}

export interface ShuffleOptions extends CommandOptions {
  /** Also run the tests of each file in other orders. */
  tests?: boolean | undefined;
  /** The number of passes. Default: one for each order. */
  runs?: number | undefined;
  /** Use this order in every pass. */
  order?: OrderName | undefined;
  /** Seconds that the search for causes may take. */
  budget?: number | undefined;
  /** Told each pass's seed and order, and the sites it reached. */
  onDebug?: ((message: string) => void) | undefined;
}

export type CheckOptions = LintOptions & ShuffleOptions;

/** Runners report real paths, so ours must be real too. */
export const workingDirectory = ({ cwd }: CommonOptions): string => realpathSync(cwd ?? process.cwd());
