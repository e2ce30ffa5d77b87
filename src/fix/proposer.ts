import { resolve } from 'node:path';
import { observedSide } from '../analysis/assertions/compared-orders.js';
import type { Assertion } from '../analysis/assertions/recognise.js';
import { isMarkedOrdered } from '../analysis/fixed/ordered-comments.js';
import { isTestCode } from '../analysis/fixed/test-code.js';
import { originAt, type ComparedList, type Origin } from '../analysis/meant/index.js';
import type { FileAnalysis } from '../analysis/reliance/file-analysis.js';
import { cureAtSource } from '../analysis/reliance/wording.js';
import { fileListingNamed } from '../libraries/listings.js';
import { isTie, needsSortKey } from '../libraries/sources.js';
import type { LintedFile } from '../lint/linter.js';
import { append } from '../multimap.js';
import { formatPlace, type Place } from '../order.js';
import { relativePath } from '../project/paths.js';
import type { Finding } from '../report/finding.js';
import { breakTies } from '../rewrites/break-ties.js';
import { markOrdered } from '../rewrites/mark-ordered.js';
import { proposeForTest, type TestRewriteOptions } from '../rewrites/propose.js';
import { isRewrite, refuse } from '../rewrites/rewrite.js';
import { sortAnyOrigin } from '../rewrites/sort-any-origin.js';
import type { Target } from '../rewrites/target.js';
import { numberOf, type Node } from '../syntax/ast.js';
import { qualifiedName } from '../syntax/qualified-name.js';
import type { SourceModule } from '../syntax/source-module.js';
import type { BrittleTest } from './brittle-tests.js';
import type { Decision } from './choices.js';
import { movesFreely } from './mirroring.js';
import { MovedExpectations } from './moved-expectations.js';
import { reorderedParts } from './reordering.js';
import { keyOf, type Repair } from './repair.js';
import type { RepairSet } from './repair-set.js';
import type { Sightings } from './sightings.js';
import { keepPinnedCausesWhole, type Holdout } from './whole-causes.js';

export interface ProposerOptions extends Pick<TestRewriteOptions, 'style' | 'tested'> {
  cwd: string;
  product?: boolean | undefined;
  /** Relax tests even where others go on pinning their origin. */
  relaxPinned?: boolean | undefined;
  causes: readonly Finding[];
  /** By origin. If there are any, nothing else is repaired. */
  decisions?: ReadonlyMap<string, Decision> | undefined;
  /** Whether the causes come from a test run. If not, the linter's findings stand for the tests. */
  knowsTests: boolean;
  elementOf(module: SourceModule, list: Node): ReturnType<NonNullable<TestRewriteOptions['elementOf']>>;
  /** Also of a file that may not be repaired. */
  analysisOf(file: string): FileAnalysis | undefined;
}

/** What proposals are made from. */
export interface Knowledge {
  linted: ReadonlyMap<string, LintedFile>;
  tests: readonly BrittleTest[];
  sightings: Sightings;
  /** The keys of the tests that were seen to fail in spite of their repairs. */
  stubborn: ReadonlySet<string>;
}

/** Collects the repairs that the source, the confirmed causes and the watched values suggest. Origins go by `formatPlace`. */
export class Proposer {
  private readonly repairOf = new Map<Assertion, Repair>();
  /** The origins that get a sort or a mark, and so need no test relaxed. */
  private readonly settled = new Map<string, Repair>();
  /** The confirmed causes that each assertion may fail under. */
  private readonly causesOf = new Map<Assertion, string[]>();
  private readonly findings = new Map<string, Finding>();
  private readonly holdouts: Holdout[] = [];

  constructor(
    private readonly options: ProposerOptions,
    private readonly known: Knowledge,
    private readonly set: RepairSet,
  ) {}

  propose(): void {
    const { product, causes, decisions, relaxPinned } = this.options;
    const { linted, tests } = this.known;
    for (const { results } of linted.values())
      for (const { finding } of results) this.findings.set(formatPlace(finding.origin), finding);
    for (const cause of causes) this.findings.set(formatPlace(cause.origin), cause);
    for (const decision of decisions?.values() ?? []) this.forDecision(decision);
    for (const cause of product && !decisions ? causes : []) this.forListing(cause);
    for (const cause of product && !decisions ? causes : []) this.forTie(cause);
    this.moveExpectations();
    for (const test of tests)
      for (const assertion of this.failingIn(test))
        for (const origin of test.origins) append(this.causesOf, assertion, origin);
    for (const file of linted.values()) this.forFindings(file);
    for (const file of linted.values()) this.forOtherFailures(file);

    for (const test of tests) this.noteHoldouts(test);
    const countsAlone = (origin: string): boolean =>
      Boolean(relaxPinned) || decisions?.has(origin) === true || this.findings.get(origin)?.risk === 'unspecified';
    keepPinnedCausesWhole(this.set, this.holdouts, countsAlone);
    for (const repair of this.set.repairs) repair.isWorthItAlone ||= repair.origins.some(countsAlone);
    const made = new Set<Repair | undefined>(this.set.repairs);
    for (const test of tests) {
      const repairs = this.repairsFor(test);
      for (const repair of new Set(repairs)) {
        repair?.serves.push(test);
        if (repairs.every((one) => made.has(one))) repair?.cures.push(test);
      }
    }
  }

  /** What it takes to cure a test. A gap stands for a repair that is missing. */
  private repairsFor(test: BrittleTest): (Repair | undefined)[] {
    return test.origins.every((origin) => this.settled.has(origin))
      ? test.origins.map((origin) => this.settled.get(origin))
      : this.failingIn(test).map((assertion) => this.repairOf.get(assertion));
  }

  private noteHoldouts(test: BrittleTest): void {
    // What the paths leave out may well be repaired another time.
    if (!this.known.linted.has(resolve(this.options.cwd, test.shown.file))) return;
    const failing = this.failingIn(test);
    const open = failing.filter((assertion) => !this.repairOf.has(assertion));
    const isUnexplained = failing.length === 0 || this.known.stubborn.has(test.key);
    const origins = isUnexplained ? test.origins : open.flatMap((assertion) => this.causesOf.get(assertion)!);
    for (const origin of new Set(origins)) this.holdouts.push({ origin, name: `"${test.shown.name}"` });
  }

  private failingIn({ assertions, failedAt }: BrittleTest): Assertion[] {
    const seen = assertions.filter((assertion) => this.known.sightings.failing.has(assertion));
    return [...new Set([...failedAt, ...seen])];
  }

  private originOf(place: Place): (Origin & { file: FileAnalysis }) | undefined {
    const file = this.options.analysisOf(resolve(this.options.cwd, place.file));
    const origin = file && originAt(file.module, place);
    return origin && { ...origin, file };
  }

  private forDecision({ choice, finding }: Decision): void {
    if (choice.way === 'relax') return;
    const key = formatPlace(finding.origin);
    const origin = this.originOf(finding.origin);
    if (!origin) return void this.set.reasons.set(key, 'Its origin is in no source file that can be edited.');
    const { module, node, file } = origin;
    const proposal =
      choice.way === 'mark'
        ? markOrdered(module, node, choice.reason)
        : sortAnyOrigin(file.frame, origin, { source: finding.source, keys: finding.evidence?.passed });
    const repair = this.set.add(module, proposal, key, finding.rule);
    if (repair) this.settled.set(key, repair);
  }

  /** Sorts a listing that the shuffler has blamed. */
  private forListing({ origin: place, rule, source }: Finding): void {
    const origin = this.known.linted.has(resolve(this.options.cwd, place.file)) ? this.originOf(place) : undefined;
    if (origin?.node.type !== 'CallExpression' || isTestCode(origin.module, origin.node)) return;
    const { module, node, file } = origin;
    if (!fileListingNamed(qualifiedName(module, node.callee) ?? '')) return;
    const proposal = sortAnyOrigin(file.frame, origin, { source, keys: undefined });
    const repair = this.set.add(module, proposal, keyOf(module, node.range), rule);
    if (repair) this.settled.set(formatPlace(place), repair);
  }

  private forTie({ origin: place, rule, source }: Finding): void {
    const isWanted = isTie({ label: source }) && this.known.linted.has(resolve(this.options.cwd, place.file));
    const origin = isWanted ? this.originOf(place) : undefined;
    if (!origin) return;
    const repair = this.set.add(origin.module, breakTies(origin, source), formatPlace(place), rule);
    if (repair) this.settled.set(formatPlace(place), repair);
  }

  /** What a chosen sort changes in the tests goes with it. */
  private moveExpectations(): void {
    const moved = new MovedExpectations();
    const { tests, sightings, linted } = this.known;
    for (const { origins, assertions, shown } of tests) {
      const sort = origins.find(
        (origin) => this.options.decisions?.get(origin)?.choice.way === 'sort' && this.settled.has(origin),
      );
      for (const assertion of sort ? assertions : []) {
        const moves = sightings.sorted.get(assertion)?.get(shown.name) ?? sightings.sorted.get(assertion)?.get('');
        const file =
          moves && [...linted.values()].find(({ analysis }) => analysis.assertions.get(assertion.call) === assertion);
        const edits = file && moved.editsFor(file.analysis.frame, assertion, moves, shown.name);
        if (edits?.edits.length) this.settled.get(sort!)!.moved.push(edits);
      }
    }
  }

  private forFindings({ analysis, results }: LintedFile): void {
    const { module } = analysis;
    const { product, decisions, knowsTests } = this.options;
    for (const { rule, reliance, finding } of results) {
      const { node, order } = reliance;
      const [key, origin] = [keyOf(module, node.range), formatPlace(finding.origin)];
      const assertion = isTestCode(module, node) ? analysis.assertions.get(node) : undefined;
      if (assertion && this.causesOf.get(assertion)?.includes(origin)) this.causesOf.set(assertion, [origin]);
      if (decisions) {
        this.settled.get(origin)?.keys.push(key);
        if (assertion && decisions.get(origin)?.choice.way === 'relax')
          this.relax(analysis, assertion, rule.name, [origin]);
        continue;
      }
      const forProduct = rule.repair?.(analysis, reliance, false) ?? { ...refuse(reliance.advice), module };
      const mayChangeProduct = product && (!isTestCode(order.module, order.node) || !assertion);
      const inProduct = mayChangeProduct ? this.set.add(forProduct.module, forProduct, key, rule.name) : undefined;
      if (inProduct && assertion) this.settled.set(origin, inProduct);
      if (inProduct) continue;
      if (assertion) {
        const isRelaxed = this.relax(analysis, assertion, rule.name, this.causesOf.get(assertion) ?? [origin]);
        if (!isRelaxed && !knowsTests) this.holdouts.push({ origin, name: `${finding.file}:${finding.line}` });
      } else if (!product) {
        const offer = isRewrite(forProduct) && `--product would repair this: ${forProduct.title.toLowerCase()}.`;
        this.set.reasons.set(key, offer || reliance.advice);
      }
    }
  }

  /** The assertions that fail when shuffled, and that the linter does not see. */
  private forOtherFailures({ analysis, results }: LintedFile): void {
    const { module } = analysis;
    const { decisions } = this.options;
    const reported = new Set(
      results
        .filter(({ finding }) => !decisions || decisions.has(formatPlace(finding.origin)))
        .map(({ reliance }) => reliance.node),
    );
    for (const assertion of analysis.assertions.values()) {
      const { call } = assertion;
      const origins = (this.causesOf.get(assertion) ?? []).filter(
        (origin) => !this.settled.has(origin) && (!decisions || decisions.get(origin)?.choice.way === 'relax'),
      );
      if (origins.length > 0 && !reported.has(call) && !isMarkedOrdered(module, call) && isTestCode(module, call))
        this.relax(analysis, assertion, 'order-dependent-test', origins);
    }
  }

  /** The lists in an assertion that a run saw change their order. */
  private movedIn({ frame }: FileAnalysis, assertion: Assertion): Target[] {
    const whole = assertion.comparison === 'snapshot' ? undefined : observedSide(assertion).expected;
    const moves = assertion.comparison === 'nth-call' ? [] : (this.known.sightings.moves.get(assertion) ?? []);
    return moves.flatMap(([plain, shuffled]) => reorderedParts(frame, plain, shuffled, whole) ?? []);
  }

  private relax(file: FileAnalysis, assertion: Assertion, rule: Finding['rule'], origins: readonly string[]): boolean {
    const { module, frame } = file;
    const { sightings, tests } = this.known;
    const isWhole = assertion.comparison === 'snapshot' || assertion.comparison === 'nth-call';
    const whole = isWhole ? undefined : observedSide(assertion).expected;
    const observed = this.movedIn(file, assertion);
    const beside = new Set(
      tests.filter(({ assertions }) => assertions.includes(assertion)).flatMap(({ assertions }) => assertions),
    );
    const seen = [...beside]
      .filter(({ call }) => file.assertions.has(call))
      .flatMap((other) =>
        this.movedIn(file, other).flatMap(({ kind, path, expected }): ComparedList[] =>
          kind === 'list' ? [{ assertion: other, path, expected }] : [],
        ),
      );
    const findings = origins.flatMap((origin) => this.findings.get(origin) ?? []);
    const tie = findings.find(({ source }) => needsSortKey({ label: source }));
    const cure = tie && cureAtSource({ kind: 'rows', label: tie.source });
    const proposal = cure
      ? refuse(`The query leaves open which rows come where: ${cure}.`)
      : proposeForTest(file, assertion, {
          ...this.options,
          observed,
          seen,
          origins: findings.flatMap(({ status, origin }) => (status === 'confirmed' && this.originOf(origin)) || []),
          isPicked: this.options.decisions !== undefined,
          canVary: findings.some(({ risk }) => risk === 'unspecified'),
          failing: sightings.failing.has(assertion) || this.failsBeside(beside) ? sightings.failing : undefined,
          elementOf: (list) => this.options.elementOf(module, list),
          movesFreely: (target) =>
            movesFreely(frame, sightings.mirrorings.get(assertion) ?? [], whole, target, this.wasShuffled(target)),
        });
    // With nothing seen reordered, the linter's refusal would be about an index that may not be there.
    const picksByNumber =
      assertion.comparison === 'nth-call' ||
      module.index
        .within(assertion.actual, 'MemberExpression')
        .some(({ property }) => numberOf(property) !== undefined);
    const isUnfounded = !tie && !isRewrite(proposal) && !proposal.evidence && observed.length === 0 && !picksByNumber;
    if (isUnfounded && rule === 'order-dependent-test') return false;
    const repair = this.set.add(module, proposal, keyOf(module, assertion.call.range), rule, assertion.call.range);
    if (!repair) return false;
    this.repairOf.set(assertion, repair);
    repair.origins.push(...origins);
    return true;
  }

  private failsBeside(assertions: ReadonlySet<Assertion>): boolean {
    return [...assertions].some((assertion) => this.known.sightings.failing.has(assertion));
  }

  private wasShuffled({ order }: Target): boolean {
    if (!order) return false;
    const file = relativePath(this.options.cwd, order.module.file);
    return this.known.sightings.shuffledSites.has(formatPlace({ ...order.module.placeOf(order.node), file }));
  }
}
