import { contains, type FunctionNode, type Node } from '../../syntax/ast.js';
import type { SourceModule } from '../../syntax/source-module.js';
import type { Flow } from './flow.js';
import { UNKNOWN, type Lazy, type Value } from './value.js';

const MAX_CALL_DEPTH = 10;

interface Activation {
  fn: FunctionNode;
  args: readonly Lazy[];
  self: Value | undefined;
  /** The frame that the function closes over. */
  outer: Frame;
  caller: Frame;
  depth: number;
}

/** Where an expression is evaluated: a module, or one call of a function with its arguments. */
export class Frame {
  readonly known: Map<Node, Value> = new Map();

  private knownImports?: Map<string, Value>;

  constructor(
    readonly flow: Flow,
    readonly module: SourceModule,
    readonly activation?: Activation,
  ) {}

  get imports(): Map<string, Value> {
    return (this.knownImports ??= new Map());
  }

  valueOf(node: Node | null | undefined): Value {
    return node ? this.flow.evaluate(this, node) : UNKNOWN;
  }

  later(node: Node | null | undefined): Lazy {
    return () => this.valueOf(node);
  }

  /** Arguments up to the first spread, past which positions are unknown. */
  argumentsOf(call: { arguments: readonly Node[] }): Lazy[] {
    const spread = call.arguments.findIndex((argument) => argument.type === 'SpreadElement');
    return call.arguments.slice(0, spread < 0 ? undefined : spread).map((argument) => this.later(argument));
  }

  /** The innermost frame that a node belongs to. */
  around(node: Node): Frame {
    const { activation } = this;
    return !activation || (activation.fn !== node && contains(activation.fn, node))
      ? this
      : activation.outer.around(node);
  }

  activationOf(fn: Node): Activation | undefined {
    return this.activation?.fn === fn ? this.activation : this.activation?.outer.activationOf(fn);
  }

  /** The frame of a call made from here. None for recursion, or past the depth that the analysis follows. */
  enter({ node, frame, self }: NonNullable<Value['closure']>, args: readonly Lazy[]): Frame | undefined {
    const depth = (this.activation?.depth ?? 0) + 1;
    if (depth > MAX_CALL_DEPTH) return undefined;
    for (let call = this.activation; call; call = call.caller.activation) if (call.fn === node) return undefined;
    return new Frame(this.flow, frame.module, { fn: node, args, self, outer: frame, caller: this, depth });
  }
}
