import {
  ASSERT_METHODS,
  ASSERT_MODULE,
  CHAI_MATCHERS,
  JEST_MATCHERS,
  type Comparison,
} from '../../libraries/assertion-styles.js';
import { declaresTest } from '../fixed/test-titles.js';
import { matchesCallee, type Settings } from '../../project/settings.js';
import {
  asMethodCall,
  calleeName,
  callTaking,
  memberName,
  numberOf,
  rootOf,
  unwrap,
  type Call,
  type Node,
} from '../../syntax/ast.js';
import { qualifiedName } from '../../syntax/qualified-name.js';
import { perModule, type SourceModule } from '../../syntax/source-module.js';

export interface Assertion {
  call: Call;
  style: 'jest' | 'chai' | 'should' | 'assert' | 'helper';
  /** The name of the matcher or assertion function, whatever alias it is called by. */
  matcher: string;
  /** The words between the subject and the matcher: `not`, `resolves`, `to`, `deep`. */
  modifiers: readonly string[];
  /** None for a matcher that the tables do not know. */
  comparison: Comparison | undefined;
  actual: Node;
  expected: Node | undefined;
  negated: boolean;
}

/** An alias, too, has to mention the real name somewhere. Where none does, no call needs resolving. */
const mentionsIn = perModule(({ text }) => ({ chain: /expect|should/.test(text), assert: text.includes('assert') }));

export function recogniseAssertion(module: SourceModule, call: Call, settings?: Settings): Assertion | undefined {
  if (matchesCallee(settings?.assertionHelpers, () => module.textOf(call.callee))) {
    return functionStyle(call, 'helper', calleeName(call) ?? '', 'equal');
  }
  const callee = unwrap(call.callee);
  const { chain, assert } = mentionsIn(module);
  if (callee.type === 'Identifier') return assert ? assertStyle(module, call) : undefined;
  return (chain ? (responseStyle(module, call) ?? chainStyle(module, call)) : undefined) ?? assertStyle(module, call);
}

/** `.expect(200, body)` or `.expect(body)` on a request of supertest, with or without a callback after it. The request stands for the actual value. */
function responseStyle(module: SourceModule, call: Call): Assertion | undefined {
  const method = calleeName(call) === 'expect' ? asMethodCall(call) : undefined;
  if (!method || unwrap(method.receiver).type !== 'CallExpression') return undefined;
  const [first, second] = call.arguments;
  const body = numberOf(first) === undefined ? first : second;
  const literal = body && unwrap(module.bindings.constantValue(body) ?? body);
  const isData = literal?.type === 'ArrayExpression' || literal?.type === 'ObjectExpression';
  // Alone, a list of numbers names the statuses that are allowed.
  const isStatuses =
    body === first &&
    literal?.type === 'ArrayExpression' &&
    literal.elements.every((item) => numberOf(item) !== undefined);
  const isRequest = /\.(?:get|post|put|patch|del|delete)\(/.test(module.textOf(method.receiver));
  if (!isData || isStatuses || !isRequest) return undefined;
  return {
    call,
    style: 'helper',
    matcher: 'expect',
    modifiers: [],
    comparison: 'response',
    actual: method.receiver,
    expected: body,
    negated: false,
  };
}

function chainStyle(module: SourceModule, call: Call): Assertion | undefined {
  const words: string[] = [];
  let node = unwrap(call.callee);
  for (;;) {
    if (node.type === 'MemberExpression') {
      const word = memberName(node) ?? '';
      if (word === 'should' && words.length > 0) return chained(call, 'should', node.object, words);
      words.unshift(word);
      node = unwrap(node.object);
    } else if (node.type === 'CallExpression' && words.length > 0) {
      const [subject] = node.arguments;
      if (subject && isExpect(module, node.callee)) {
        return chained(call, /^(?:to[A-Z]|\w+CalledWith$)/.test(words.at(-1)!) ? 'jest' : 'chai', subject, words);
      }
      // Only chai goes on after a call, as in `.to.be.an('array').that.eql(…)`.
      if (!/^(?:an?|lengthOf|length|withContext)$/.test(calleeName(node) ?? '')) return undefined;
      node = unwrap(node.callee);
    } else return undefined;
  }
}

const EXPECT = /(?:^|[.:])(?:expect|expectAsync):?$/;

function isExpect(module: SourceModule, wrapped: Node): boolean {
  const callee = unwrap(wrapped);
  if (callee.type === 'MemberExpression')
    return memberName(callee) === 'soft' ? isExpect(module, callee.object) : memberName(callee) === 'expect';
  return callee.type === 'Identifier' && (EXPECT.test(callee.name) || EXPECT.test(qualifiedName(module, callee) ?? ''));
}

function chained(call: Call, style: Assertion['style'], actual: Node, words: readonly string[]): Assertion {
  const matcher = words.at(-1)!;
  const modifiers = words.slice(0, -1);
  let comparison = (style === 'jest' ? JEST_MATCHERS : CHAI_MATCHERS).get(matcher);
  if (
    style !== 'jest' &&
    (comparison === 'same' || (comparison === 'contains' && call.arguments[0]?.type === 'ObjectExpression')) &&
    modifiers.includes('deep')
  )
    comparison = 'equal';
  if (matcher === 'members' && !modifiers.includes('ordered')) comparison = undefined;
  if (modifiers.some((word) => /^(?:rejects|equalInAnyOrder|anyOrder)$/.test(word))) comparison = undefined;
  const negated = modifiers.includes('not');
  return { call, style, matcher, modifiers, comparison, actual, expected: call.arguments[0], negated };
}

function assertStyle(module: SourceModule, call: Call): Assertion | undefined {
  const callee = unwrap(call.callee);
  const written = calleeName(call);
  if (callee.type !== 'Identifier' && !ASSERT_METHODS.has(written ?? '')) return undefined;
  const name = qualifiedName(module, callee);
  const isImported = name !== undefined && ASSERT_MODULE.test(name);
  const matcher = isImported ? name.split(/[.:]/).pop()! : written;
  // In uvu, `equal` is the deep one, and `not.equal` its opposite.
  const uvu = /^uvu\/assert:(not\.)?/.exec(name ?? '');
  const comparison = uvu && matcher === 'equal' ? 'equal' : ASSERT_METHODS.get(matcher ?? '');
  if (!matcher || !comparison || !(isImported || isOnTestContext(module, callee))) return undefined;
  const assertion = functionStyle(call, 'assert', matcher, comparison);
  return assertion && uvu?.[1] ? { ...assertion, negated: true } : assertion;
}

/** `t.equal(…)` and `t.assert.equal(…)`, where `t` is what the runner hands to a test or a helper gets from one. */
function isOnTestContext(module: SourceModule, callee: Node): boolean {
  const root = rootOf(callee);
  if (root === callee || root.type !== 'Identifier') return false;
  if (/^(?:t|st|assert)$/.test(root.name) || /^tap:/.test(qualifiedName(module, root) ?? '')) return true;
  const binding = module.bindings.resolve(root);
  const test = binding?.isParameter ? callTaking(binding.declaration)?.call : undefined;
  return test !== undefined && declaresTest(module, test);
}

function functionStyle(
  call: Call,
  style: Assertion['style'],
  matcher: string,
  comparison: Comparison,
): Assertion | undefined {
  const [actual, expected] = call.arguments;
  const negated = /^not[A-Z]|Not[A-Z]/.test(matcher);
  return actual && { call, style, matcher, modifiers: [], comparison, actual, expected, negated };
}
