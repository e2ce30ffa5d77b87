import { isJsonWithoutKeyOrder } from '../analysis/assertions/compared-orders.js';
import { textShowsOrder } from '../analysis/assertions/visible-order.js';
import { isGuardedToOne } from '../analysis/fixed/at-most-one.js';
import { titlesAround } from '../analysis/fixed/test-titles.js';
import { isAssembledText } from '../analysis/flow/assembled-text.js';
import type { Frame } from '../analysis/flow/frame.js';
import { loopsAround } from '../analysis/flow/loops.js';
import { functionsIn, resultsOf } from '../analysis/flow/sorting.js';
import { nameOfFunction } from '../analysis/meant/collections.js';
import { repetitionOf } from '../analysis/flow/repetition.js';
import { isUnspecified, itemOf, sameCollection, sequenceOf, type Order, type Value } from '../analysis/flow/value.js';
import {
  FILE_WRITERS,
  HASH_FUNCTION,
  HASH_OBJECT,
  IDENTITY_NAME,
  KEY_FUNCTION_TAKERS,
  KEYED_METHODS,
  SEARCH_METHODS,
  SENDERS,
} from '../libraries/sinks.js';
import { STRINGIFY } from '../libraries/sources.js';
import {
  asMethodCall,
  calleeName,
  consumerOf,
  contains,
  enclosingFunction,
  isEquality,
  memberName,
  isFunction,
  keyName,
  rootOf,
  soleResult,
  stringOf,
  unwrap,
  type Call,
  type Node,
  type TSESTree,
} from '../syntax/ast.js';
import { qualifiedName } from '../syntax/qualified-name.js';
import { assignmentTo } from '../syntax/bindings.js';
import type { SourceModule } from '../syntax/source-module.js';
import type { Reliance } from '../analysis/reliance/file-analysis.js';
import { capitalised, cureAtSource, IF_MEANT, relianceOn } from '../analysis/reliance/wording.js';
import { canonicalIdentity } from '../rewrites/canonical-identity.js';
import type { Rule } from './rule.js';
import { memberOf } from '../analysis/flow/members.js';
import { looksLikeRecord, looksScalar } from '../analysis/flow/scalar-hints.js';

/** Functions that are named for giving what they return a fixed shape. */
const SHAPING_FUNCTION = /^(?:to[A-Z]|seriali[sz]e|normali[sz]e|canonical|sort|snapshot|pick$)|Order$/;

interface Use {
  node: Node;
  order: Order;
  what: 'comparison' | 'hash' | 'key';
  isDoubtful?: boolean;
}

function orderedText(frame: Frame, node: Node | undefined, always = false): (Value & { order: Order }) | undefined {
  const value = always || isAssembledText(frame, node) ? frame.valueOf(node) : undefined;
  return value?.kind === 'text' && value.order ? { ...value, order: value.order } : undefined;
}

function inComparison(frame: Frame, node: Node): Use[] {
  if (node.type === 'BinaryExpression' && node.operator === 'in') return asKey(frame, node, node.left);
  if (!isEquality(node)) return [];
  const sides = [unwrap(node.left), unwrap(node.right)];
  const constant = sides.find(
    (side) => side.type === 'Literal' || side.type === 'UnaryExpression' || frame.module.textOf(side) === 'undefined',
  );
  const written = stringOf(constant);
  if (constant && !/[^\w\s-]| /.test(written ?? '')) return [];
  const [left, right] = sides.map((side) => orderedText(frame, side));
  const text = left ?? right;
  if (!text || (written !== undefined && !textShowsOrder(written, text))) return [];
  // A text that is compared with what it was built from is only checked for having grown.
  if (!text.separator && text.order.source.kind !== 'json' && !(left && right) && written === undefined) return [];
  // Two texts from one enumeration change alike. In a helper or a loop, one line enumerates many times.
  const isOneEnumeration =
    left?.order.node === right?.order.node &&
    text.order.module === frame.module &&
    enclosingFunction(text.order.node) === enclosingFunction(node) &&
    loopsAround(frame, node).length === 0;
  if (isOneEnumeration) return [];
  // One collection before and after a change enumerates alike if nothing changed.
  if (left && right && left.order.node !== right.order.node && sameCollection(left.order, right.order)) return [];
  if (sides.some((side) => isParsedFrom(frame.module, text.order, side) || isJsonWithoutKeyOrder(frame, side)))
    return [];
  if (left && right && haveSameKeys(left.order, right.order)) return [];
  const isDoubtful =
    left && right
      ? comeFromOneFunction(frame.module, left.order, right.order)
      : sides.some((side) => quotesScalar(frame, side) || (text.order.source.kind !== 'json' && isNamedCode(side)));
  return [{ node, order: text.order, what: 'comparison', isDoubtful }];
}

/** `message === INVALID_GRANT` looks for one known text, which is seldom a list. */
const isNamedCode = (side: Node): boolean =>
  /^[A-Z][A-Z\d_]+$/.test(
    side.type === 'Identifier' ? side.name : side.type === 'MemberExpression' ? (memberName(side) ?? '') : '',
  );

/** What is compared with the JSON of a string, or of a list of them, is one too. */
function quotesScalar(frame: Frame, side: Node): boolean {
  const [subject] = side.type === 'CallExpression' && calleeName(side) === 'stringify' ? side.arguments : [];
  const value = frame.valueOf(subject);
  return (
    subject !== undefined &&
    value.kind !== 'object' &&
    !frame.valueOf(side).order &&
    (value.kind === 'list' || looksScalar(frame.module, subject, value))
  );
}

/** `JSON.stringify(JSON.parse(text), null, 2) === text` asks about layout: both sides have the keys of `text`. */
function isParsedFrom(module: SourceModule, order: Order, text: Node): boolean {
  const subject = order.module === module ? order.subject?.node : undefined;
  const parse = subject && asMethodCall(unwrap(module.bindings.constantValue(subject) ?? subject));
  const [parsed] = parse?.name === 'parse' ? parse.call.arguments : [];
  return parsed !== undefined && module.sameText(parsed, text);
}

/** Every key or hash that this line makes has the keys of one literal in the same function. */
function isOfOwnLiteral(order: Order): boolean {
  const literal = order.subject?.value.literal;
  const fn = literal && enclosingFunction(literal);
  return fn !== undefined && fn === enclosingFunction(order.node) && haveSameKeys(order, order);
}

/** Whether literals write the keys of both sides alike, at every depth that the source shows. */
function haveSameKeys(left: Order, right: Order): boolean {
  const agree = (a: Value, b: Value, depth: number): boolean => {
    if (a.kind === 'list' && b.kind === 'list')
      return !a.order && !b.order && depth < 4 && agree(itemOf(a), itemOf(b), depth + 1);
    if (a.kind !== 'object' && b.kind !== 'object')
      return ![a, b].some((part) => part.order || (part.kind === 'unknown' && looksLikeRecord(part)));
    if (!a.literal || !b.literal || depth >= 4 || a.names?.join() !== b.names?.join()) return false;
    return (a.names ?? []).every((name) => agree(memberOf(a, name), memberOf(b, name), depth + 1));
  };
  const [a, b] = [left.subject?.value, right.subject?.value];
  return left.source.kind === 'json' && a?.kind === 'object' && b !== undefined && agree(a, b, 0);
}

/** What a variable last got, in the block that reads it. */
function madeBy(module: SourceModule, read: Node): Node {
  const assigned = module.bindings
    .usesOf(read.type === 'Identifier' ? read : undefined)
    .flatMap((use) => assignmentTo(use) ?? [])
    .findLast((write) => write.range[1] < read.range[0] && contains(write.parent.parent ?? write, read));
  const made = unwrap(
    module.bindings.constantValue(read) ?? (assigned?.type === 'AssignmentExpression' ? assigned.right : read),
  );
  return made.type === 'AwaitExpression' ? unwrap(made.argument) : made;
}

/** `JSON.stringify(a.toJSON()) === JSON.stringify(b.toJSON())`, where the analysis cannot see what the function makes. */
function comeFromOneFunction(module: SourceModule, ...orders: Order[]): boolean {
  const [first, second] = orders.map(({ subject, module: home, source }) => {
    if (!subject || home !== module || source.kind !== 'json') return undefined;
    const made = madeBy(module, subject.node);
    const name = made.type === 'CallExpression' || made.type === 'NewExpression' ? calleeName(made) : undefined;
    if (name === 'map' && made.type === 'CallExpression' && made.arguments[0]) return module.textOf(made.arguments[0]);
    return SHAPING_FUNCTION.test(name ?? '') ? name : undefined;
  });
  return first !== undefined && first === second;
}

function asKey(frame: Frame, node: Node, key: Node | undefined): Use[] {
  const order = orderedText(frame, key)?.order;
  return order ? [{ node, order, what: 'key' }] : [];
}

function inCall(frame: Frame, call: Call): Use[] {
  const { module } = frame;
  const name = calleeName(call) ?? '';
  const receiver = asMethodCall(call)?.receiver;
  if (receiver && KEYED_METHODS.has(name)) {
    // `store.set(value)` has no key.
    const uses = name === 'set' && call.arguments.length < 2 ? [] : asKey(frame, call, call.arguments[0]);
    return uses.length > 0 && isKeyedStore(frame, receiver, name) ? uses : [];
  }
  if (receiver && SEARCH_METHODS.includes(name)) {
    const uses = asKey(frame, call, call.arguments[0]);
    return uses.length > 0 && frame.valueOf(receiver).kind === 'list' ? uses : [];
  }
  const created = receiver && (module.bindings.constantValue(unwrap(receiver)) ?? receiver);
  const updatesHash =
    name === 'update' &&
    receiver &&
    created &&
    HASH_OBJECT.test(module.textOf(rootOf(receiver)) + module.textOf(created));
  // A signature over the very text that is sent holds in any order.
  const signs = updatesHash && /hmac|sign/i.test(module.textOf(created));
  if (signs && call.arguments.some((text) => text.type === 'Identifier' && module.bindings.usesOf(text).length > 1))
    return [];
  if (!updatesHash && !HASH_FUNCTION.test(name)) return [];
  const order =
    call.arguments.map((argument) => orderedText(frame, argument, true)?.order).find(Boolean) ??
    (updatesHash ? orderOfUpdates(frame, call, receiver) : undefined);
  const isOfOutput = !isUnspecified(order) && call.arguments.some((text) => isAlsoSent(module, text));
  return order && !isOfOutput ? [{ node: call, order, what: 'hash' }] : [];
}

/** `typeof body === 'string' ? body : JSON.stringify(body)` is the text that goes over the wire. */
function isWireForm({ module, node, subject }: Order): boolean {
  const choice = consumerOf(node);
  const test = subject && choice.type === 'ConditionalExpression' ? module.textOf(choice.test) : '';
  return /\b(?:body|data|payload)\b/.test(test) && /\btypeof\b|isBuffer/.test(test);
}

/** A digest of the very text that is written or sent describes those bytes, in whatever order they are. */
function isAlsoSent(module: SourceModule, text: Node): boolean {
  return (text.type === 'Identifier' ? module.bindings.usesOf(text) : []).some((use) => {
    const parent = consumerOf(use);
    if (parent.type === 'Property') return /^(?:body|contents?)$/.test(keyName(parent) ?? '');
    const name = parent.type === 'CallExpression' || parent.type === 'NewExpression' ? calleeName(parent) : undefined;
    return name !== undefined && (FILE_WRITERS.has(name) || SENDERS.has(name));
  });
}

/** `new Set(rows.map(keyOf))`, `uniqBy(rows, keyOf)` and `memoize(work, keyOf)` */
function inKeyFunction(frame: Frame, call: Call | TSESTree.NewExpression): Use[] {
  const [first, second] = call.arguments;
  const keyOf = call.type === 'NewExpression' ? asMethodCall(unwrap(first ?? call))?.call.arguments[0] : second;
  if (
    !keyOf ||
    (call.type === 'NewExpression' && (calleeName(call) !== 'Set' || asMethodCall(unwrap(first!))?.name !== 'map'))
  )
    return [];
  if (isFunction(keyOf)) return asKey(frame, call, soleResult(keyOf));
  const isStringify = qualifiedName(frame.module, keyOf) === 'JSON.stringify';
  return isStringify
    ? [{ node: call, order: { source: STRINGIFY, module: frame.module, node: keyOf }, what: 'key' }]
    : [];
}

/** `isEqual(Object.keys(a), Object.keys(b))` */
function inListEquality(frame: Frame, call: Call): Use[] {
  const [first, second] = call.arguments.map((argument) => sequenceOf(frame.valueOf(argument)));
  return first && second && !sameCollection(first, second) ? [{ node: call, order: first, what: 'comparison' }] : [];
}

/** `http.get(url)` looks nothing up, and `output.add(line)` only collects. */
function isKeyedStore(frame: Frame, receiver: Node, method: string): boolean {
  const { kind } = frame.valueOf(receiver);
  return (
    kind === 'map' ||
    kind === 'set' ||
    /^has$|Item$/.test(method) ||
    /cache|memo|store|seen|visited|redis|map$|set$/i.test(frame.module.textOf(receiver))
  );
}

/** A digest that is fed in a loop depends on the order of the rounds. */
function orderOfUpdates(frame: Frame, call: Call, hash: Node): Order | undefined {
  const root = rootOf(hash);
  const binding = root.type === 'Identifier' ? frame.module.bindings.resolve(root) : undefined;
  if (!binding || binding.declaration.type === 'ImportSpecifier' || unwrap(hash).type === 'CallExpression')
    return undefined;
  return loopsAround(frame, call).length > 0 ? repetitionOf(frame, call, binding.scope).order : undefined;
}

/** A text that goes into, or comes out of, a function which is named for a hash or a key. */
function byNameAlone(frame: Frame): Use[] {
  const { module } = frame;
  const named = functionsIn(module).filter((fn) => IDENTITY_NAME.test(nameOfFunction(fn) ?? ''));
  return [
    ...module.callsNamed(IDENTITY_NAME).flatMap((call) => call.arguments.flatMap((text) => asKey(frame, call, text))),
    ...named.flatMap((fn) => resultsOf(module, fn).flatMap((text) => asKey(frame, text, text))),
  ];
}

/** A function that returns `${name}:${JSON.stringify(args)}` makes a key: text for people has spaces in it. */
function composedKeys(frame: Frame): Use[] {
  const { module } = frame;
  const branchesOf = (node: Node): Node[] =>
    node.type === 'ConditionalExpression' ? [node.consequent, node.alternate].map(unwrap).flatMap(branchesOf) : [node];
  const isKeyLike = (node: Node): boolean =>
    node.type === 'TemplateLiteral' &&
    node.expressions.length > 1 &&
    node.quasis.every(({ value }) => !/[\s=\\]/.test(value.raw));
  return (module.text.includes('stringify') ? functionsIn(module) : [])
    .flatMap((fn) => resultsOf(module, fn).flatMap(branchesOf))
    .flatMap((text) => (isKeyLike(text) ? asKey(frame, text, text) : []))
    .filter(({ order }) => order.source.kind === 'json');
}

const CONSEQUENCES = {
  comparison: 'Equal data can compare as different.',
  hash: 'Equal data can give different hashes.',
  key: 'Equal data can give different keys.',
};

export const orderSensitiveIdentity: Rule<'no-order-sensitive-identity'> = {
  name: 'no-order-sensitive-identity',
  description: 'Disallow equality checks, hashes and cache keys made from text in an order nobody chose',
  strictAdds: 'JSON whose keys probably come from the same code, and what only looks like a hash or a key',
  find(file, strict) {
    const { frame, module } = file;
    const uses = [
      ...module.index.all('BinaryExpression').flatMap((node) => inComparison(frame, node)),
      ...[
        ...module.callsNamed([...KEYED_METHODS, ...SEARCH_METHODS, 'update']),
        ...module.callsNamed(HASH_FUNCTION),
      ].flatMap((call) => inCall(frame, call)),
      ...module.index
        .all('MemberExpression')
        .filter(({ computed }) => computed)
        .flatMap((node) => asKey(frame, node, node.property)),
      ...[...module.index.all('NewExpression'), ...module.callsNamed(KEY_FUNCTION_TAKERS)].flatMap((call) =>
        inKeyFunction(frame, call),
      ),
      ...module
        .callsNamed(['isEqual', 'isDeepStrictEqual'])
        .flatMap((call) => (file.assertions.has(call) ? [] : inListEquality(frame, call))),
    ].sort((a, b) => a.node.range[0] - b.node.range[0]);
    if (strict) uses.push(...byNameAlone(frame), ...composedKeys(frame));
    // A key that is used for `has`, `get` and `set`, or a hash that is fed several times, is one fault.
    const reported = new Set<Node>();
    return uses.flatMap(({ node, order, what, isDoubtful }): Reliance[] => {
      const subject = order.module === module ? order.subject?.node : undefined;
      if (
        (what !== 'comparison' && reported.has(order.node)) ||
        (subject && isGuardedToOne(module, subject, order.node))
      )
        return [];
      reported.add(order.node);
      const cure =
        what === 'comparison' && order.source.kind === 'json'
          ? `Compare with deep equality, or ${cureAtSource(order.source)}`
          : capitalised(cureAtSource(order.source));
      return [
        {
          node,
          order,
          isDoubtful:
            (what === 'comparison' ? isDoubtful : isOfOwnLiteral(order) || (what === 'hash' && isWireForm(order))) ||
            (!isUnspecified(order) && titlesAround(module, node).length > 0),
          problem: `${relianceOn(`This ${what} relies on`, frame, order)} ${CONSEQUENCES[what]}`,
          advice: `${cure}. ${IF_MEANT}`,
        },
      ];
    });
  },
  repair: ({ frame }, found) => canonicalIdentity(frame, found),
};
