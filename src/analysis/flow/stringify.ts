import { STRINGIFY } from '../../libraries/sources.js';
import { isMarkedOrdered } from '../fixed/ordered-comments.js';
import { contains, isAbsent, unwrap, type Call, type Node } from '../../syntax/ast.js';
import { hasOnlyIntegerKeys, orderOfEnumeration } from './enumeration.js';
import type { Frame } from './frame.js';
import { memberOf } from './members.js';
import { isLeafOfCanonicalForm, looksLikeRecord, looksScalar } from './scalar-hints.js';
import { bounded, itemOf, sequenceOf, TEXT, worstOf, type Order, type Value } from './value.js';

const MAX_DEPTH = 3;
const MAX_MEMBERS = 16;

/** The values directly inside a list or an object, as far as the source shows them. */
export function partsOf(value: Value): Value[] {
  if (value.kind === 'list') return [itemOf(value)];
  if (value.kind !== 'object') return [];
  const named = (value.names ?? []).slice(0, MAX_MEMBERS).map((name) => memberOf(value, name));
  return named.length > 0 ? named : [itemOf(value)];
}

/** The arguments of a memoised function may be anything, objects included. */
const isRestParameter = ({ kind, identity, order }: Value): boolean =>
  kind === 'list' &&
  !order &&
  identity?.parent?.type === 'RestElement' &&
  identity.type === 'Identifier' &&
  /^args/.test(identity.name);

export const isFullyWritten = (node: Node): boolean =>
  node.type === 'ObjectExpression' && node.properties.every((property) => property.type === 'Property');

/** What `JSON.stringify` returns. */
export function stringified(frame: Frame, call: Call): Value {
  const [subject, replacer] = call.arguments;
  // A replacer is how code makes the output canonical.
  if (
    !subject ||
    !isAbsent(replacer) ||
    isMarkedOrdered(frame.module, call) ||
    isLeafOfCanonicalForm(frame.module, subject)
  )
    return TEXT;
  const orderIn = (value: Value, depth: number): Order | undefined => {
    if (value.kind === 'text') return value.order;
    const isWrittenHere =
      value.identity !== undefined && contains(call, value.identity) && isFullyWritten(value.identity);
    // Deeper down, something unknown is as likely a string as an object, unless its name says which.
    const hasKeys =
      (value.kind === 'object' ||
        isRestParameter(value) ||
        (value.kind === 'unknown' &&
          (depth === 0 ? !looksScalar(frame.module, subject, value) : looksLikeRecord(value)))) &&
      !isWrittenHere &&
      !hasOnlyIntegerKeys(value);
    const own = hasKeys
      ? orderOfEnumeration(frame, value, { source: STRINGIFY, part: 'entries', node: call, subject: unwrap(subject) })
      : sequenceOf(value);
    const parts = (): Value[] => [...partsOf(value), ...(value.items?.slice(0, MAX_MEMBERS) ?? []).map(bounded)];
    const inner = depth < MAX_DEPTH && !value.chosen ? parts().map((part) => orderIn(part, depth + 1)) : [];
    return worstOf([own, ...inner]);
  };
  const order = orderIn(frame.flow.typed(frame, subject), 0);
  return order ? { kind: 'text', order, separator: ',' } : TEXT;
}
