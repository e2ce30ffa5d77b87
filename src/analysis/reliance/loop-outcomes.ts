import type { Frame } from '../flow/frame.js';
import type { Loop } from '../flow/loops.js';
import { narrowingOf } from '../flow/predicates.js';
import { looksScalar } from '../flow/scalar-hints.js';
import { MERGE_FUNCTIONS, REGISTRATIONS, ROUTE_METHODS } from '../../libraries/sinks.js';
import {
  asMethodCall,
  calleeName,
  consumerOf,
  contains,
  enclosingFunction,
  findAncestor,
  isEquality,
  isFunction,
  memberName,
  methodCalledOn,
  numberOf,
  outermost,
  rootOf,
  soleResult,
  unwrap,
  type Call,
  type Node,
} from '../../syntax/ast.js';

const MAKES_NAME = /^String$|^fromCharCode$|(?:Name|Id|Identifier)$|base\d\d|^encode/i;

/** Whether a value is stored or handed on, rather than used to index, compare or report progress. */
function isKept(frame: Frame, value: Node): boolean {
  const parent = consumerOf(value);
  switch (parent.type) {
    case 'BinaryExpression':
      return /^[-+*]$/.test(parent.operator) && isKept(frame, parent);
    case 'TemplateLiteral':
      return isKept(frame, parent);
    case 'Property':
    case 'ArrayExpression':
    case 'ReturnStatement':
    case 'ArrowFunctionExpression':
      return true;
    case 'AssignmentExpression':
      return parent.right === outermost(value);
    case 'VariableDeclarator':
      return frame.module.bindings.usesOf(parent.id).some((use) => !contains(parent, use) && isKept(frame, use));
    case 'MemberExpression': {
      const method = methodCalledOn(value);
      return method !== undefined && /^(?:toString|padStart)$/.test(method.name) && isKept(frame, method.call);
    }
    case 'CallExpression':
      if (/^(?:set|push)$/.test(asMethodCall(parent)?.name ?? '')) return true;
      return parent.arguments.length === 1 && MAKES_NAME.test(calleeName(parent) ?? '') && isKept(frame, parent);
    default:
      return false;
  }
}

function isDeclaredOutside(frame: Frame, target: Node, loop: Pick<Loop, 'node'>): boolean {
  const root = rootOf(target);
  const binding = root.type === 'Identifier' ? frame.module.bindings.resolve(root) : undefined;
  return root.type === 'ThisExpression' || (binding !== undefined && !contains(loop.node, binding.id));
}

/** Whether a call takes the next name from a function of this file that steps a counter. */
function drawsFromCounter(frame: Frame, call: Call, loop: Loop): boolean {
  const { bindings, index } = frame.module;
  const declaration = call.callee.type === 'Identifier' ? bindings.resolve(call.callee)?.declaration : undefined;
  const fn = declaration?.type === 'VariableDeclarator' ? declaration.init : declaration;
  if (!isFunction(fn) || call.arguments.length > 0) return false;
  return index
    .within(fn, 'UpdateExpression')
    .some(
      ({ argument }) => isDeclaredOutside(frame, argument, { node: fn }) && isDeclaredOutside(frame, argument, loop),
    );
}

/** The reads of a variable that the loop steps in a statement of its own, as with `next += 1`. */
function readsOfSteppedCounters(frame: Frame, loop: Loop): Node[] {
  const steps = loop.body.type === 'BlockStatement' ? loop.body.body : [];
  return steps.flatMap((statement) => {
    const step = statement.type === 'ExpressionStatement' ? statement.expression : undefined;
    const addsOne = step?.type === 'AssignmentExpression' && step.operator === '+=' && numberOf(step.right) === 1;
    const counter = addsOne ? step.left : step?.type === 'UpdateExpression' ? step.argument : undefined;
    if (counter?.type !== 'Identifier' || !isDeclaredOutside(frame, counter, loop)) return [];
    return frame.module.bindings.usesOf(counter).filter((use) => use !== counter && contains(loop.body, use));
  });
}

/** Where a loop gives its items numbers: by its own counter, or by one that it steps. */
export function numberingIn(frame: Frame, loop: Loop): Node | undefined {
  const { bindings, index } = frame.module;
  const readsItem = loop.item === undefined || bindings.isMentioned(loop.item, loop.body);
  const head = loop.item?.type === 'VariableDeclaration' ? loop.item.declarations[0]?.id : undefined;
  const isOverEntries =
    head?.type === 'ArrayPattern' &&
    asMethodCall(loop.over)?.name === 'entries' &&
    frame.valueOf(asMethodCall(loop.over)?.receiver).kind === 'list';
  const counter = isOverEntries ? head.elements[0] : loop.counter;
  const uses = [
    ...bindings.usesOf(counter).filter((use) => contains(loop.body, use)),
    ...index.within(loop.body, 'UpdateExpression').filter(({ argument }) => isDeclaredOutside(frame, argument, loop)),
    ...index.within(loop.body, 'CallExpression').filter((call) => drawsFromCounter(frame, call, loop)),
    ...readsOfSteppedCounters(frame, loop),
  ];
  // `routes.push({ id: routes.length })`
  const sizes = index.within(loop.body, 'MemberExpression').filter((size) => {
    const adding = /^(?:length|size)$/.test(memberName(size) ?? '')
      ? asMethodCall(findAncestor(size, (outer) => outer.type === 'CallExpression'))
      : undefined;
    return (
      adding &&
      /^(?:push|set)$/.test(adding.name) &&
      frame.module.sameText(adding.receiver, size.object) &&
      isDeclaredOutside(frame, size, loop)
    );
  });
  return readsItem ? [...uses, ...sizes].find((use) => isKept(frame, use)) : undefined;
}

/** Whether an expression is worked out from the loop's item. */
function dependsOnItem(frame: Frame, node: Node, loop: Loop): boolean {
  const { bindings, index } = frame.module;
  const mentions = (inside: Node, hops: number): boolean =>
    bindings.isMentioned(loop.item ?? loop.counter, inside) ||
    (hops < 3 &&
      index
        .within(loop.body, 'VariableDeclarator')
        .some(
          ({ id, init }) =>
            init && !contains(init, inside) && bindings.isMentioned(id, inside) && mentions(init, hops + 1),
        ));
  return mentions(node, 0);
}

/** The conditions inside the loop that a node is under. */
function conditionsOn(node: Node, loop: Loop): Node[] {
  const guard = findAncestor(
    node,
    (outer) => outer.type === 'IfStatement' || outer.type === 'SwitchStatement' || outer === loop.node,
  );
  if (guard?.type === 'IfStatement') return [guard.test, ...conditionsOn(guard, loop)];
  return guard?.type === 'SwitchStatement' ? [guard.discriminant, ...conditionsOn(guard, loop)] : [];
}

const ranks = ({ module }: Frame, test: Node): boolean =>
  module.index.within(test, 'BinaryExpression').some(({ operator }) => /^[<>]=?$/.test(operator));

/** A look-up by equality has one answer, and so has a search for the largest. */
function hasOneAnswer(frame: Frame, node: Node, loop: Loop): boolean {
  const { index } = frame.module;
  const skips = index
    .within(loop.body, 'IfStatement')
    .filter((guard) => guard.range[1] <= node.range[0] && isEquality(unwrap(guard.test)));
  const isSingled = (test: Node): boolean =>
    test.parent?.type === 'SwitchStatement' ||
    narrowingOf(frame.module, test, loop.item) !== undefined ||
    (isEquality(test) && !frame.module.bindings.isMentioned(loop.item, test)) ||
    ranks(frame, test);
  return (
    conditionsOn(node, loop).some(isSingled) ||
    skips.some(({ test }) => isEquality(test) && test.operator.startsWith('!'))
  );
}

/** `device.teamId` or `device.team.id` for `device.team`, which is then the same whichever item brings it. */
const isIdOf = (key: string, value: string): boolean =>
  key.startsWith(value) && /^(?:[._]id|Id)$/.test(key.slice(value.length)) && value.includes('.');

/** Where a loop lets the first or the last of several items decide. */
export function choiceIn(frame: Frame, loop: Loop): Node | undefined {
  const { module } = frame;
  const { index } = module;
  const fn = enclosingFunction(loop.body);
  const returns = loop.method
    ? []
    : index.within(loop.body, 'ReturnStatement').filter((node) => enclosingFunction(node) === fn);
  const first = returns.find(
    (node) => node.argument && dependsOnItem(frame, node.argument, loop) && !hasOneAnswer(frame, node, loop),
  );
  const overwrites = index.within(loop.body, 'AssignmentExpression').find((node) => {
    if (node.operator === '+=' || node.left.type !== 'Identifier' || !/^(?:\?\?|\|\|)?=$/.test(node.operator))
      return false;
    const target = node.left;
    const binding = module.bindings.resolve(target);
    const isReadAfter = binding && module.bindings.uses(binding).some((use) => use.range[0] > loop.node.range[1]);
    // `total = total + size` accumulates. `config = { ...config, ...part }` lets the last part win.
    const accumulates =
      module.bindings.isMentioned(target, node.right) && unwrap(node.right).type !== 'ObjectExpression';
    const addsOneKey =
      unwrap(node.right).type === 'ObjectExpression' && module.index.within(node.right, 'SpreadElement').length === 1;
    return (
      isReadAfter &&
      isDeclaredOutside(frame, target, loop) &&
      !accumulates &&
      !addsOneKey &&
      dependsOnItem(frame, node.right, loop) &&
      !hasOneAnswer(frame, node, loop)
    );
  });
  const merges = index.within(loop.body, 'CallExpression').find((call) => {
    const [target, source] = call.arguments;
    if (!target || !source || source.type === 'ObjectExpression' || !MERGE_FUNCTIONS.includes(calleeName(call) ?? ''))
      return false;
    return (
      !looksScalar(module, source, frame.valueOf(source)) &&
      isDeclaredOutside(frame, target, loop) &&
      !dependsOnItem(frame, target, loop) &&
      dependsOnItem(frame, source, loop)
    );
  });
  const folded = loop.method === 'reduce' && fn ? soleResult(fn) : undefined;
  const spreadsTwo =
    folded?.type === 'ObjectExpression' && folded.properties.filter(({ type }) => type === 'SpreadElement').length > 1;
  // `if (!seen.has(key)) seen.set(key, item)`, where the key is not the item itself
  const keepsFirst = index.within(loop.body, 'CallExpression').find((call) => {
    const method = asMethodCall(call);
    const [key, value] = call.arguments;
    if (
      method?.name !== 'set' ||
      !key ||
      !value ||
      key.type !== 'MemberExpression' ||
      isIdOf(module.textOf(key), module.textOf(value)) ||
      !dependsOnItem(frame, value, loop)
    )
      return false;
    // An `else` that compares lets the largest replace the first.
    const isReplaced = ({ parent }: Node): boolean =>
      parent?.type === 'IfStatement' && parent.alternate?.type === 'IfStatement' && ranks(frame, parent.alternate.test);
    return conditionsOn(call, loop).some(
      (test) =>
        module.textOf(test) === `!${module.textOf(method.receiver)}.has(${module.textOf(key)})` && !isReplaced(test),
    );
  });
  return first ?? overwrites ?? merges ?? keepsFirst ?? (spreadsTwo ? folded : undefined);
}

/** Where a loop does something whose sequence counts: it registers, writes to a file, or logs ahead of a sort. */
export function stepIn(frame: Frame, loop: Loop): { node: Node; subject: string } | undefined {
  const { module } = frame;
  const holder = consumerOf(loop.node);
  const results = (): readonly Node[] =>
    holder.type === 'VariableDeclarator' ? module.bindings.usesOf(holder.id) : [loop.node];
  const isSortedLater =
    loop.method === 'filter' && results().some((list) => /^(?:sort|toSorted)$/.test(methodCalledOn(list)?.name ?? ''));
  for (const node of module.index.within(loop.body, 'CallExpression')) {
    const method = asMethodCall(node);
    if (!method || enclosingFunction(node) !== enclosingFunction(loop.body)) continue;
    const { name, receiver } = method;
    const isRoute =
      ROUTE_METHODS.includes(name) &&
      node.arguments.length > 1 &&
      /^(?:app|router|server|fastify)$/.test(module.textOf(receiver));
    const created = name === 'write' ? module.bindings.constantValue(unwrap(receiver)) : undefined;
    const subject =
      ((isRoute || REGISTRATIONS.includes(name)) && 'The precedence of what is registered here follows') ||
      (created?.type === 'CallExpression' &&
        calleeName(created) === 'createWriteStream' &&
        'What is written here follows') ||
      (isSortedLater &&
        name !== 'push' &&
        /^(?:console|log|logger)$/.test(module.textOf(receiver)) &&
        'This log comes before the sort, and so follows');
    if (subject && !dependsOnItem(frame, receiver, loop) && dependsOnItem(frame, node, loop)) return { node, subject };
  }
  return undefined;
}
