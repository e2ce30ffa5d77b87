import { isDeepStrictEqual } from 'node:util';
import { observedSide } from '../analysis/assertions/compared-orders.js';
import type { Assertion } from '../analysis/assertions/recognise.js';
import type { FileAnalysis } from '../analysis/reliance/file-analysis.js';
import { isMarkedOrdered } from '../analysis/fixed/ordered-comments.js';
import { isTestCode } from '../analysis/fixed/test-code.js';
import { fileListingNamed } from '../libraries/listings.js';
import { formatPlace } from '../order.js';
import { relativePath } from '../project/paths.js';
import type { Node } from '../syntax/ast.js';
import { qualifiedName } from '../syntax/qualified-name.js';
import type { SourceModule } from '../syntax/source-module.js';
import type { Finding } from '../report/finding.js';
import type { LintedFile } from '../lint/linter.js';
import { movesFreely } from './mirroring.js';
import { reorderedParts } from './reordering.js';
import { keyOf, type Repair } from './repair.js';
import { overlap } from '../rewrites/apply.js';
import { proposeForTest, type TestRewriteOptions } from '../rewrites/propose.js';
import { isRewrite, refuse, type Proposal } from '../rewrites/rewrite.js';
import { sortedOrigin } from '../rewrites/sort-at-origin.js';
import type { Target } from '../rewrites/target.js';
import type { Sightings } from './sightings.js';

export interface ProposerOptions extends Pick<TestRewriteOptions, 'style' | 'tested'> {
  cwd: string;
  product?: boolean | undefined;
  elementOf(module: SourceModule, list: Node): ReturnType<NonNullable<TestRewriteOptions['elementOf']>>;
}

/** Collects the repairs of one round. Those that would collide wait for the next. */
export class Proposer {
  readonly repairs: Repair[] = [];

  constructor(
    private readonly options: ProposerOptions,
    /** Why each finding was left, by key. It lasts across rounds. */
    private readonly reasons: Map<string, string>,
    /** Repairs that were taken back, by key and title. They are not tried again. */
    private readonly failed: ReadonlySet<string>,
  ) {}

  forFile({ analysis, results }: LintedFile, sightings: Sightings): void {
    const { module } = analysis;
    const settled = new Set<Node>();
    for (const { rule, reliance } of results) {
      const { node, order } = reliance;
      const key = keyOf(module, node.range);
      const assertion = isTestCode(module, node) ? analysis.assertions.get(node) : undefined;
      const forProduct = rule.repair?.(analysis, reliance, false) ?? { ...refuse(reliance.advice), module };
      const arisesInProduct = !isTestCode(order.module, order.node);
      settled.add(node);
      if (
        this.options.product &&
        (arisesInProduct || !assertion) &&
        this.add(forProduct.module, forProduct, key, rule.name)
      )
        continue;
      if (assertion) this.forAssertion(analysis, assertion, sightings, rule.name);
      else if (!this.options.product)
        this.reasons.set(
          key,
          isRewrite(forProduct) ? `--product would repair this: ${forProduct.title.toLowerCase()}.` : reliance.advice,
        );
    }
    for (const assertion of analysis.assertions.values()) {
      const isOpen =
        sightings.moves.has(assertion) && !settled.has(assertion.call) && !isMarkedOrdered(module, assertion.call);
      if (isOpen && isTestCode(module, assertion.call))
        this.forAssertion(analysis, assertion, sightings, 'order-dependent-test');
    }
  }

  /** Sorts a listing that the shuffler has blamed. True if there is such a repair. */
  forCause({ frame, module }: FileAnalysis, { origin, rule }: Finding): boolean {
    const offset = module.lines.startOf(origin.line) + origin.column - 1;
    return module.index.all('CallExpression').some((node) => {
      const source =
        node.range[0] === offset && !isTestCode(module, node)
          ? fileListingNamed(qualifiedName(module, node.callee) ?? '')
          : undefined;
      return (
        source !== undefined &&
        this.add(module, sortedOrigin(frame, { source, module, node }), keyOf(module, node.range), rule)
      );
    });
  }

  private forAssertion(file: FileAnalysis, assertion: Assertion, sightings: Sightings, rule: Finding['rule']): void {
    const { module, frame } = file;
    const { expected } = observedSide(assertion);
    const whole = assertion.comparison === 'snapshot' ? undefined : expected;
    const observed = (sightings.moves.get(assertion) ?? []).flatMap(
      ([plain, shuffled]) => reorderedParts(frame, plain, shuffled, whole) ?? [],
    );
    const elementOf = (list: Node): ReturnType<ProposerOptions['elementOf']> => this.options.elementOf(module, list);
    const isFree = (target: Target): boolean | undefined =>
      movesFreely(frame, sightings.mirrorings.get(assertion) ?? [], whole, target, this.wasShuffled(target, sightings));
    const proposal = proposeForTest(file, assertion, { ...this.options, observed, elementOf, movesFreely: isFree });
    const key = keyOf(module, assertion.call.range);
    // With nothing seen reordered, the linter's refusal would be about an index that may not be there.
    if (isRewrite(proposal) || observed.length > 0 || rule !== 'order-dependent-test')
      this.add(module, proposal, key, rule, assertion.call.range);
  }

  private wasShuffled({ order }: Target, { shuffledSites }: Sightings): boolean {
    if (!order) return false;
    const file = relativePath(this.options.cwd, order.module.file);
    return shuffledSites.has(formatPlace({ ...order.module.placeOf(order.node), file }));
  }

  private add(
    module: SourceModule,
    proposal: Proposal,
    key: string,
    rule: Finding['rule'],
    assertion?: Repair['assertion'],
  ): boolean {
    if (!isRewrite(proposal)) {
      if (!this.reasons.has(key)) this.reasons.set(key, proposal.refused);
      return false;
    }
    if (this.failed.has(key + proposal.title)) return false;
    const rival = this.repairs.find(
      (repair) => repair.module.file === module.file && overlap(repair.rewrite, proposal),
    );
    if (rival) {
      if (isDeepStrictEqual(rival.rewrite.edits, proposal.edits)) rival.keys.push(key);
      return true;
    }
    const place = module.lines.at(assertion?.[0] ?? Math.min(...proposal.edits.map(({ range }) => range[0])));
    const shown = { rule, file: relativePath(this.options.cwd, module.file), ...place, title: proposal.title };
    this.repairs.push({ module, rewrite: proposal, keys: [key], assertion, shown });
    return true;
  }
}
