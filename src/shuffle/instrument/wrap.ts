import type { Node } from '../../analysis/syntax/ast.js';
import type { Runtime } from '../runtime/runtime.js';

/** A call to the runtime to put around an expression, which becomes its last argument. */
export interface Wrap {
  node: Node;
  call: Exclude<keyof Runtime, 'shuffler' | 'running'>;
  args: readonly string[];
  /** The expression is the start of an optional chain that the call would otherwise cut short. */
  continuesChain?: boolean;
}
