// The parts of jest-circus's state that we read and change.
import type { Tree } from '../../runtime/test-tree.js';

export interface Block {
  name: string;
  mode?: string | undefined;
  /** Of a suite. */
  children?: Block[];
  hooks?: { fn: unknown }[];
  /** Of a test. */
  concurrent?: boolean;
  status?: string | null | undefined;
  errors?: unknown[] | undefined;
}

export interface State {
  rootDescribeBlock: Block;
  currentlyRunningTest?: Block | null;
  unhandledErrors: unknown[];
}

export interface Snapshots {
  clear(): void;
}

export const BLOCKS: Tree<Block> = {
  titleOf: ({ name }) => name,
  membersOf: ({ children }) => children && [children],
  hollow: (test) => void Object.assign(test, { fn: () => {} }),
};

/** jest-circus keeps its state on the global object, and a project need not be able to import it. */
export function stateOf(realm: object): State | undefined {
  const key = Object.getOwnPropertySymbols(realm).find(({ description }) => description === 'JEST_STATE_SYMBOL');
  return key && (realm as Record<symbol, State>)[key];
}
