// Most tests put one item in and read it back, so a test must show that it has more before its position counts.
import { spelledOut } from '../assertions/compared-orders.js';
import type { Frame, Order } from '../flow/frame.js';
import { itemCallOf, loopsAround } from '../flow/loops.js';
import {
  asMethodCall,
  calleeName,
  callTaking,
  contains,
  enclosingFunction,
  findAncestor,
  memberName,
  numberOf,
  rootOf,
  unwrap,
  type Call,
  type Node,
} from '../../syntax/ast.js';
import { assignmentTo, patternRoot } from '../../syntax/bindings.js';
import type { SourceModule } from '../../syntax/source-module.js';
import type { TestFile } from '../meant/index.js';

const MAX_HOPS = 6;
const ONLY_READS = /^(?:get|has|is|find|list|to[A-Z]|expect|assert|keys|values|entries|from|at$|map$|filter$|forEach$)/;
const SET_UP = /^(?:before(?:Each|All)?|setup)$/;

const isSetUp = (fn: Node): boolean => {
  const taker = callTaking(fn)?.call;
  return taker !== undefined && SET_UP.test(calleeName(taker) ?? '');
};

/** Code in a hook serves many tests, and shows nothing of what one of them gives it. */
export const isInSetUp = (node: Node): boolean => findAncestor(node, isSetUp) !== undefined;

/** The expressions that a value is read through, back to what made it. */
function wayTo(module: SourceModule, wrapped: Node | null | undefined, hops = 0): Node[] {
  const node = wrapped && unwrap(wrapped);
  if (!node || hops > MAX_HOPS) return [];
  const through = (next: Node | null | undefined, more = 0): Node[] => [node, ...wayTo(module, next, hops + more)];
  switch (node.type) {
    case 'Identifier': {
      const declaration = module.bindings.resolve(node)?.declaration;
      return through(declaration?.type === 'VariableDeclarator' ? declaration.init : undefined, 1);
    }
    case 'MemberExpression':
      return through(node.object);
    case 'AwaitExpression':
    case 'SpreadElement':
      return through(node.argument);
    case 'ArrayExpression':
      return through(node.elements.find((element) => element?.type === 'SpreadElement'));
    case 'CallExpression': {
      const receiver = asMethodCall(node)?.receiver;
      const isStatic = !receiver || /^(?:Object|Array|Reflect)$/.test(module.textOf(receiver));
      return through(isStatic ? node.arguments[0] : receiver);
    }
    default:
      return [node];
  }
}

function isGivenSeveral(frame: Frame, call: Node): boolean {
  if (call.type !== 'CallExpression' && call.type !== 'NewExpression') return false;
  return call.arguments.some((argument) => {
    const written = spelledOut(frame, argument);
    return written.type === 'ArrayExpression' && written.elements.length > 1;
  });
}

/** Whether the test, or its set-up, does the same thing more than once to something that the list is read from. */
function isFilledRepeatedly({ frame, assertions }: TestFile, way: readonly Node[], use: Node): boolean {
  const { module } = frame;
  const runsBefore = (call: Call): boolean => {
    let fn = enclosingFunction(call);
    while (fn && !contains(fn, use)) {
      if (isSetUp(fn)) return contains(enclosingFunction(fn) ?? module.program, use);
      if (!itemCallOf(fn)) return false;
      fn = enclosingFunction(fn);
    }
    return call.range[1] <= use.range[0] && loopsAround(frame, call).every((loop) => !contains(loop.body, use));
  };
  const mayFill = (call: Call): boolean => !assertions.has(call) && !ONLY_READS.test(calleeName(call) ?? '');
  const names: string[] = [];
  for (const mention of way.flatMap((node) => (node.type === 'Identifier' ? module.bindings.usesOf(node) : []))) {
    let call = callTaking(mention)?.call;
    for (let outer: Node = mention; ; outer = outer.parent) {
      if (call && !way.includes(call) && mayFill(call) && runsBefore(call)) {
        const name = calleeName(call) ?? '';
        if (names.includes(name) || loopsAround(frame, call).length > 0 || isGivenSeveral(frame, call)) return true;
        names.push(name);
      }
      if (!outer.parent || rootOf(outer.parent) !== mention) break;
      call = outer.parent.type === 'CallExpression' ? outer.parent : undefined;
    }
  }
  return false;
}

/** Whether the test reads a second item of the list, or expects a size of two or more. */
export function expectsSeveral({ frame: { module }, assertions }: TestFile, list: Node, use: Node): boolean {
  const test = enclosingFunction(use) ?? module.program;
  const isList = (node: Node): boolean => module.sameText(unwrap(node), unwrap(list));
  const readsSecond = module.index
    .within(test, 'MemberExpression')
    .some(({ object, property }) => (numberOf(property) ?? 0) > 0 && isList(object));
  return (
    readsSecond ||
    [...assertions.values()].some(({ call, actual, expected, matcher }) => {
      if (!contains(test, call) || (numberOf(expected) ?? 0) < (/greaterThan$|above/i.test(matcher) ? 1 : 2))
        return false;
      const size = unwrap(actual);
      if (size.type === 'MemberExpression' && /^(?:length|size)$/.test(memberName(size) ?? ''))
        return isList(size.object);
      return /length|size/i.test(matcher) && isList(actual);
    })
  );
}

/** Whether a suite fills a variable once, in its set-up, and one of its tests expects one item there. */
export function suiteExpectsOne({ frame: { module }, assertions }: TestFile, list: Node): boolean {
  const uses = unwrap(list).type === 'Identifier' ? module.bindings.usesOf(unwrap(list)) : [];
  if (uses.filter((use) => assignmentTo(patternRoot(use))).length > 1) return false;
  return [...assertions.values()].some(
    ({ actual, expected, matcher, negated }) =>
      !negated &&
      /^(?:toHaveLength|lengthOf|length)$/.test(matcher) &&
      numberOf(expected) === 1 &&
      uses.some((use) => use === unwrap(actual)),
  );
}

/** Whether a test shows that the list which it reads at `use` has two or more items. */
export function showsSeveralItems(
  file: TestFile,
  { use, list, order }: { use: Node; list: Node | undefined; order: Order },
): boolean {
  const { frame } = file;
  const collection = order.subject?.value;
  if (collection?.identity?.type === 'ObjectExpression' && (collection.names?.length ?? 0) > 1) return true;
  if (!list) return false;
  const way = wayTo(frame.module, list);
  return (
    expectsSeveral(file, list, use) ||
    way.some((node) => isGivenSeveral(frame, node)) ||
    isFilledRepeatedly(file, way, use)
  );
}
