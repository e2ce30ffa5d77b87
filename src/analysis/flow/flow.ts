import { outermost, type Node } from '../../syntax/ast.js';
import type { Binding } from '../../syntax/bindings.js';
import type { SourceModule } from '../../syntax/source-module.js';
import { CallFrame } from './call-frame.js';
import { evaluateExpression } from './expressions.js';
import type { Evaluator, Frame, Surroundings } from './frame.js';
import { bounded, UNKNOWN, type Value } from './value.js';
import { valueOfBinding } from './variables.js';

/**
 * Answers "what order does this expression have?" by walking backwards from the expression, only as far as the
 * answer needs. Past its limits the answer is "unknown", which accuses nobody.
 */
export class Flow implements Evaluator {
  readonly assemblesText = new Map<object, boolean>();
  readonly opaque = new Set<object>();
  readonly unreadQueries: Map<Node, SourceModule> = new Map();
  private readonly roots = new Map<SourceModule, Frame>();

  constructor(readonly surroundings: Surroundings = {}) {}

  frameOf(module: SourceModule): Frame {
    let root = this.roots.get(module);
    if (!root) this.roots.set(module, (root = new CallFrame(this, module)));
    return root;
  }

  moduleOf(node: Node): SourceModule | undefined {
    while (node.parent) node = node.parent;
    return [...this.roots.keys()].find(({ program }) => program === node);
  }

  evaluate(frame: Frame, node: Node): Value {
    const known = frame.known.get(node);
    if (known) return known;
    return bounded(() => {
      frame.known.set(node, UNKNOWN);
      const value = evaluateExpression(frame, node);
      frame.known.set(node, value);
      return value;
    });
  }

  finalValue(frame: Frame, binding: Binding): Value {
    return valueOfBinding(frame, binding);
  }

  typed(frame: Frame, node: Node, value: Value = frame.valueOf(node)): Value {
    const kind = value.kind === 'unknown' ? this.surroundings.kindOf?.(frame.module, outermost(node)) : undefined;
    return kind ? { ...value, kind } : value;
  }
}
