import type { SourceModule } from '../syntax/source-module.js';
import type { Fix } from '../report/fix-report.js';
import type { Rewrite } from '../rewrites/rewrite.js';
import type { BrittleTest } from './brittle-tests.js';
import type { FileEdits } from './moved-expectations.js';

/** A rewrite that is about to be tried. */
export interface Repair {
  module: SourceModule;
  rewrite: Rewrite;
  /** The findings that it settles, by `keyOf`. */
  keys: string[];
  /** The assertion that it changes. None for a change to the product. */
  assertion?: readonly [number, number] | undefined;
  /** The expected values and snapshots that a sort changes. */
  moved: FileEdits[];
  /** The origins that its assertion leans on, each by `formatPlace`. */
  origins: string[];
  /** The brittle tests that it is for. */
  serves: BrittleTest[];
  /** Those of them that should pass in any order once all proposed repairs are made. */
  cures: BrittleTest[];
  /** It stays even if its test goes on failing at another place. */
  isWorthItAlone: boolean;
  shown: Omit<Fix, 'verified'>;
}

/** Names a piece of code in a way that edits elsewhere in its file do not change. */
export function keyOf(module: SourceModule, [start, end]: readonly [number, number]): string {
  const text = module.text.slice(start, end);
  return JSON.stringify([module.file, text, module.text.slice(0, start).split(text).length]);
}
