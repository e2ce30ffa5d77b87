import { observedSide } from '../analysis/assertions/compared-orders.js';
import { recogniseAssertion, type Assertion } from '../analysis/assertions/recognise.js';
import { idOfWatch, type Watch } from '../runtime/protocol.js';
import { calleeName, callTaking, findAncestor, isFunction, type Node } from '../syntax/ast.js';
import type { SourceModule } from '../syntax/source-module.js';
import type { Wrap } from './wrap.js';

const assertionsAt = (module: SourceModule, offsets: readonly number[]): Assertion[] =>
  module.index
    .all('CallExpression')
    .flatMap((call) => (offsets.includes(call.range[0]) && recogniseAssertion(module, call)) || []);

const idOf = (module: SourceModule, { call }: Assertion, watch: Watch): string =>
  idOfWatch(module.file, call.range[0], watch);

/** Reports the two sides of the assertions at these offsets. */
export const findObservations = (module: SourceModule, offsets: readonly number[]): Wrap[] =>
  assertionsAt(module, offsets)
    .filter(({ comparison }) => /^(?:equal|same|snapshot|response|nth-call)$/.test(comparison ?? ''))
    .flatMap((assertion) => {
      const { actual, expected } = observedSide(assertion);
      const wrap = (node: Node | undefined, watch: Watch, call: Wrap['call']): Wrap[] =>
        node && node.type !== 'SpreadElement' ? [{ node, call, args: [idOf(module, assertion, watch)] }] : [];
      const { comparison } = assertion;
      const call = comparison === 'response' ? 'observeBody' : comparison === 'nth-call' ? 'observeCalls' : 'observe';
      const hasOtherSide = comparison !== 'snapshot' && comparison !== 'nth-call';
      return [...wrap(actual, 'actual', call), ...(hasOtherSide ? wrap(expected, 'expected', 'observe') : [])];
    });

const AWAITS_FAILURE = /^(?:waitFor|waitUntil|poll|retry|eventually|expect|throws|rejects)$/;

/** Whether the code around an assertion acts on its failure, as `waitFor` does by trying again. */
const isFailureUsed = (call: Node): boolean =>
  findAncestor(call, (outer) => {
    const taker = isFunction(outer) ? callTaking(outer)?.call : undefined;
    return taker !== undefined && AWAITS_FAILURE.test(calleeName(taker) ?? '');
  }) !== undefined;

/** The statements of those assertions. A failure in one is reported, and must not keep the next from being seen. */
export const observedStatements = (
  module: SourceModule,
  offsets: readonly number[],
): { node: Node; start: string; failure: string }[] =>
  assertionsAt(module, offsets).flatMap((assertion) => {
    const { call } = assertion;
    const node = call.parent.type === 'AwaitExpression' ? call.parent.parent : call.parent;
    return node.type === 'ExpressionStatement' && !isFailureUsed(call)
      ? { node, start: idOf(module, assertion, 'start'), failure: idOf(module, assertion, 'failure') }
      : [];
  });
