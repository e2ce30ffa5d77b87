// What the rewrites share that join several statements into one.
import type { Assertion } from '../analysis/assertions/recognise.js';
import { consumerOf, findAncestor, isFunction, type Node } from '../syntax/ast.js';
import type { SourceModule } from '../syntax/source-module.js';
import { refuse, type Edit } from './rewrite.js';

/** The statements around one, itself included, that are steps of the same run. */
export function runAround<Step>(
  statement: Node,
  stepOf: (statement: Node) => Step | undefined,
  belong: (a: Step, b: Step) => boolean,
): Step[] {
  const siblings: readonly Node[] =
    statement.parent?.type === 'BlockStatement' || statement.parent?.type === 'Program' ? statement.parent.body : [];
  const steps = siblings.map(stepOf);
  const position = siblings.indexOf(statement);
  const own = steps[position];
  if (!own) return [];
  const belongs = (step: Step | undefined): boolean => step !== undefined && belong(step, own);
  let [start, end] = [position, position + 1];
  while (belongs(steps[start - 1])) start--;
  while (belongs(steps[end])) end++;
  return steps.slice(start, end) as Step[];
}

/** With a plan, a test must make exactly so many assertions. */
export const countsAssertions = (module: SourceModule, call: Node): boolean =>
  findAncestor(
    call,
    (outer) => isFunction(outer) && /\.(?:plan|assertions)\(|\bplan: /.test(module.textOf(consumerOf(outer))),
  ) !== undefined;

/** Takes a statement out with its line, unless something else stands on that line. */
export function removal(module: SourceModule, { range: [start, end] }: Node): Edit {
  const lineStart = module.lines.startOf(module.lines.at(start).line);
  const [rest = ''] = /^[ \t]*(?:\r?\n)?/.exec(module.text.slice(end, end + 200)) ?? [];
  const isAlone = module.text.slice(lineStart, start).trim() === '' && rest.endsWith('\n');
  return {
    range: isAlone ? [lineStart, end + rest.length] : [start, rest.endsWith('\n') ? end : end + rest.length],
    text: '',
  };
}

/** Between two mirrored orders, both ends of a list move. One that never fails is a header or a footer. */
export function hasFixedEnd(
  steps: readonly { index: number; assertion: Assertion }[],
  failing: ReadonlySet<Assertion> | undefined,
): boolean {
  const ends = [0, Math.max(...steps.map(({ index }) => index))];
  return (
    failing !== undefined &&
    !ends.every((end) => steps.some(({ index, assertion }) => index === end && failing.has(assertion)))
  );
}

export const FIXED_END = refuse(
  'The code fixes an end of this order, and a repair would stop checking that. Compare the unordered part on its own, or sort where it arises.',
);
