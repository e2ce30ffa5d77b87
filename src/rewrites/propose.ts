import { comparedOrders, observedSide } from '../analysis/assertions/compared-orders.js';
import type { Assertion } from '../analysis/assertions/recognise.js';
import type { FileAnalysis } from '../analysis/reliance/file-analysis.js';
import type { Pick } from '../analysis/reliance/picks.js';
import { isUnspecified, itemOf } from '../analysis/flow/value.js';
import { evidenceAtOrigin, evidenceInTest, weighed, type ComparedList, type Origin } from '../analysis/meant/index.js';
import { resolvesOrderproof } from '../project/packages.js';
import { callTaking, contains, unwrap, type Node } from '../syntax/ast.js';
import type { SourceModule } from '../syntax/source-module.js';
import { joinCallRun } from './call-run.js';
import { joinCheckRun } from './check-run.js';
import { refusalForChosenOrder, type MovesFreely } from './chosen-order.js';
import { joinIndexRun } from './index-run.js';
import { refusalForEvidence } from './meant-order.js';
import { isRewrite, refuse, type Proposal } from './rewrite.js';
import type { Style, Target } from './target.js';
import { canUseBag, withBag } from './with-bag.js';
import { withMembers } from './with-members.js';
import { withParsedJson, withSortedPieces } from './with-parsed-text.js';
import { withSort } from './with-sort.js';
import { withSortedSnapshot } from './with-sorted-snapshot.js';

export interface TestRewriteOptions {
  style?: Style | undefined;
  /** A test run will check the result. */
  tested?: boolean | undefined;
  /** What a test run has seen reordered, beside what the source shows. */
  observed?: readonly Target[] | undefined;
  /** The same of all assertions of its test. */
  seen?: readonly ComparedList[] | undefined;
  /** The assertions that a run saw fail, if it saw this one's test do so. */
  failing?: ReadonlySet<Assertion> | undefined;
  /** The confirmed causes of its test. */
  origins?: readonly Origin[] | undefined;
  /** One of those is of an unspecified order. */
  canVary?: boolean | undefined;
  /** A person has said that the origin's order is not meant. */
  isPicked?: boolean | undefined;
  movesFreely?: MovesFreely | undefined;
  /** Asks the type checker what a list holds. */
  elementOf?: ((list: Node) => Target['element']) | undefined;
}

/** The words of a chain that leave its subject as it is. Any other, such as `resolves` or `finally`, may change it. */
const FILLER =
  /^(?:to|be|been|is|that|which|and|has|have|with|at|of|the|it|same|does|still|also|an?|deep|ordered|length|lengthOf|withContext)$/;

/** Whether the assertion compares just what it is handed, so that the two sides can be replaced. */
const comparesItsSubject = ({ modifiers, call, style }: Assertion): boolean =>
  modifiers.every((word) => FILLER.test(word)) &&
  !((style === 'chai' || style === 'should') && call.parent.type === 'MemberExpression');

/** A project's own `expect` or `assertSame`: it compares whatever it is given, so an edit would reach all its callers. */
function isInsideHelper(module: SourceModule, { actual, expected }: Assertion): boolean {
  const owners = [actual, expected].map((side) => {
    const node = side && unwrap(side);
    const binding = node?.type === 'Identifier' ? module.bindings.resolve(node) : undefined;
    return binding?.isParameter ? binding.declaration : undefined;
  });
  return owners.every(Boolean) && !callTaking(owners[0]!);
}

function targetsOf(file: FileAnalysis, assertion: Assertion): Target[] {
  return comparedOrders(file.frame, assertion).map(({ order, value, expected, path }) => {
    const { kind } = itemOf(value);
    const element = kind === 'text' || kind === 'number' ? kind : undefined;
    return {
      kind: value.kind === 'list' ? 'list' : order.source.kind === 'json' ? 'json' : 'text',
      path,
      expected,
      element,
      order,
      separator: value.separator,
    };
  });
}

/** The rewrite that takes the order, and only the order, out of an assertion. None is made where the order looks meant. */
export function proposeForTest(file: FileAnalysis, assertion: Assertion, options: TestRewriteOptions = {}): Proposal {
  const known = targetsOf(file, assertion);
  const pick = file.picks.find(({ node }) => contains(assertion.call, node));
  const orders = [...known, ...(pick ? [pick] : [])].flatMap(({ order }) => order ?? []);
  const origins = options.isPicked ? [] : [...orders, ...(options.origins ?? [])];
  const [evidence] = weighed([
    ...evidenceInTest(file, assertion, options.seen),
    ...origins.flatMap((origin) => evidenceAtOrigin(file.frame, origin)),
  ]);
  return evidence
    ? refusalForEvidence(evidence, options.canVary === true || orders.some(isUnspecified))
    : relaxed(file, assertion, [...known, ...(options.observed ?? [])], pick, options);
}

function relaxed(
  file: FileAnalysis,
  assertion: Assertion,
  targets: readonly Target[],
  pick: Pick | undefined,
  options: TestRewriteOptions,
): Proposal {
  const { module, frame } = file;
  const { comparison } = assertion;
  const { tested = false, failing } = options;
  if (assertion.negated)
    return refuse(
      'Without the order, this negated assertion would claim something else. Assert what the list does hold.',
    );
  if (isInsideHelper(module, assertion))
    return refuse(
      'This helper compares whatever it is given, so an edit would relax all its callers. Sort the list in the call, or name the helper in assertionHelpers.',
    );
  const hasBag = resolvesOrderproof(module.file);
  const fitsBag = canUseBag(module, assertion);
  const style = fitsBag ? (options.style ?? (hasBag ? 'bag' : 'sort')) : 'sort';
  const [first] = targets;
  if (comparison === 'nth-call' && hasBag && options.style !== 'sort') {
    const calls: Target = { kind: 'list', path: [], expected: undefined, order: first?.order };
    const isOneCall = targets.some(({ path }) => path.length > 0);
    if (!isOneCall)
      return refusalForChosenOrder(calls, options.movesFreely) ?? joinCallRun(file, assertion, tested, failing);
  }
  if (!first || pick) {
    // A run sees only the picked item, so here the source alone tells what is chosen.
    const chosen = pick && refusalForChosenOrder({ kind: 'list', path: [], expected: undefined, order: pick.order });
    if (chosen) return chosen;
    const joined = joinIndexRun(file, assertion, style, tested, failing);
    const mayCheck = !isRewrite(joined) && hasBag && options.style !== 'sort';
    return (mayCheck ? joinCheckRun(file, assertion, tested, failing) : undefined) ?? joined;
  }
  const chosen = targets.map((target) => refusalForChosenOrder(target, options.movesFreely)).find(Boolean);
  if (chosen) return chosen;

  const isWhole = targets.every(({ path }) => path.length === 0);
  const isDirect = comparesItsSubject(assertion);
  const isEquality = comparison === 'equal' || comparison === 'same';
  if (targets.some(({ kind }) => kind !== 'list') || comparison === 'nth-call') {
    if (!isWhole || !isEquality || !isDirect)
      return refuse(
        'The order shows in a text or a sequence of calls. Sort where it arises, or compare the pieces with bag().',
      );
    return first.kind === 'json' ? withParsedJson(frame, assertion) : withSortedPieces(frame, assertion);
  }
  if (comparison === 'snapshot') {
    return isWhole && isDirect
      ? withSortedSnapshot(file, assertion)
      : refuse('The order lies deep in this snapshot. Sort that list, and then update the snapshot.');
  }

  const { actual, expected } = observedSide(assertion);
  const isWholeList = isWhole && comparison === 'equal';
  const members = isWholeList && options.style !== 'sort' ? withMembers(module, assertion) : undefined;
  if (members) return members;
  if (style === 'sort' && isWholeList && expected && isDirect) {
    const sorted = withSort(frame, actual, expected, first.element ?? options.elementOf?.(actual));
    if (isRewrite(sorted) || !hasBag || !fitsBag) return sorted;
  }
  if (!fitsBag)
    return refuse(
      "This assertion's library is not known to take bag(). Sort the unordered list on both sides, or use assertMatches from orderproof/matchers.",
    );
  if (style === 'sort' && !hasBag)
    return refuse(
      'Only a part of this value is unordered. Install orderproof in this project, and put bag() around that part.',
    );
  return withBag(
    module,
    assertion,
    comparison === 'equal' || comparison === 'response' ? expected : undefined,
    targets,
  );
}
