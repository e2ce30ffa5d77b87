import type { Node } from '../syntax/ast.js';
import type { Runtime } from '../runtime/runtime.js';

/** A call to the runtime to put around an expression, which becomes its last argument. For a pattern, see `PatternKey`. */
export interface Wrap {
  node: Node;
  call: Exclude<keyof Runtime, 'shuffler' | 'running' | 'handOvers' | 'adaptRealm'>;
  args: readonly string[];
  /** A further argument, as source text. */
  rawArgument?: string;
  /** The expression is passed as a function, for the runtime to call. */
  asThunk?: boolean;
  /** The expression is the start of an optional chain that the call would otherwise cut short. */
  continuesChain?: boolean;
  /** It must see the value itself, and no stand-in from another wrap around the same expression. */
  isInnermost?: boolean;
}
