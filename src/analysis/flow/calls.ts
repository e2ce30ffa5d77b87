import { createsMock, effectOf, TEXT_TRANSFORMS } from '../../libraries/functions.js';
import { enumeratorNamed, UNORDERED_FUNCTION, UNORDERED_VIEW } from '../../libraries/sources.js';
import { matchesCallee } from '../../project/settings.js';
import {
  asMethodCall,
  calleeName,
  consumerOf,
  contains,
  enclosingFunction,
  isAbsent,
  isFunction,
  memberOn,
  stringOf,
  unwrap,
  type Call,
  type MethodCall,
  type TSESTree,
} from '../../syntax/ast.js';
import { requiredSpecifier } from '../../syntax/qualified-name.js';
import type { SourceModule } from '../../syntax/source-module.js';
import { typeArgument } from './annotations.js';
import { enumerateCollection, enumerateObject, iterate } from './enumeration.js';
import { concatenation, formatsList } from './concatenation.js';
import type { Frame } from './frame.js';
import { requiredModule } from './imports.js';
import { invoke } from './invoke.js';
import { filledFrom, filtered, joined, mapped, valueOfListMethod } from './list-methods.js';
import { listedByInjected, listedFiles } from './listings.js';
import { visitedBy } from './loops.js';
import { memberOf, outOf } from './members.js';
import { queryResult } from './queries.js';
import { reactiveValue } from './reactive.js';
import { repetitionOf } from './repetition.js';
import { sorted } from './sorting.js';
import { stringified } from './stringify.js';
import { itemOf, NUMBER, sequenceOf, TEXT, UNKNOWN, worstOf, type Value } from './value.js';
import { withAssociations } from './associations.js';

export function valueOfCall(frame: Frame, call: Call): Value {
  const specifier = requiredSpecifier(call);
  if (specifier !== undefined) return requiredModule(frame, specifier);
  const special = declaredResult(frame, call) ?? withAssociations(frame, call, queryResult(frame, call));
  if (special) return special;
  const method = asMethodCall(call);
  const builtIn = method && valueOfBuiltInMethod(frame, method);
  if (builtIn) return builtIn;
  const callee = frame.valueOf(call.callee);
  if (callee.closure) return invoke(frame, callee, frame.argumentsOf(call), call);
  const listing = method && listedByInjected(frame, method, callee);
  if (listing) return listing;
  const result = callee.name === undefined ? UNKNOWN : valueOfLibraryCall(frame, callee.name, call);
  return result === UNKNOWN ? outOf(callee) : result;
}

function declaredResult(frame: Frame, call: Call): Value | undefined {
  const { settings } = frame.flow.surroundings;
  const { module } = frame;
  const callee = (): string => module.textOf(call.callee);
  if (matchesCallee(settings?.orderingFunctions, callee)) {
    const input = frame.valueOf(call.arguments[0]);
    return input.kind === 'list' ? sorted(input) : { kind: 'unknown', chosen: true };
  }
  if (!matchesCallee(settings?.unorderedSources, callee)) return undefined;
  return { kind: 'list', order: { source: { kind: 'declared', label: `${calleeName(call)}()` }, module, node: call } };
}

function valueOfBuiltInMethod(frame: Frame, method: MethodCall): Value | undefined {
  const { name, call } = method;
  const isPart = name === 'keys' || name === 'values' || name === 'entries';
  const untyped = frame.valueOf(method.receiver);
  const receiver = isPart && call.arguments.length === 0 ? frame.flow.typed(frame, method.receiver, untyped) : untyped;
  if (name === 'then')
    return call.arguments[0] ? invoke(frame, frame.valueOf(call.arguments[0]), [() => receiver]) : receiver;
  if (call.arguments[0] && formatsList(frame.module, method)) return joined(iterate(frame, call.arguments[0]), ', ');
  if (name === 'catch' || name === 'finally') return receiver;
  switch (receiver.kind) {
    case 'list':
      return valueOfListMethod(frame, receiver, method);
    case 'map':
    case 'set':
      if (isPart) return enumerateCollection(frame, receiver, method.receiver, name);
      if (name === 'get') return itemOf(receiver);
      return name === 'set' || name === 'add' ? { ...receiver, single: false } : undefined;
    case 'text':
      if (TEXT_TRANSFORMS.has(name)) return receiver;
      if (name !== 'split') return undefined;
      return { kind: 'list', item: () => TEXT, order: splitsPieces(receiver, call) ? receiver.order : undefined };
    case 'mock':
      if (/^(?:allArgs|getCalls)$/.test(name)) return memberOf(receiver, 'args');
      return /^(?:mock[A-Z]|returns|resolves|callsFake)/.test(name) ? receiver : undefined;
    case 'unknown':
      if (name === 'map' && isFunction(call.arguments[0])) return mapped(frame, UNKNOWN, call.arguments[0]);
      if (name === 'encode') return concatenation(frame, call.arguments);
      // Whatever it was, someone chose its order now.
      return name === 'sort' || name === 'toSorted' ? sorted(receiver) : undefined;
    default:
      return undefined;
  }
}

const splitsPieces = (text: Value, call: Call): boolean =>
  text.order?.source.kind !== 'json' && text.separator !== undefined && text.separator === stringOf(call.arguments[0]);

function valueOfLibraryCall(frame: Frame, name: string, call: Call): Value {
  const [first, second] = call.arguments;
  const files = listedFiles(frame, call, name);
  if (files) return files;
  if (createsMock(name)) return mockMadeBy(frame, call);
  if (!first || first.type === 'SpreadElement') return UNKNOWN;
  const enumerator = enumeratorNamed(name);
  if (enumerator) {
    const { part, ...source } = enumerator;
    return enumerateObject(frame, { source, part, node: call, subject: first });
  }
  switch (effectOf(name) ?? name) {
    case 'keeps':
    case 'util:promisify':
      return frame.valueOf(first);
    case 'sorts':
      return sorted(iterate(frame, first));
    case 'maps':
      return mapped(frame, visitedBy(frame, { node: call, over: first }), second);
    case 'filters':
      return filtered(frame, iterate(frame, first), second);
    case 'builds-object':
      return filledFrom('object', iterate(frame, first), call);
    case 'Array.from':
      return second ? mapped(frame, iterate(frame, first), second) : iterate(frame, first);
    case 'Promise.all':
    case 'Array.fromAsync':
      return iterate(frame, first);
    case 'JSON.stringify':
      return stringified(frame, call);
    case UNORDERED_FUNCTION: {
      const original = frame.valueOf(first);
      return {
        ...original,
        order: { source: UNORDERED_VIEW, module: frame.module, node: call },
        items: undefined,
        chosen: false,
      };
    }
    case 'String':
    case 'Buffer.from':
      return concatenation(frame, [first]);
    case 'Map.groupBy':
      return { kind: 'map', identity: call };
    case 'Object.groupBy':
    case 'Object.create':
      return { kind: 'object', identity: call };
    default:
      return reactiveValue(frame, name, call) ?? UNKNOWN;
  }
}

/** A spy on `object.method` hears the calls of that method in the same function. */
function mockMadeBy(frame: Frame, call: Call): Value {
  const { module } = frame;
  const [object, method] = call.arguments;
  const home = enclosingFunction(call) ?? module.program;
  const heard = module.callsNamed([stringOf(method) ?? '.']).filter((other) => {
    const receiver = asMethodCall(other)?.receiver;
    return object && receiver && contains(home, other) && module.sameText(receiver, object);
  });
  return { kind: 'mock', order: worstOf(heard.map((other) => repetitionOf(frame, other, home).order)) };
}

export function valueOfNew(frame: Frame, node: TSESTree.NewExpression): Value {
  const callee = frame.valueOf(node.callee);
  const [input] = node.arguments;
  if (callee.name === 'Map' || callee.name === 'Set') {
    const list = input ? iterate(frame, input) : UNKNOWN;
    const filled = filledFrom(callee.name === 'Map' ? 'map' : 'set', list, node);
    const types = node.typeArguments?.params;
    if (types) Object.assign(filled, { key: typeArgument(frame, types[0]), item: typeArgument(frame, types.at(-1)) });
    if (isAbsent(input) && memberOn(node)) return { ...filled, single: true };
    const dedupes = onlyDropsRepeats(frame.module, node, callee.name);
    return dedupes ? { ...filled, dedupes, order: sequenceOf(list) } : filled;
  }
  if (callee.name === 'Array') return { kind: 'list' };
  // In Cloudflare's workers, its two ends have the keys 0 and 1.
  if (callee.name === 'WebSocketPair') return { kind: 'object', key: () => NUMBER };
  if (callee.construct) return callee.construct(frame.argumentsOf(node), frame);
  if (!callee.closure) return outOf(callee);
  return { kind: 'object', member: (name) => memberOf(memberOf(callee, 'prototype'), name) };
}

/** `[...new Set(xs)]` or `new Map(xs.map(…)).values()`, in one step or through a local variable that nothing is added to. */
export function onlyDropsRepeats(module: SourceModule, set: TSESTree.NewExpression, type: string | undefined): boolean {
  const [input] = set.arguments;
  const isKeyedList = type === 'Map' && input && asMethodCall(unwrap(input))?.name === 'map';
  if (type !== 'Set' && !isKeyedList) return false;
  const isUnpacked = (node: TSESTree.Node): boolean => {
    const parent = consumerOf(node);
    if (parent.type === 'MemberExpression') return !/^(?:add|set|delete|clear)$/.test(module.textOf(parent.property));
    if (parent.type === 'CallExpression') return calleeName(parent) === 'from';
    if (parent.type === 'VariableDeclarator') return parent.id.type === 'ArrayPattern';
    return parent.type === 'SpreadElement' || parent.type === 'ForOfStatement';
  };
  const holder = consumerOf(set);
  if (!input || holder.type !== 'VariableDeclarator' || holder.id.type === 'ArrayPattern')
    return input !== undefined && isUnpacked(set);
  const literal = unwrap(input);
  if (literal.type === 'ArrayExpression' && literal.elements.every((element) => element?.type !== 'SpreadElement'))
    return false;
  return enclosingFunction(set) !== undefined && module.bindings.usesOf(holder.id).every(isUnpacked);
}
