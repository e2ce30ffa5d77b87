import { observedSide } from '../analysis/assertions/compared-orders.js';
import { recogniseAssertion, type Assertion } from '../analysis/assertions/recognise.js';
import type { Node } from '../syntax/ast.js';
import type { SourceModule } from '../syntax/source-module.js';
import type { Wrap } from './wrap.js';

const assertionsAt = (module: SourceModule, offsets: readonly number[]): Assertion[] =>
  module.index
    .all('CallExpression')
    .flatMap((call) => (offsets.includes(call.range[0]) && recogniseAssertion(module, call)) || [])
    .filter(({ comparison }) => comparison);

/** Reports what the assertions at these offsets are given. */
export const findObservations = (module: SourceModule, offsets: readonly number[]): Wrap[] =>
  assertionsAt(module, offsets).map((assertion) => ({
    node: observedSide(assertion).actual,
    call: 'observe',
    args: [`${module.file}:${assertion.call.range[0]}`],
  }));

/** The statements of those assertions. A failure in one must not keep the next from being seen. */
export const observedStatements = (module: SourceModule, offsets: readonly number[]): Node[] =>
  assertionsAt(module, offsets)
    .map(({ call }) => (call.parent.type === 'AwaitExpression' ? call.parent.parent : call.parent))
    .filter(({ type }) => type === 'ExpressionStatement');
