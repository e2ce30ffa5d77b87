import type { Settings } from '../../project/settings.js';
import { outermost, type Node } from '../../syntax/ast.js';
import type { SourceModule } from '../../syntax/source-module.js';
import { evaluateExpression } from './expressions.js';
import { Frame } from './frame.js';
import { bounded, UNKNOWN, type Kind, type Value } from './value.js';

/** What lies outside the file under analysis. */
export interface Surroundings {
  settings?: Settings | undefined;
  /** The project's own module behind an import. None for packages, and for what cannot be read. */
  load?: ((specifier: string, importer: string) => SourceModule | undefined) | undefined;
  /** The major version of a package, as a file would import it. */
  majorOf?: ((name: string, importer: string) => number | undefined) | undefined;
  /** What a type checker says an expression is. */
  kindOf?: ((module: SourceModule, node: Node) => Kind | undefined) | undefined;
}

/**
 * Answers "what order does this expression have?" by walking backwards from the expression, only as far as the
 * answer needs. Past its limits the answer is "unknown", which accuses nobody.
 */
export class Flow {
  /** Summaries of functions and variables. They depend on other files, so they last only as long as this flow. */
  readonly assemblesText = new Map<object, boolean>();
  readonly opaque = new Set<object>();
  private readonly roots = new Map<SourceModule, Frame>();

  constructor(readonly surroundings: Surroundings = {}) {}

  frameOf(module: SourceModule): Frame {
    let root = this.roots.get(module);
    if (!root) this.roots.set(module, (root = new Frame(this, module)));
    return root;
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

  /** Asks the type checker, which is slow, only where the kind decides something and the flow does not know it. */
  typed(frame: Frame, node: Node, value: Value = frame.valueOf(node)): Value {
    const kind = value.kind === 'unknown' ? this.surroundings.kindOf?.(frame.module, outermost(node)) : undefined;
    return kind ? { ...value, kind } : value;
  }
}
