import { registersTests } from '../analysis/fixed/test-registration.js';
import { enumeratorCalls } from '../analysis/flow/enumerator-calls.js';
import type { Frame } from '../analysis/flow/frame.js';
import { asLoop, itemCallOf } from '../analysis/flow/loops.js';
import { slotOf } from '../analysis/flow/slots.js';
import type { Value } from '../analysis/flow/value.js';
import { FOR_IN } from '../libraries/sources.js';
import type { Source } from '../order.js';
import {
  calleeName,
  consumerOf,
  isFunction,
  isIntegerKey,
  memberName,
  memberOn,
  methodCalledOn,
  numberOf,
  stringOf,
  unwrap,
  type Node,
} from '../syntax/ast.js';
import type { Reliance } from '../analysis/reliance/file-analysis.js';
import type { Rule } from './rule.js';

const IGNORES_ORDER = /^(?:length|includes|some|every|sort|toSorted)$/;
const NUMERIC_NAME = /(?:^|[._a-z])(?:id|Id|ID|code|Code|year|Year|status|Status|port|Port|index|Index)$/;

/** Whether the order of a list can be seen in what the code does with it. */
function orderShows(frame: Frame, list: Node, hops = 0): boolean {
  const member = memberOn(list);
  const method = methodCalledOn(list);
  if (member && IGNORES_ORDER.test(memberName(member) ?? '')) return false;
  const [callback] = method?.call.arguments ?? [];
  if (method?.name === 'forEach') return !isFunction(callback) || emitsInOrder(frame, callback.body);
  if (method?.name === 'find') return false;
  if (method?.name === 'reduce')
    return frame.valueOf(method.call).kind === 'list' || frame.valueOf(method.call).kind === 'text';
  if (method && /^(?:map|filter|flatMap)$/.test(method.name)) return orderShows(frame, method.call, hops);
  const parent = consumerOf(list);
  if (parent.type === 'ForOfStatement' || parent.type === 'ForInStatement')
    return emitsInOrder(frame, asLoop(frame, parent)!.body);
  if (
    parent.type === 'VariableDeclarator' &&
    parent.id.type === 'Identifier' &&
    parent.parent.parent.type !== 'ExportNamedDeclaration'
  ) {
    const uses = frame.module.bindings.usesOf(parent.id);
    const isSorted = uses.some((use) => methodCalledOn(use)?.name === 'sort');
    return uses.length === 0 || (hops < 3 && !isSorted && uses.some((use) => orderShows(frame, use, hops + 1)));
  }
  const taker = parent.type === 'SpreadElement' ? parent.parent : parent;
  const isCall = taker.type === 'CallExpression' || taker.type === 'NewExpression';
  return !(isCall && /^(?:Set|Map|fromEntries|max|min|expect)$/.test(calleeName(taker) ?? ''));
}

function emitsInOrder({ module: { index } }: Frame, body: Node): boolean {
  const emits = index
    .within(body, 'CallExpression')
    .some((call) => /^(?:push|unshift|write|log|append\w*)$/.test(calleeName(call) ?? ''));
  return (
    emits ||
    index.within(body, 'YieldExpression').length > 0 ||
    index.within(body, 'AssignmentExpression').some(({ operator }) => operator === '+=')
  );
}

/** The first key of a literal that enumerates earlier than it is written. */
function jumpingKey({ identity, names = [] }: Value): string | undefined {
  if (identity?.type !== 'ObjectExpression') return undefined;
  return names.find(
    (name, position) =>
      isIntegerKey(name) &&
      names.slice(0, position).some((before) => !isIntegerKey(before) || Number(before) > Number(name)),
  );
}

function isNumeric(frame: Frame, wrapped: Node): boolean {
  const key = unwrap(frame.module.bindings.constantValue(unwrap(wrapped)) ?? wrapped);
  const { kind } = frame.valueOf(key);
  if (kind !== 'unknown') return kind === 'number' || isIntegerKey(stringOf(key) ?? '');
  if (key.type === 'CallExpression')
    return /^(?:Number|parseInt|floor|round|get(?:UTC)?(?:FullYear|Month|Day|Hours))$/.test(calleeName(key) ?? '');
  return numberOf(key) !== undefined || NUMERIC_NAME.test(frame.module.textOf(key));
}

/** Whether an object is filled under keys that look like numbers. */
function accumulatesNumbers(frame: Frame, { identity }: Value): boolean {
  if (!identity) return false;
  const [first, second] = identity.type === 'CallExpression' ? identity.arguments : [];
  if (isFunction(second) && identity.type === 'CallExpression' && calleeName(identity) === 'groupBy')
    return second.body.type !== 'BlockStatement' && isNumeric(frame, second.body);
  const holder = consumerOf(identity);
  const id =
    isFunction(first) && itemCallOf(first)
      ? first.params[0]
      : holder.type === 'VariableDeclarator'
        ? holder.id
        : undefined;
  const isHere = id?.type === 'Identifier' && frame.module.index.named(id.name).includes(id);
  const binding = isHere ? frame.module.bindings.resolve(id) : undefined;
  return (
    binding !== undefined &&
    slotOf(frame.module, binding).events.some((event) => event.type === 'put' && isNumeric(frame, event.key))
  );
}

export const integerKeyOrder: Rule<'no-integer-key-order'> = {
  name: 'no-integer-key-order',
  description: 'Disallow enumerating an object whose integer-like keys will not come back as written or added',
  strictAdds: 'objects that are filled under numeric keys',
  find({ frame, module }, strict) {
    const enumerations: { node: Node; subject: Node | undefined; source: Source }[] = [
      ...Array.from(enumeratorCalls(module), ([call, source]) => ({ node: call, subject: call.arguments[0], source })),
      ...module.index
        .all('ForInStatement')
        .map(({ right }) => ({ node: unwrap(right), subject: right, source: FOR_IN })),
    ];
    return enumerations.flatMap(({ node, subject, source }): Reliance[] => {
      if (!orderShows(frame, node) || registersTests(module, node)) return [];
      const value = frame.valueOf(subject);
      if (value.kind !== 'object') return [];
      const key = jumpingKey(value);
      if (key === undefined && !(strict && accumulatesNumbers(frame, value))) return [];
      const fault =
        key === undefined
          ? 'This object is filled under numeric keys, and they do not come back as added'
          : `The key "${key}" does not come back where it is written`;
      return [
        {
          node,
          order: { source: { kind: source.kind, label: source.label }, module, node },
          problem: `${fault}: ${source.label} always lists integer-like keys first, in ascending order.`,
          advice:
            'Use a Map, or carry the order in an array. If ascending is meant, say so with `// @ordered: reason`.',
        },
      ];
    });
  },
};
