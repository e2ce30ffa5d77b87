import type { Settings } from '../settings.js';
import { outermost, type Node } from '../syntax/ast.js';
import type { SourceModule } from '../syntax/source-module.js';
import { evaluateExpression } from './expressions.js';
import { Frame } from './frame.js';
import { UNKNOWN, type Kind, type Value } from './value.js';

/** What lies outside the file under analysis. */
export interface Surroundings {
  settings?: Settings | undefined;
  /** The project's own module behind an import. None for packages, and for what cannot be read. */
  load?: ((specifier: string, importer: string) => SourceModule | undefined) | undefined;
  /** What a type checker says an expression is. */
  kindOf?: ((module: SourceModule, node: Node) => Kind | undefined) | undefined;
}

const MAX_NESTING = 120;
const MAX_STEPS_PER_QUESTION = 4000;

/**
 * Answers "what order does this expression have?" by walking backwards from the expression, only as far as the
 * answer needs. Past its limits the answer is "unknown", which accuses nobody.
 */
export class Flow {
  private readonly roots = new Map<SourceModule, Frame>();
  private nesting = 0;
  private steps = 0;

  constructor(readonly surroundings: Surroundings = {}) {}

  frameOf(module: SourceModule): Frame {
    let root = this.roots.get(module);
    if (!root) this.roots.set(module, (root = new Frame(this, module)));
    return root;
  }

  evaluate(frame: Frame, node: Node): Value {
    const known = frame.known.get(node);
    if (known) return known;
    return this.bounded(() => {
      frame.known.set(node, UNKNOWN);
      const value = evaluateExpression(frame, node);
      frame.known.set(node, value);
      return value;
    });
  }

  /** Runs one step of the walk, unless the question has used up its depth or its steps. */
  bounded(step: () => Value): Value {
    if (this.nesting === 0) this.steps = 0;
    if (this.nesting >= MAX_NESTING || ++this.steps > MAX_STEPS_PER_QUESTION) return UNKNOWN;
    this.nesting++;
    try {
      return step();
    } finally {
      this.nesting--;
    }
  }

  /** Asks the type checker, which is slow, only where the kind decides something and the flow does not know it. */
  typed(frame: Frame, node: Node, value: Value = frame.valueOf(node)): Value {
    const kind = value.kind === 'unknown' ? this.surroundings.kindOf?.(frame.module, outermost(node)) : undefined;
    return kind ? { ...value, kind } : value;
  }
}
