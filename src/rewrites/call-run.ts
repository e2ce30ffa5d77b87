import { abilitiesOf } from '../analysis/assertions/abilities.js';
import type { Assertion } from '../analysis/assertions/recognise.js';
import type { FileAnalysis } from '../analysis/reliance/file-analysis.js';
import { consumerOf, numberOf, type Node } from '../syntax/ast.js';
import { styleOf } from './file-style.js';
import { refuse, replace, type Proposal } from './rewrite.js';
import { countsAssertions, FIXED_END, hasFixedEnd, removal, runAround } from './runs.js';
import { hasCommentIn, receiverText } from './syntax.js';
import { bagFor, bagRewrite } from './with-bag.js';

/** `expect(mock).toHaveBeenNthCalledWith(index + 1, …)` */
interface Step {
  assertion: Assertion;
  statement: Node;
  index: number;
}

function stepOf(file: FileAnalysis, statement: Node): Step | undefined {
  const assertion = statement.type === 'ExpressionStatement' ? file.assertions.get(statement.expression) : undefined;
  const number = /nth/i.test(assertion?.matcher ?? '') ? numberOf(assertion?.expected) : undefined;
  return assertion?.modifiers.length === 0 && number !== undefined
    ? { assertion, statement, index: number - 1 }
    : undefined;
}

/** Joins the assertions on each call of a mock into one on all its calls. `tested` is as for `joinIndexRun`. */
export function joinCallRun(
  file: FileAnalysis,
  assertion: Assertion,
  tested: boolean,
  failing: ReadonlySet<Assertion> | undefined,
): Proposal {
  const { module } = file;
  const isSameMock = (a: Assertion, b: Assertion): boolean => module.sameText(a.actual, b.actual);
  const run = runAround(
    consumerOf(assertion.call),
    (statement) => stepOf(file, statement),
    (a, b) => isSameMock(a.assertion, b.assertion),
  );
  const [first] = run;
  const isCounted = [...file.assertions.values()].some(
    (other) =>
      /CalledTimes$/.test(other.matcher) &&
      !other.negated &&
      isSameMock(other, assertion) &&
      numberOf(other.expected) === run.length &&
      consumerOf(other.call).parent === first?.statement.parent,
  );
  const covers = run.length >= 2 && run.every((_, index) => run.some((step) => step.index === index));
  const start = first && consumerOf(first.assertion.actual);
  const isMovable =
    run.every(({ statement }) => !hasCommentIn(module, ...statement.range)) &&
    !countsAssertions(module, assertion.call);
  if (
    start?.type !== 'CallExpression' ||
    !covers ||
    !(tested || isCounted) ||
    !isMovable ||
    !abilitiesOf(module, assertion).takesMatchers
  )
    return refuse('This picks one call by its position. Use toHaveBeenCalledWith, or compare all calls with bag().');
  if (hasFixedEnd(run, failing)) return FIXED_END;
  const calls = run.map(
    (step) =>
      `[${step.assertion.call.arguments
        .slice(1)
        .map((node) => module.textOf(node))
        .join(', ')}]`,
  );
  const mock = receiverText(module, assertion.actual);
  // The type of a mocked function is often that of the real one.
  const holder = styleOf(module).typed ? `(${mock} as unknown as { mock: { calls: unknown[] } })` : mock;
  const made = module.bindings.constantValue(assertion.actual);
  const isMock = made !== undefined && /^(?:jest|vi)\b[^]*\.?\b(?:fn|spyOn|mocked)\b/.test(module.textOf(made));
  const joined = `${module.textOf(start.callee)}(${isMock ? mock : holder}.mock.calls).toEqual(${bagFor(module, '', true)}(${calls.join(', ')}))`;
  const edits = [
    replace(first!.assertion.call, joined),
    ...run.slice(1).map(({ statement }) => removal(module, statement)),
  ];
  return { ...bagRewrite(edits), title: 'Compare all calls without their order' };
}
