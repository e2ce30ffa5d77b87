import type { Order } from '../analysis/flow/value.js';
import type { Node } from '../syntax/ast.js';

/** A part of an assertion's value whose order is to stop counting. The linter or a test run has found it. */
export interface Target {
  kind: 'list' | 'json' | 'text';
  /** The properties and positions that lead to it. */
  path: readonly (string | number)[];
  /** What it is compared with, if the source spells that out. */
  expected: Node | undefined;
  /** What a list holds, if that is known. */
  element?: 'text' | 'number' | undefined;
  /** Where its order arises, if the linter found it. */
  order?: Order | undefined;
  /** What a text has between its pieces. */
  separator?: string | undefined;
}

export type Style = 'bag' | 'sort';
