import { resolve } from 'node:path';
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
import type { BrittleTest } from './brittle-tests.js';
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
  causes: readonly Finding[];
  elementOf(module: SourceModule, list: Node): ReturnType<NonNullable<TestRewriteOptions['elementOf']>>;
}

/** What proposals are made from. */
export interface Knowledge {
  linted: ReadonlyMap<string, LintedFile>;
  tests: readonly BrittleTest[];
  sightings: Sightings;
  /** Why repairs were taken back, by key and title. They are not tried again. */
  failed: ReadonlyMap<string, string>;
  /** Receives why each finding is left, by key. */
  reasons: Map<string, string>;
}

/** Collects the repairs that the source, the confirmed causes and the watched values suggest. */
export class Proposer {
  private readonly repairs: Repair[] = [];
  private readonly repairOf = new Map<Assertion, Repair>();
  /** The origins that get a sort, each by `formatPlace`. */
  private readonly sorted = new Map<string, Repair>();

  constructor(
    private readonly options: ProposerOptions,
    private readonly known: Knowledge,
  ) {}

  propose(): Repair[] {
    const { cwd, product, causes } = this.options;
    const { linted, tests } = this.known;
    for (const cause of product ? causes : []) {
      const file = linted.get(resolve(cwd, cause.origin.file));
      if (file) this.forCause(file.analysis, cause);
    }
    for (const file of linted.values()) this.forFile(file);
    for (const test of tests) {
      const repairs = this.isSorted(test)
        ? test.origins.map((origin) => this.sorted.get(origin))
        : this.failingIn(test).map((assertion) => this.repairOf.get(assertion));
      for (const repair of new Set(repairs)) {
        repair?.serves.push(test);
        if (repairs.every(Boolean)) repair?.cures.push(test);
      }
    }
    return this.repairs;
  }

  private isSorted({ origins }: BrittleTest): boolean {
    return origins.every((origin) => this.sorted.has(origin));
  }

  private failingIn({ assertions, failedAt }: BrittleTest): Assertion[] {
    const seen = assertions.filter((assertion) => this.known.sightings.failing.has(assertion));
    return [...new Set([...failedAt, ...seen])];
  }

  private forFile({ analysis, results }: LintedFile): void {
    const { module } = analysis;
    const settled = new Set<Node>();
    for (const { rule, reliance, finding } of results) {
      const { node, order } = reliance;
      const key = keyOf(module, node.range);
      const assertion = isTestCode(module, node) ? analysis.assertions.get(node) : undefined;
      const forProduct = rule.repair?.(analysis, reliance, false) ?? { ...refuse(reliance.advice), module };
      const arisesInProduct = !isTestCode(order.module, order.node);
      settled.add(node);
      const mayChangeProduct = this.options.product && (arisesInProduct || !assertion);
      const inProduct = mayChangeProduct ? this.add(forProduct.module, forProduct, key, rule.name) : undefined;
      if (inProduct && assertion) this.sorted.set(formatPlace(finding.origin), inProduct);
      if (inProduct) continue;
      if (assertion) this.forAssertion(analysis, assertion, rule.name);
      else if (!this.options.product)
        this.known.reasons.set(
          key,
          isRewrite(forProduct) ? `--product would repair this: ${forProduct.title.toLowerCase()}.` : reliance.advice,
        );
    }
    const failing = new Set(this.known.tests.flatMap((test) => (this.isSorted(test) ? [] : this.failingIn(test))));
    for (const assertion of analysis.assertions.values()) {
      const isOpen = failing.has(assertion) && !settled.has(assertion.call) && !isMarkedOrdered(module, assertion.call);
      if (isOpen && isTestCode(module, assertion.call)) this.forAssertion(analysis, assertion, 'order-dependent-test');
    }
  }

  /** Sorts a listing that the shuffler has blamed. */
  private forCause({ frame, module }: FileAnalysis, { origin, rule }: Finding): void {
    const offset = module.lines.startOf(origin.line) + origin.column - 1;
    for (const node of module.index.all('CallExpression')) {
      if (node.range[0] !== offset || isTestCode(module, node)) continue;
      const source = fileListingNamed(qualifiedName(module, node.callee) ?? '');
      const repair =
        source && this.add(module, sortedOrigin(frame, { source, module, node }), keyOf(module, node.range), rule);
      if (repair) this.sorted.set(formatPlace(origin), repair);
    }
  }

  private forAssertion(file: FileAnalysis, assertion: Assertion, rule: Finding['rule']): void {
    const { module, frame } = file;
    const { sightings } = this.known;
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
    if (!isRewrite(proposal) && observed.length === 0 && rule === 'order-dependent-test') return;
    const repair = this.add(module, proposal, key, rule, assertion.call.range);
    if (repair) this.repairOf.set(assertion, repair);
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
  ): Repair | undefined {
    const { reasons, failed } = this.known;
    if (!isRewrite(proposal)) return void (reasons.has(key) || reasons.set(key, proposal.refused));
    const failure = failed.get(key + proposal.title);
    if (failure) return void reasons.set(key, `The repair (${proposal.title}) was taken back, because ${failure}`);
    const rival = this.repairs.find(
      (repair) => repair.module.file === module.file && overlap(repair.rewrite, proposal),
    );
    if (rival && !isDeepStrictEqual(rival.rewrite.edits, proposal.edits))
      return void reasons.set(key, 'Its repair touches the same code as another. Run fix again.');
    if (rival) {
      rival.keys.push(key);
      return rival;
    }
    const place = module.lines.at(assertion?.[0] ?? Math.min(...proposal.edits.map(({ range }) => range[0])));
    const shown = { rule, file: relativePath(this.options.cwd, module.file), ...place, title: proposal.title };
    const tests = { serves: [], cures: [], isWorthItAlone: !assertion };
    this.repairs.push({ module, rewrite: proposal, keys: [key], assertion, shown, ...tests });
    return this.repairs.at(-1);
  }
}
