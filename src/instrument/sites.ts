import { evictsOldest } from '../analysis/fixed/eviction.js';
import { isInOwnIterator } from '../analysis/fixed/own-iterator.js';
import { registersTests } from '../analysis/fixed/test-registration.js';
import { declaresTest } from '../analysis/fixed/test-titles.js';
import { onlyDropsRepeats } from '../analysis/flow/calls.js';
import type { Frame } from '../analysis/flow/frame.js';
import { tiesLeftBy } from '../analysis/flow/sorting.js';
import { isFullyWritten } from '../analysis/flow/stringify.js';
import { receivedBy, takesEntry } from '../analysis/flow/variables.js';
import { fileListingNamed, promiseOfListing } from '../libraries/listings.js';
import { enumeratorNamed, utilityFunction, UNORDERED_FUNCTION, visitorNamed } from '../libraries/sources.js';
import {
  asMethodCall,
  calleeName,
  callTaking,
  consumerOf,
  contains,
  findAncestor,
  isFunction,
  isOptional,
  memberName,
  methodCalledOn,
  rootOf,
  unwrap,
  type Call,
  type Node,
  type TSESTree,
} from '../syntax/ast.js';
import { isVFor } from '../syntax/components/component.js';
import { BY_KEY } from '../runtime/protocol.js';
import { qualifiedName } from '../syntax/qualified-name.js';
import type { SourceModule } from '../syntax/source-module.js';
import { aliasedCallee } from './aliases.js';
import { chainGuards, cutsChain } from './chains.js';
import { isUsedByKey } from './keyed-uses.js';
import type { IdOf } from './site-ids.js';
import type { Wrap } from './wrap.js';

const VIEW_METHODS = new Set(['keys', 'values', 'entries', 'forEach']);
const CONSUMES_ITERABLE = /^(?:Array\.from(?:Async)?|Promise\.all(?:Settled)?|(?:Object|Map)\.groupBy)$/;

/** Finds every expression that may enumerate something. Whether it does is known only at run time. */
export class SiteFinder {
  private readonly wraps: Wrap[] = [];
  private readonly module: SourceModule;

  constructor(
    private readonly frame: Frame,
    private readonly idOf: IdOf,
  ) {
    this.module = frame.module;
  }

  find(): Wrap[] {
    const { index } = this.module;
    for (const call of index.all('CallExpression')) this.visitCall(call);
    for (const { right } of index.all('ForInStatement')) this.add(unwrap(right), right, 'forIn');
    for (const loop of index.all('ForOfStatement')) this.visitLoop(loop);
    for (const { parent, argument } of index.all('SpreadElement'))
      if (parent.type !== 'ObjectExpression') this.addIterable(argument);
    for (const { delegate, argument } of index.all('YieldExpression')) if (delegate) this.addIterable(argument);
    for (const pattern of index.all('ArrayPattern')) this.visitPattern(pattern);
    for (const node of index.all('NewExpression')) {
      if (onlyDropsRepeats(this.module, node, this.nameOf(node.callee))) this.addIterable(node.arguments[0]);
    }
    this.addNodeTests();
    return this.wraps;
  }

  private visitLoop(loop: TSESTree.ForOfStatement): void {
    const { right } = loop;
    if (!isVFor(this.module.component, loop)) this.addIterable(right);
    else if (this.mayShuffleCollection(right)) this.add(unwrap(right), right, 'listed');
  }

  private visitPattern(pattern: TSESTree.ArrayPattern): void {
    const { parent } = pattern;
    if (parent.type === 'VariableDeclarator' && parent.init) return this.addIterable(parent.init);
    if (parent.type === 'AssignmentExpression' && parent.parent.type === 'ExpressionStatement')
      return this.addIterable(parent.right);
    if (this.beginsBody(pattern)) return;
    // The value of an assignment is its right side, which must stay the collection itself.
    const isAssigned = parent.type === 'AssignmentExpression';
    if (isAssigned ? !this.mayShuffleCollection(parent.right) : parent.type === 'RestElement' || takesEntry(pattern))
      return;
    // Wrapping a pattern is not free of traces, so it is kept for those that are known to get a Map or a Set.
    const value = isAssigned ? this.frame.valueOf(parent.right) : receivedBy(this.frame, pattern);
    if ((value.kind === 'map' || value.kind === 'set') && !value.dedupes)
      this.add(isAssigned ? unwrap(parent.right) : pattern, pattern, 'pattern');
  }

  /** There the brace of a wrapped pattern would open a block. */
  private beginsBody(pattern: Node): boolean {
    const [start] = pattern.range;
    const holder = findAncestor(pattern, (outer) => outer.range[0] < start || outer.type === 'ExpressionStatement');
    if (holder?.type === 'ExpressionStatement') return holder.range[0] === start;
    return holder?.type === 'ArrowFunctionExpression' && holder.body.range[0] === start;
  }

  private visitCall(call: Call): void {
    const name = this.nameOf(call.callee);
    const [first] = call.arguments;
    if (name !== undefined && this.addFunction(call, call.callee, name)) return;
    if (name !== undefined && CONSUMES_ITERABLE.test(name)) return this.addIterable(first);
    if (this.addAlias(call)) return;
    const callee = unwrap(call.callee);
    const isByHand =
      callee.type === 'MemberExpression' &&
      callee.computed &&
      this.module.textOf(callee.property) === 'Symbol.iterator';
    if (isByHand && callee.object.type !== 'Super' && !isOptional(callee.object))
      return this.addIterable(callee.object);
    const method = asMethodCall(call);
    if (!method || method.receiver.type === 'Super') return;
    if (first && /^(?:map|flatMap|then)$/.test(method.name)) this.addFunction(first, first, this.nameOf(first) ?? '');
    if (/^(?:call|apply)$/.test(method.name))
      this.addFunction(call, method.receiver, this.nameOf(method.receiver) ?? '');
    const continuesChain = cutsChain(method);
    if (method.name === 'delete' || method.name === 'clear') {
      if (!continuesChain) this.wraps.push({ node: method.receiver, call: 'removing', args: [] });
    } else if (/^(?:sort|toSorted)$/.test(method.name)) {
      if (!continuesChain && tiesLeftBy(this.frame, call)) this.add(call, method.receiver, 'sorting');
    } else if (VIEW_METHODS.has(method.name) && this.mayShuffleCollection(method.receiver)) {
      const guards = continuesChain ? chainGuards(method.receiver, method.name) : [];
      if (guards && this.add(unwrap(method.receiver), method.receiver, 'view', [method.name], continuesChain))
        this.wraps.push(...guards);
    }
  }

  /** Wraps a function that enumerates, if `name` is one. */
  private addFunction(origin: Node, callee: Node, name: string): boolean {
    if (isOptional(origin)) return false;
    const enumerator = enumeratorNamed(name);
    const listing = fileListingNamed(name);
    const visitor = visitorNamed(name);
    if (name === UNORDERED_FUNCTION) this.add(origin, callee, 'declared');
    else if (listing) this.add(origin, callee, 'listing', [listing.label, this.promiseOf(name)]);
    else if (visitor) this.add(origin, callee, 'visitor', [visitor.label]);
    else if (name === 'JSON.stringify') this.addStringify(origin, callee, 'stringify');
    else if (!enumerator) return false;
    else if (enumerator.part !== 'keys' || !isSortedAtOnce(origin))
      this.add(origin, callee, 'enumerator', [enumerator.label, enumerator.part]);
    return true;
  }

  private promiseOf(listing: string): string {
    const majorOf = (from: string) => this.frame.flow.surroundings.majorOf?.(from, this.module.file);
    // @ordered: it is only parsed again
    return JSON.stringify(promiseOfListing(listing, majorOf));
  }

  private addAlias(call: Call): boolean {
    const name = isOptional(call) ? undefined : aliasedCallee(this.frame, call);
    if (name === undefined) return false;
    if (name === 'JSON.stringify') this.addStringify(call, call.callee, 'alias', [name]);
    else if (!enumeratorNamed(name) || utilityFunction(name)) return this.addFunction(call, call.callee, name);
    else this.add(call, call.callee, 'alias', [name]);
    return true;
  }

  private addStringify(origin: Node, callee: Node, call: Wrap['call'], args: readonly string[] = []): void {
    // `JSON.parse(JSON.stringify(x))` is a copy, as a spread is, and its order shows only where it is enumerated.
    const taker = callTaking(origin)?.call;
    if (taker && this.nameOf(taker.callee) === 'JSON.parse') return;
    this.add(origin, callee, call, args);
    const [subject] = origin.type === 'CallExpression' ? origin.arguments : [];
    const written = subject ? this.module.index.within(subject, 'ObjectExpression') : [];
    for (const node of written)
      if (isFullyWritten(node) && !this.isHandedOn(node, origin)) this.wraps.push({ node, call: 'pin', args: [] });
  }

  /** In `JSON.stringify(f({ a, b }))` the literal is the input of `f`, and not what is written out. */
  private isHandedOn(literal: Node, stringify: Node): boolean {
    const holder = findAncestor(literal, (outer) => isFunction(outer) || /^(?:Call|New)Expression$/.test(outer.type));
    if (holder?.type !== 'CallExpression' && holder?.type !== 'NewExpression') return false;
    const isReceiver = contains(holder.callee, literal);
    return holder !== stringify && !isReceiver && !/^(?:freeze|concat|push)$/.test(calleeName(holder) ?? '');
  }

  /** node:test offers no way to hook in from outside before its first test is declared. */
  private addNodeTests(): void {
    if (!this.module.text.includes('node:test')) return;
    for (const call of this.module.index.all('CallExpression')) {
      const root = rootOf(call.callee);
      const isFromNode = root.type === 'Identifier' && this.nameOf(root)?.startsWith('test:');
      if (isFromNode && declaresTest(this.module, call)) this.wraps.push({ node: root, call: 'nodeTest', args: [] });
    }
  }

  private addIterable(node: Node | null | undefined): void {
    if (node && node.type !== 'SpreadElement' && this.mayShuffleCollection(node))
      this.add(unwrap(node), node, 'iterable');
  }

  private mayShuffleCollection(wrapped: Node): boolean {
    const node = unwrap(wrapped);
    const created = unwrap(this.module.bindings.constantValue(node) ?? node);
    if (created.type === 'ArrayExpression' || created.type === 'Literal') return false;
    if (node.type === 'CallExpression' && enumeratorNamed(this.nameOf(node.callee) ?? '')) return false;
    if (created.type === 'NewExpression' && onlyDropsRepeats(this.module, created, this.nameOf(created.callee)))
      return false;
    return !evictsOldest(this.module, node);
  }

  private add(
    origin: Node,
    node: Node,
    call: Wrap['call'],
    args: readonly string[] = [],
    continuesChain = false,
  ): boolean {
    if (isInOwnIterator(this.module, origin) || registersTests(this.module, origin)) return false;
    const id = this.idOf(origin);
    const isByKey = /^(?:enumerator|forIn|view|iterable)$/.test(call) && isUsedByKey(this.frame, origin);
    this.wraps.push(keepingThis({ node, call, args: [isByKey ? id + BY_KEY : id, ...args], continuesChain }));
    return true;
  }

  private nameOf(node: Node): string | undefined {
    return qualifiedName(this.module, node);
  }
}

const WRAPS_FUNCTION = /^(?:enumerator|visitor|alias|stringify|listing)$/;

/** A call around `a.f` in `a.f()` would unbind the method, so it goes around `a`. Built-ins have no use for `this`. */
function keepingThis(wrap: Wrap): Wrap {
  const member = unwrap(wrap.node);
  if (!WRAPS_FUNCTION.test(wrap.call) || member.type !== 'MemberExpression') return wrap;
  const { object, property } = member;
  const call = consumerOf(member);
  const name = memberName(member);
  const isCalled = call.type === 'CallExpression' && unwrap(call.callee) === member;
  const isBuiltIn = object.type === 'Identifier' && /^(?:Object|Reflect|JSON)$/.test(object.name);
  if (!isCalled || isBuiltIn || name === undefined || object.type === 'Super' || property.type === 'PrivateIdentifier')
    return wrap;
  return { node: object, call: 'method', args: [wrap.call, name, ...wrap.args] };
}

function isSortedAtOnce(list: Node): boolean {
  const sort = methodCalledOn(list);
  return /^(?:sort|toSorted)$/.test(sort?.name ?? '') && sort?.call.arguments.length === 0;
}
