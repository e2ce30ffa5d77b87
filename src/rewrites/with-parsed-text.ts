import { spelledOut } from '../analysis/assertions/compared-orders.js';
import type { Assertion } from '../analysis/assertions/recognise.js';
import type { Frame } from '../analysis/flow/frame.js';
import { asMethodCall, stringOf, unwrap, type Node } from '../syntax/ast.js';
import { qualifiedName } from '../syntax/qualified-name.js';
import { toDeepEquality } from './deep-equality.js';
import { styleOf } from './file-style.js';
import { refuse, surround, type Proposal } from './rewrite.js';
import { appendCall } from './syntax.js';

/** Text with no layout, so that parsing it loses nothing but the order of keys. */
function isCompactJson(frame: Frame, written: Node): boolean {
  const node = spelledOut(frame, written);
  if (node.type === 'CallExpression')
    return qualifiedName(frame.module, node.callee) === 'JSON.stringify' && node.arguments.length === 1;
  const text = stringOf(node) ?? '';
  try {
    return /^[[{]/.test(text) && JSON.stringify(JSON.parse(text)).length === text.length;
  } catch {
    return false;
  }
}

/** Compares two JSON texts by their parsed values. */
export function withParsedJson(frame: Frame, assertion: Assertion): Proposal {
  const { actual, expected } = assertion;
  if (!expected || ![actual, expected].some((side) => isCompactJson(frame, side))) {
    return refuse(
      'The text has layout or more than JSON in it, which parsing would stop checking. Compare the parsed value, or make the text canonical.',
    );
  }
  const deep = toDeepEquality(frame.module, assertion);
  if (!Array.isArray(deep)) return deep;
  return {
    title: 'Compare the parsed JSON',
    edits: [...[actual, expected].flatMap((side) => surround(side, 'JSON.parse(', ')')), ...deep],
    needs: [],
  };
}

/** `keys.join()` against `'a,b'`: both texts are split, sorted and joined again. */
export function withSortedPieces(frame: Frame, { actual, expected }: Assertion): Proposal {
  const join = [actual, expected]
    .map((side) => side && asMethodCall(unwrap(side)))
    .find((method) => method?.name === 'join');
  const [written] = join?.call.arguments ?? [];
  const { quote } = styleOf(frame.module);
  if (!join || !expected || (written && !stringOf(written))) {
    return refuse(
      'The product puts this order into text. Sort where the order arises, or compare the pieces with bag().',
    );
  }
  const separator = written ? frame.module.textOf(written) : `${quote},${quote}`;
  const edits = [actual, expected].flatMap((side) =>
    appendCall(side, `.split(${separator}).sort().join(${separator})`),
  );
  return { title: 'Sort the pieces of both texts', edits, needs: [] };
}
