import { contains, type Call, type Node } from '../../syntax/ast.js';
import type { SourceModule } from '../../syntax/source-module.js';
import type { Activation, Evaluator, Frame } from './frame.js';
import { UNKNOWN, type Lazy, type Value } from './value.js';

const MAX_CALL_DEPTH = 10;

export class CallFrame implements Frame {
  readonly known: Map<Node, Value> = new Map();

  private knownImports?: Map<string, Value>;

  constructor(
    readonly flow: Evaluator,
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

  argumentsOf(call: { arguments: readonly Node[] }): Lazy[] {
    const spread = call.arguments.findIndex((argument) => argument.type === 'SpreadElement');
    return call.arguments.slice(0, spread < 0 ? undefined : spread).map((argument) => this.later(argument));
  }

  around(node: Node): Frame {
    const { activation } = this;
    return !activation || (activation.fn !== node && contains(activation.fn, node))
      ? this
      : activation.outer.around(node);
  }

  activationOf(fn: Node): Activation | undefined {
    return this.activation?.fn === fn ? this.activation : this.activation?.outer.activationOf(fn);
  }

  enter({ node, frame, self }: NonNullable<Value['closure']>, args: readonly Lazy[], call?: Call): Frame | undefined {
    const depth = (this.activation?.depth ?? 0) + 1;
    if (depth > MAX_CALL_DEPTH) return undefined;
    for (let open = this.activation; open; open = open.caller.activation) if (open.fn === node) return undefined;
    return new CallFrame(this.flow, frame.module, { fn: node, args, call, self, outer: frame, caller: this, depth });
  }
}
