import { recogniseAssertion, type Assertion } from '../assertions/recognise.js';
import { isMarkedOrdered } from '../fixed/ordered-comments.js';
import { isInTestAboutOrder } from '../fixed/test-titles.js';
import { Flow } from '../flow/flow.js';
import type { Frame, Surroundings } from '../flow/frame.js';
import type { Order } from '../flow/value.js';
import { gradeOf } from '../../order.js';
import { asMethodCall, type Node } from '../../syntax/ast.js';
import type { SourceModule } from '../../syntax/source-module.js';
import { isBuiltCode } from './built-code.js';
import { findPicks, type Pick } from './picks.js';

/** A place that relies on an order. */
export interface Reliance {
  node: Node;
  order: Order;
  /** What is relied on, and where the order arises. */
  problem: string;
  /** What to do about it. */
  advice: string;
  /** It may well be meant, or harmless, so only the strict preset reports it. */
  isDoubtful?: boolean | undefined;
}

export const messageOfReliance = ({ problem, advice }: Reliance): string => `${problem} ${advice}`;

export interface Check<Found extends Reliance = Reliance> {
  find(file: FileAnalysis, strict: boolean): Found[];
}

/** One file under analysis, and what several checks need to know of it. */
export class FileAnalysis {
  readonly frame: Frame;
  private knownAssertions?: Map<Node, Assertion>;
  private knownPicks?: Pick[];

  constructor(
    readonly module: SourceModule,
    surroundings: Surroundings = {},
  ) {
    this.frame = new Flow(surroundings).frameOf(module);
  }

  get assertions(): ReadonlyMap<Node, Assertion> {
    if (!this.knownAssertions) {
      this.knownAssertions = new Map();
      for (const call of this.module.index.all('CallExpression')) {
        const assertion = recogniseAssertion(this.module, call, this.frame.flow.surroundings.settings);
        if (assertion) this.knownAssertions.set(call, assertion);
      }
    }
    return this.knownAssertions;
  }

  get picks(): readonly Pick[] {
    return (this.knownPicks ??= findPicks(this.frame));
  }

  assertionAround(node: Node): Assertion | undefined {
    for (let outer = node.parent; outer && !outer.type.endsWith('Statement'); outer = outer.parent) {
      const assertion = this.assertions.get(outer);
      // What goes into a request is not asserted on. Behind an earlier `.expect()` it counts, as stored baselines have it.
      const isRequest = assertion?.comparison === 'response' && asMethodCall(assertion.actual)?.name !== 'expect';
      if (assertion && !isRequest) return assertion;
    }
    return undefined;
  }

  /** What a check finds, less what is fixed by a comment or by the title of its test. */
  run<Found extends Reliance>(check: Check<Found>, strict: boolean): Found[] {
    const seen = new Set<Node>();
    return check.find(this, strict).filter(({ node, order, isDoubtful }) => {
      if (
        (!strict && (isDoubtful || isBuiltCode(this.module, node))) ||
        seen.has(node) ||
        isMarkedOrdered(this.module, node)
      )
        return false;
      seen.add(node);
      return gradeOf(order.source) === 'unspecified' || !isInTestAboutOrder(this.module, node);
    });
  }
}
