import type { Frame } from '../analysis/flow/frame.js';
import { memberOf } from '../analysis/flow/members.js';
import { tiesLeftBy } from '../analysis/flow/sorting.js';
import { partsOf } from '../analysis/flow/stringify.js';
import { isUnspecified, itemOf, sameCollection, sequenceOf, type Order, type Value } from '../analysis/flow/value.js';
import {
  asMethodCall,
  callTaking,
  consumerOf,
  findAncestor,
  isAbsent,
  isFunction,
  unwrap,
  type Call,
  type MethodCall,
  type Node,
} from '../syntax/ast.js';
import { qualifiedName } from '../syntax/qualified-name.js';
import type { Reliance } from '../analysis/reliance/file-analysis.js';
import { describeOrigin } from '../analysis/reliance/wording.js';
import { realComparator } from '../rewrites/real-comparator.js';
import type { Rule } from './rule.js';

/** The order that survives the sort, or else the sort itself as the place where a wrong order arises. */
const orderAt = ({ module }: Frame, call: Call, label: string, surviving?: Order): Order =>
  surviving ?? { source: { kind: 'keys', label }, module, node: call };

function isFreshCopy({ module }: Frame, wrapped: Node): boolean {
  const node = unwrap(wrapped);
  if (node.type !== 'CallExpression') return node.type === 'ArrayExpression';
  return (
    /^(?:slice|map|filter|concat)$/.test(asMethodCall(node)?.name ?? '') ||
    /^(?:Object\.(?:keys|values|entries)|Array\.from)$/.test(qualifiedName(module, node.callee) ?? '')
  );
}

function inSort(frame: Frame, { call, receiver, name }: MethodCall, strict: boolean): Reliance[] {
  const ties = tiesLeftBy(frame, call);
  const surviving = ties && sequenceOf(frame.valueOf(receiver));
  const found = (problem: string, advice: string): Reliance[] => [
    { node: call, order: orderAt(frame, call, `${name}()`, surviving), problem, advice },
  ];
  if (
    consumerOf(call).type === 'ExpressionStatement' &&
    (name === 'toSorted' || (strict && isFreshCopy(frame, receiver)))
  )
    return found('This sorts a copy and drops it, so nothing changes its order.', 'Use the result of the sort.');
  switch (ties) {
    case 'boolean-comparator':
      return found(
        'This comparator never returns a negative number, so the items stay partly or wholly in the order they came in.',
        'Return a negative number, zero or a positive number.',
      );
    case 'default-on-objects':
      return found(
        'Without a comparator every object sorts as "[object Object]", so the items stay in the order they came in.',
        'Pass a comparator, such as compareValues from orderproof/hash.',
      );
    case 'by-size':
      return strict && surviving
        ? found(
            `Items of equal length keep the order of ${describeOrigin(frame, surviving)}${isUnspecified(surviving) ? ', which is not guaranteed' : ''}.`,
            'Add a tie-break to the comparator.',
          )
        : [];
    default:
      return [];
  }
}

function nestsObjects(value: Value): boolean {
  const isRecord = (part: Value): boolean =>
    part.kind === 'object' || (part.kind === 'list' && itemOf(part).kind === 'object');
  const outer = value.names ?? [];
  // Nested keys that also stand at the top survive the filter.
  const losesKeys = (part: Value): boolean => !part.names?.length || part.names.some((name) => !outer.includes(name));
  return [...partsOf(value), ...outer.map((name) => memberOf(value, name))].some(
    (part) =>
      isRecord(part) &&
      !(part.identity?.type === 'ObjectExpression' && part.identity.properties.length === 0) &&
      losesKeys(part),
  );
}

function inReplacer(frame: Frame, call: Call): Reliance[] {
  const [subject, replacer] = call.arguments;
  if (!subject || isAbsent(replacer) || qualifiedName(frame.module, call.callee) !== 'JSON.stringify') return [];
  const keys = frame.valueOf(replacer);
  const listed = keys.sortedFrom ?? keys.order;
  const value = frame.valueOf(subject);
  const order = orderAt(frame, call, 'JSON.stringify()');
  // One key has no order to follow, and filters all the same.
  const written = frame.module.textOf(frame.module.bindings.constantValue(replacer!) ?? replacer!);
  const listsOwnKeys = value.single
    ? written.includes(`keys(${frame.module.textOf(subject)})`)
    : listed?.part === 'keys' && sameCollection(listed, { ...order, subject: { node: subject, value } });
  if (!listsOwnKeys || !nestsObjects(value)) return [];
  const problem =
    'A replacer array filters the keys at every depth, so nested keys that are not also at the top are dropped.';
  return [
    { node: call, order, problem, advice: 'Use a canonical form such as canonicalStringify() from orderproof/hash.' },
  ];
}

function inLocaleCompare(frame: Frame, call: Call): Reliance[] {
  const comparator = findAncestor(call, isFunction);
  const isInSort = comparator && /^(?:sort|toSorted)$/.test(asMethodCall(callTaking(comparator)?.call)?.name ?? '');
  if (!isInSort || !isAbsent(call.arguments[1])) return [];
  return [
    {
      node: call,
      order: { source: { kind: 'env', label: 'localeCompare()' }, module: frame.module, node: call },
      problem: "Without a locale, localeCompare() follows the machine's, so this order differs between machines.",
      advice: 'Pass a locale, or compare with < and >.',
    },
  ];
}

export const ineffectiveSort: Rule<'no-ineffective-sort'> = {
  name: 'no-ineffective-sort',
  description: 'Disallow sorts that do not fix an order',
  strictAdds: 'sorts that leave ties, and `localeCompare` with no locale',
  find: ({ frame, module }, strict) =>
    module.callsNamed(['sort', 'toSorted', 'localeCompare', 'stringify']).flatMap((call) => {
      const method = asMethodCall(call);
      if (method?.name === 'sort' || method?.name === 'toSorted') return inSort(frame, method, strict);
      if (method?.name === 'localeCompare') return strict ? inLocaleCompare(frame, call) : [];
      return method?.name === 'stringify' ? inReplacer(frame, call) : [];
    }),
  repair: ({ frame }, found) => realComparator(frame, found),
};
