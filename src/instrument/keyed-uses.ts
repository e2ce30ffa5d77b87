// Most enumerations that run as a module loads only copy by key, or ask what is there. Knowing that saves a fresh run.
import { onlyDropsRepeats } from '../analysis/flow/calls.js';
import type { Frame } from '../analysis/flow/frame.js';
import {
  asMethodCall,
  callTaking,
  consumerOf,
  contains,
  enclosingFunction,
  isFunction,
  memberName,
  memberOn,
  methodCalledOn,
  numberOf,
  outermost,
  soleResult,
  unwrap,
  type Call,
  type FunctionNode,
  type Node,
} from '../syntax/ast.js';
import type { Binding } from '../syntax/bindings.js';
import { qualifiedName } from '../syntax/qualified-name.js';

const READS =
  /^(?:Object\.(?:getOwnPropertyDescriptor|hasOwn|freeze|prototype\.hasOwnProperty\.call)|Array\.isArray|String|Number)$/;
const READING_METHODS = /^(?:hasOwnProperty|includes|startsWith|endsWith|toLowerCase|toUpperCase|trim|bind)$/;
const WRITES_BY_KEY = /^(?:Object\.defineProperty|Reflect\.(?:set|defineProperty))$/;
/** Each of these can tell which item came first. */
const TELLING = [
  'BreakStatement',
  'ThrowStatement',
  'YieldExpression',
  'AwaitExpression',
  'NewExpression',
  'TaggedTemplateExpression',
  'ImportExpression',
] as const;
const MAX_CALL_DEPTH = 2;

/** Whether code that runs once for each item writes only under that item's `key`, and reads nothing that others wrote. */
function staysWithKey(frame: Frame, body: Node, key: Binding | undefined, depth = 0): boolean {
  const { module } = frame;
  const { index, bindings } = module;
  const owner = isFunction(body) ? body : enclosingFunction(body);
  const own = <Found extends Node>(nodes: readonly Found[]): Found[] =>
    nodes.filter((node) => enclosingFunction(node) === owner);
  const isKey = (node: Node | undefined): boolean => {
    const id = node && unwrap(node);
    return (
      key !== undefined && id?.type === 'Identifier' && bindings.resolve(id) === key && !bindings.isReassigned(key)
    );
  };
  const filled: Node[] = [];
  const mayWrite = (wrapped: Node): boolean => {
    const target = unwrap(wrapped);
    if (target.type === 'Identifier') return contains(body, bindings.resolve(target)?.id ?? module.program);
    return (
      target.type === 'MemberExpression' && target.computed && isKey(target.property) && filled.push(target.object) > 0
    );
  };
  const mayCall = (call: Call): boolean => {
    const [name, method, [first, second]] = [
      qualifiedName(module, call.callee) ?? '',
      asMethodCall(call),
      call.arguments,
    ];
    if (READS.test(name) || READING_METHODS.test(method?.name ?? '')) return true;
    if (WRITES_BY_KEY.test(name)) return isKey(second) && filled.push(first!) > 0;
    if (method)
      return (
        /^(?:get|has|set|add)$/.test(method.name) &&
        isKey(first) &&
        /^(?:map|set)$/.test(frame.valueOf(method.receiver).kind)
      );
    const helper = depth < MAX_CALL_DEPTH ? functionNamed(frame, call.callee) : undefined;
    return (
      helper !== undefined &&
      staysWithKey(frame, helper, bindingOf(frame, helper.params[call.arguments.findIndex(isKey)]), depth + 1)
    );
  };
  const writes = [
    ...own(index.within(body, 'AssignmentExpression')).map(({ left }) => left),
    ...own(index.within(body, 'UpdateExpression')).map(({ argument }) => argument),
  ];
  return (
    TELLING.every((type) => own(index.within(body, type)).length === 0) &&
    (isFunction(body) || own(index.within(body, 'ReturnStatement')).length === 0) &&
    writes.every(mayWrite) &&
    own(index.within(body, 'CallExpression')).every(mayCall) &&
    own(index.within(body, 'MemberExpression')).every(
      (member) =>
        memberName(member) !== 'size' &&
        (member.computed && isKey(member.property)
          ? true
          : !filled.some((target) => module.sameText(target, member.object))),
    )
  );
}

const bindingOf = ({ module }: Frame, pattern: Node | null | undefined): Binding | undefined =>
  pattern?.type === 'Identifier' ? module.bindings.resolve(pattern) : undefined;

function functionNamed(frame: Frame, callee: Node): FunctionNode | undefined {
  const binding = bindingOf(frame, unwrap(callee));
  if (!binding || binding.isParameter) return undefined;
  const value = isFunction(binding.declaration) ? binding.declaration : frame.module.bindings.constantValue(callee);
  return isFunction(value) ? value : undefined;
}

/** The name of an item, or of the key in an entry. A mapped list may hold two entries with one key. */
function keyIn(frame: Frame, pattern: Node | undefined, isMapped: boolean): Binding | undefined {
  const item = pattern?.type === 'VariableDeclaration' ? pattern.declarations[0]?.id : pattern;
  return bindingOf(frame, item?.type === 'ArrayPattern' && !isMapped ? item.elements[0] : item);
}

/** A callback that takes the item alone, and so not its position. */
function itemCallback({ arguments: [first] }: Call): FunctionNode | undefined {
  const callback = first && unwrap(first);
  return isFunction(callback) && callback.params.length <= 1 && !callback.async ? callback : undefined;
}

const takesEntries = (frame: Frame, list: Node): boolean => {
  const call = callTaking(list)?.call;
  return call !== undefined && qualifiedName(frame.module, call.callee) === 'Object.fromEntries';
};

/**
 * Whether the order of an enumeration can show in nothing but the order in which another keyed collection is filled.
 * Instrumented code ranks that one by its keys again, however it was filled.
 */
export function isUsedByKey(frame: Frame, list: Node, isMapped = false): boolean {
  const user = consumerOf(list);
  if (user.type === 'ForInStatement' || user.type === 'ForOfStatement')
    return user.right === outermost(list) && staysWithKey(frame, user.body, keyIn(frame, user.left, isMapped));
  if (user.type === 'NewExpression')
    return qualifiedName(frame.module, user.callee) === 'Set' && !onlyDropsRepeats(frame.module, user, 'Set');
  if (takesEntries(frame, list)) return !isMapped;
  const method = methodCalledOn(list);
  const member = memberOn(list);
  if (!method) return member !== undefined && memberName(member) === 'length';
  const { name, call } = method;
  if (name === 'includes') return call.arguments.length === 1;
  if (/^(?:keys|values|entries)$/.test(name)) return list.type !== 'CallExpression' && isUsedByKey(frame, call);
  if (name === 'indexOf') {
    const test = consumerOf(call);
    return test.type === 'BinaryExpression' && /^(?:[!=]==?|>)$/.test(test.operator) && numberOf(test.right) === -1;
  }
  const callback = itemCallback(call);
  const key = keyIn(frame, callback?.params[0], isMapped);
  if (!callback || !staysWithKey(frame, callback, key)) return false;
  if (name === 'filter') return isUsedByKey(frame, call, isMapped);
  if (name !== 'map') return /^(?:forEach|some|every)$/.test(name);
  const entry = soleResult(callback);
  const keepsKey =
    entry?.type === 'ArrayExpression' && key !== undefined && bindingOf(frame, entry.elements[0]) === key;
  return isUsedByKey(frame, call, !(keepsKey && takesEntries(frame, call)));
}
