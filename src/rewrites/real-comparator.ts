import type { Frame } from '../analysis/flow/frame.js';
import { resultsOf } from '../analysis/flow/sorting.js';
import type { Reliance } from '../analysis/reliance/file-analysis.js';
import { memberName, numberOf, unwrap } from '../syntax/ast.js';
import { refuse, replace, type ProductProposal } from './rewrite.js';
import { receiverText } from './syntax.js';

/** Turns a comparator that returns a boolean into one that returns a number. */
export function realComparator(frame: Frame, { node, advice }: Reliance): ProductProposal {
  const closure = node.type === 'CallExpression' ? frame.valueOf(node.arguments[0]).closure : undefined;
  const module = closure?.frame.module ?? frame.module;
  const [result, another] = closure ? resultsOf(module, closure.node) : [];
  const test =
    result?.type === 'ConditionalExpression' && numberOf(result.consequent) === 1 ? unwrap(result.test) : result;
  // A named function may serve as a predicate elsewhere.
  const isOwn = node.type === 'CallExpression' && closure?.node === node.arguments[0];
  if (!result || another || !isOwn || test?.type !== 'BinaryExpression' || !/^[<>]=?$/.test(test.operator))
    return { ...refuse(advice), module };
  const [greater, lesser] = (test.operator.startsWith('>') ? [test.left, test.right] : [test.right, test.left]).map(
    (side) => receiverText(module, side),
  );
  const isNumeric = test.left.type === 'MemberExpression' && /^(?:length|size)$/.test(memberName(test.left) ?? '');
  const text = isNumeric ? `${greater} - ${lesser}` : `${greater} > ${lesser} ? 1 : ${greater} < ${lesser} ? -1 : 0`;
  return { title: 'Return a number from the comparator', edits: [replace(result, text)], needs: [], module };
}
